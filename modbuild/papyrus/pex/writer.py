"""Writes a .pex file.

Bytes are gathered in lists of integers, since under mypyc appending to a list is the one cheap way to add a byte.
"""
# Hot: compiled with mypyc.

import struct
from typing import Final

from modbuild.papyrus.pex import model, opcodes
from modbuild.papyrus.pex.model import Function, Object, PexFile, Property, Slot, Value, Variable

MAX_COUNT: Final = 0xFFFF


class TooLarge(Exception):
    """Something does not fit the format's 16-bit counts."""


def write_pex(file: PexFile) -> bytes:
    """Raises `TooLarge`."""
    return _Writer(file).file()


class _Writer:
    def __init__(self, file: PexFile) -> None:
        self.pex = file
        self.layout = file.layout
        self.big_endian = file.layout.big_endian
        self.out: list[int] = []
        self.indexes: dict[str, int] = {}
        self.strings: list[str] = []

    def file(self) -> bytes:
        """The string table comes first but is known last, so the rest is written before it."""
        self.debug_information()
        self.count(len(self.pex.flags), "flags")
        for name, bit in self.pex.flags:
            self.reference(name)
            self.out.append(bit)
        self.count(len(self.pex.objects), "scripts")
        for script in self.pex.objects:
            self.script(script)
        body = bytes(self.out)

        self.out = []
        self.u32(model.MAGIC)
        self.out.append(3)
        self.out.append(self.layout.minor)
        self.u16(self.layout.game_id)
        self.u64(self.pex.compile_time)
        header = bytes(self.out)
        table: list[str] = []
        for text in (self.pex.source, self.pex.user, self.pex.machine):
            self.add_counted(table, len(text), text)
        self.add_counted(table, len(self.strings), "")
        for text in self.strings:
            self.add_counted(table, len(text), text)
        return b"".join([header, "".join(table).encode("latin-1"), body])

    def add_counted(self, table: list[str], count: int, text: str) -> None:
        if count > MAX_COUNT:
            raise TooLarge("bytes in one string" if text else "different names and strings")
        table.append(_CHARACTERS[count >> 8 if self.big_endian else count & 0xFF])
        table.append(_CHARACTERS[count & 0xFF if self.big_endian else count >> 8])
        table.append(text)

    def debug_information(self) -> None:
        functions: list[tuple[str, str, str, int, Function]] = []
        groups = 0
        structs = 0
        for script in self.pex.objects:
            groups += len(script.groups)
            structs += len(script.structs)
            for member in script.properties:
                if member.getter is not None:
                    functions.append((script.name, "", member.name, 1, member.getter))
                if member.setter is not None:
                    functions.append((script.name, "", member.name, 2, member.setter))
            for state in script.states:
                for function in state.functions:
                    functions.append((script.name, state.name, function.name, 0, function))
        if not functions and not groups and not structs:
            self.out.append(0)
            return
        self.out.append(1)
        self.u64(self.pex.source_time)
        self.count(len(functions), "functions")
        for owner, state_name, name, kind, function in functions:
            self.reference(owner)
            self.reference(state_name)
            self.reference(name)
            self.out.append(kind)
            self.line_table(function)
        if self.layout.structs:
            self.member_order(groups, structs)

    def line_table(self, function: Function) -> None:
        if not function.code or function.code[0].line == 0:
            self.u16(0)
            return
        self.count(len(function.code), "instructions in one function")
        for instruction in function.code:
            self.u16(min(instruction.line, MAX_COUNT))

    def member_order(self, groups: int, structs: int) -> None:
        self.count(groups, "groups")
        for script in self.pex.objects:
            for group in script.groups:
                self.reference(script.name)
                self.reference(group.name)
                self.reference(group.doc)
                self.u32(group.flags)
                self.references(group.properties)
        self.count(structs, "structs")
        for script in self.pex.objects:
            for record in script.structs:
                self.reference(script.name)
                self.reference(record.name)
                self.references([member.name for member in record.members])

    def script(self, script: Object) -> None:
        self.reference(script.name)
        start = len(self.out)
        self.u32(0)
        self.reference(script.parent)
        self.reference(script.doc)
        if self.layout.structs:
            self.out.append(1 if script.is_const else 0)
        self.u32(script.flags)
        self.reference(script.auto_state)
        if self.layout.structs:
            self.count(len(script.structs), "structs")
            for record in script.structs:
                self.reference(record.name)
                self.count(len(record.members), "members of one struct")
                for variable in record.members:
                    self.variable(variable)
                    self.reference(variable.doc)
        self.count(len(script.variables), "variables")
        for variable in script.variables:
            self.variable(variable)
        if self.layout.guards:
            self.references(script.guards)
        self.count(len(script.properties), "properties")
        for member in script.properties:
            self.property(member)
        self.count(len(script.states), "states")
        for state in script.states:
            self.reference(state.name)
            self.count(len(state.functions), "functions")
            for function in state.functions:
                self.reference(function.name)
                self.function(function)
        size = len(self.out) - start
        for index in range(4):
            self.out[start + (3 - index if self.big_endian else index)] = size >> (8 * index) & 0xFF

    def variable(self, variable: Variable) -> None:
        self.reference(variable.name)
        self.reference(variable.type)
        self.u32(variable.flags)
        self.value(variable.value)
        if self.layout.structs:
            self.out.append(1 if variable.is_const else 0)

    def property(self, member: Property) -> None:
        self.reference(member.name)
        self.reference(member.type)
        self.reference(member.doc)
        self.u32(member.flags)
        self.out.append(member.access)
        if member.access & model.AUTOMATIC:
            self.reference(member.variable)
        if member.getter is not None:
            self.function(member.getter)
        if member.setter is not None:
            self.function(member.setter)

    def function(self, function: Function) -> None:
        self.reference(function.returns)
        self.reference(function.doc)
        self.u32(function.flags)
        self.out.append((1 if function.is_global else 0) | (2 if function.is_native else 0))
        self.slots(function.parameters)
        self.slots(function.locals)
        self.count(len(function.code), "instructions in one function")
        for instruction in function.code:
            operands = instruction.operands
            fixed = opcodes.FIXED_OPERANDS[instruction.opcode]
            self.out.append(instruction.opcode)
            for index in range(fixed):
                self.value(operands[index])
            if opcodes.HAS_LIST[instruction.opcode]:
                self.out.append(model.TAG_INT)
                self.u32(len(operands) - fixed)
                for index in range(fixed, len(operands)):
                    self.value(operands[index])

    def slots(self, slots: list[Slot]) -> None:
        self.count(len(slots), "locals in one function")
        for slot in slots:
            self.reference(slot.name)
            self.reference(slot.type)

    def value(self, value: Value) -> None:
        tag = value.tag
        self.out.append(tag)
        if tag == model.TAG_INT:
            self.u32(value.integer & 0xFFFFFFFF)
        elif tag == model.TAG_FLOAT:
            self.out.extend(struct.pack(">f" if self.big_endian else "<f", value.real))
        elif tag == model.TAG_BOOL:
            self.out.append(value.integer)
        elif tag != model.TAG_NONE:
            self.reference(value.text)

    def references(self, texts: list[str]) -> None:
        self.count(len(texts), "names in one list")
        for text in texts:
            self.reference(text)

    def reference(self, text: str) -> None:
        index = self.indexes.get(text)
        if index is None:
            index = len(self.strings)
            self.indexes[text] = index
            self.strings.append(text)
        self.u16(index)

    def count(self, count: int, what: str) -> None:
        if count > MAX_COUNT:
            raise TooLarge(what)
        self.u16(count)

    def u16(self, number: int) -> None:
        high = number >> 8 & 0xFF
        low = number & 0xFF
        self.out.append(high if self.big_endian else low)
        self.out.append(low if self.big_endian else high)

    def u32(self, number: int) -> None:
        self.u16(number >> 16 if self.big_endian else number)
        self.u16(number if self.big_endian else number >> 16)

    def u64(self, number: int) -> None:
        self.u32(number >> 32 if self.big_endian else number)
        self.u32(number if self.big_endian else number >> 32)


_CHARACTERS: Final = [chr(code) for code in range(256)]
