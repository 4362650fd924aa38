"""What `Optimize` does to the typed tree: it works out operations on constants.

The other half, writing a result straight to its target, is in the code generator. Anything whose result might differ
in the game, such as a division by zero, is left for the game to do.
"""
# Hot: compiled with mypyc.

import math

from modbuild.papyrus.compiler import typed
from modbuild.papyrus.compiler.typed import BOOL, FLOAT, INT, STRING, Atom, Conversion, Logical, Node, Operation, Type
from modbuild.papyrus.pex import model, opcodes
from modbuild.papyrus.pex.literals import single
from modbuild.papyrus.pex.model import Value


def fold(node: Node) -> Node:
    if isinstance(node, Logical):
        return Logical(node.jump, fold(node.left), fold(node.right), node.line)
    if isinstance(node, Conversion):
        operand = fold(node.operand)
        is_constant = isinstance(operand, Atom) and operand.value.tag != model.TAG_NAME
        value = _cast(operand.value, node.type) if is_constant and isinstance(operand, Atom) else None
        return Conversion(node.type, operand, node.line) if value is None else Atom(node.type, value)
    if not isinstance(node, Operation):
        return node
    operands = [fold(operand) for operand in node.operands]
    constants = [item.value for item in operands if isinstance(item, Atom) and item.value.tag != model.TAG_NAME]
    if constants and len(constants) == len(operands):
        result = _evaluate(node.opcode, node.type, constants[0], constants[-1])
        if result is not None:
            return Atom(node.type, _truth(not _is_true(result)) if node.is_negated else result)
    folded = Operation(node.type, node.opcode, operands, node.line)
    folded.is_negated = node.is_negated
    return folded


def _evaluate(opcode: int, type: Type, a: Value, b: Value) -> Value | None:
    if opcode == opcodes.CAST:
        return _cast(a, type)
    if opcode == opcodes.NOT:
        return _truth(not _is_true(a))
    if opcode == opcodes.STRCAT:
        return Value(model.TAG_STRING, a.text + b.text) if len(a.text) + len(b.text) <= 0xFFFF else None
    if opcodes.CMP_EQ <= opcode <= opcodes.CMP_GE:
        return _compare(opcode, a, b)
    if opcode <= opcodes.FNEG:
        return _on_ints(opcode, a.integer, b.integer) if type is INT else _on_floats(opcode, a.real, b.real)
    return None


def _cast(value: Value, type: Type) -> Value | None:
    source = typed.type_of(value)
    if source is type or (source is typed.NONE and type.kind != typed.SIMPLE):
        return value
    if type is BOOL:
        return _truth(_is_true(value))
    if type is FLOAT and (source is INT or source is BOOL):
        return Value(model.TAG_FLOAT, "", 0, single(float(value.integer)))
    if type is INT and source is BOOL:
        return model.int_value(value.integer)
    if type is INT and source is FLOAT and abs(value.real) < 2147483648.0:
        return model.int_value(int(value.real))
    if type is STRING and (source is INT or source is typed.NONE):
        return Value(model.TAG_STRING, str(value.integer) if source is INT else "None")
    return None


def _on_ints(opcode: int, a: int, b: int) -> Value | None:
    if opcode == opcodes.INEG:
        return model.int_value(-a)
    if opcode == opcodes.IADD:
        return model.int_value(a + b)
    if opcode == opcodes.ISUB:
        return model.int_value(a - b)
    if opcode == opcodes.IMUL:
        return model.int_value(a * b)
    if b == 0 or (b == -1 and a == -0x80000000):
        return None
    # The game rounds toward zero, and Python toward minus infinity.
    quotient = abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)
    return model.int_value(quotient if opcode == opcodes.IDIV else a - quotient * b)


def _on_floats(opcode: int, a: float, b: float) -> Value | None:
    if opcode == opcodes.FNEG:
        real = -a
    elif opcode == opcodes.FADD:
        real = a + b
    elif opcode == opcodes.FSUB:
        real = a - b
    elif opcode == opcodes.FMUL:
        real = a * b
    else:
        real = a / b if b != 0.0 else math.inf
    real = single(real)
    return None if math.isinf(real) else Value(model.TAG_FLOAT, "", 0, real)


def _compare(opcode: int, a: Value, b: Value) -> Value | None:
    # How the game compares strings depends on their case and on its code page.
    if a.tag != b.tag or a.tag == model.TAG_STRING:
        return None
    left = a.real if a.tag == model.TAG_FLOAT else float(a.integer)
    right = b.real if b.tag == model.TAG_FLOAT else float(b.integer)
    if left == right:
        return _truth(opcode != opcodes.CMP_LT and opcode != opcodes.CMP_GT)
    if left < right:
        return _truth(opcode == opcodes.CMP_LT or opcode == opcodes.CMP_LE)
    return _truth(opcode == opcodes.CMP_GT or opcode == opcodes.CMP_GE)


def _is_true(value: Value) -> bool:
    return value.integer != 0 or value.real != 0.0 or value.text != ""


def _truth(holds: bool) -> Value:
    return model.TRUE_VALUE if holds else model.FALSE_VALUE
