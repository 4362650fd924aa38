"""The instruction set. A game has the opcodes below its `Layout.opcodes`."""
# Hot: compiled with mypyc.

from typing import Final

NOP: Final = 0
IADD: Final = 1
FADD: Final = 2
ISUB: Final = 3
FSUB: Final = 4
IMUL: Final = 5
FMUL: Final = 6
IDIV: Final = 7
FDIV: Final = 8
IMOD: Final = 9
NOT: Final = 10
INEG: Final = 11
FNEG: Final = 12
ASSIGN: Final = 13
CAST: Final = 14
CMP_EQ: Final = 15
CMP_LT: Final = 16
CMP_LE: Final = 17
CMP_GT: Final = 18
CMP_GE: Final = 19
JMP: Final = 20
JMPT: Final = 21
JMPF: Final = 22
CALL_METHOD: Final = 23
CALL_PARENT: Final = 24
CALL_STATIC: Final = 25
RETURN: Final = 26
STRCAT: Final = 27
PROP_GET: Final = 28
PROP_SET: Final = 29
ARRAY_CREATE: Final = 30
ARRAY_LENGTH: Final = 31
ARRAY_GET: Final = 32
ARRAY_SET: Final = 33
ARRAY_FIND: Final = 34
ARRAY_RFIND: Final = 35
IS: Final = 36
STRUCT_CREATE: Final = 37
STRUCT_GET: Final = 38
STRUCT_SET: Final = 39
ARRAY_FIND_STRUCT: Final = 40
ARRAY_RFIND_STRUCT: Final = 41
ARRAY_ADD: Final = 42
ARRAY_INSERT: Final = 43
ARRAY_REMOVE_LAST: Final = 44
ARRAY_REMOVE: Final = 45
ARRAY_CLEAR: Final = 46
ARRAY_GET_ALL_MATCHING: Final = 47
LOCK_GUARDS: Final = 48
UNLOCK_GUARDS: Final = 49
TRY_LOCK_GUARDS: Final = 50

# Each opcode's name in a listing, and its operands: d is the destination, v any other, and * a counted list.
_TABLE: Final = """
    Noop: IAdd:dvv FAdd:dvv ISubtract:dvv FSubtract:dvv IMultiply:dvv FMultiply:dvv IDivide:dvv FDivide:dvv IMod:dvv
    Not:dv INegate:dv FNegate:dv Assign:dv Cast:dv
    CompareEQ:dvv CompareLT:dvv CompareLTE:dvv CompareGT:dvv CompareGTE:dvv Jump:v JumpT:vv JumpF:vv
    CallMethod:vvd* CallParent:vd* CallStatic:vvd* Return:v StrCat:dvv PropGet:vvd PropSet:vvv
    ArrayCreate:dv ArrayLength:dv ArrayGetElement:dvv ArraySetElement:vvv ArrayFindElement:vdvv ArrayRFindElement:vdvv
    Is:dvv StructCreate:d StructGet:dvv StructSet:vvv ArrayFindStruct:vdvvv ArrayRFindStruct:vdvvv
    ArrayAddElements:vvv ArrayInsertElement:vvv ArrayRemoveLastElement:v ArrayRemoveElements:vvv ArrayClearElements:v
    ArrayGetAllMatchingStructs:vdvvvv LockGuards:* UnlockGuards:* TryLockGuards:d*
"""
_ROWS: Final = [row.split(":") for row in _TABLE.split()]

NAMES: Final = [row[0] for row in _ROWS]
FIXED_OPERANDS: Final = [len(row[1].rstrip("*")) for row in _ROWS]
HAS_LIST: Final = [row[1].endswith("*") for row in _ROWS]
DESTINATION: Final = [row[1].find("d") for row in _ROWS]
"""The position of the operand that is written, or -1."""
