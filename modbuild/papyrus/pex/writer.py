"""Writes a .pex file.

The file is gathered as a list of short Latin-1 strings, most of them ready-made: under mypyc, appending to a list is
the one cheap way to add bytes.
"""
# Hot: compiled with mypyc.

import struct
from typing import Final

from modbuild.papyrus.pex import model, opcodes
from modbuild.papyrus.pex.model import Function, Object, PexFile, Property, Slot, Value, Variable

MAX_COUNT: Final = 0xFFFF

_BYTES: Final = [chr(code) for code in range(256)]
_READY: Final = 1024
_BIG_WORDS: Final = [_BYTES[number >> 8] + _BYTES[number & 0xFF] for number in range(_READY)]
_LITTLE_WORDS: Final = [word[::-1] for word in _BIG_WORDS]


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
        self.words = _BIG_WORDS if self.big_endian else _LITTLE_WORDS
        self.out: list[str] = []
        self.indexes: dict[str, str] = {}
        """The string table: each text, and its index as the file spells it."""

    def file(self) -> bytes:
        """The string table comes first but is known last, so the rest is written before it."""
        self.debug_information()
        self.count(len(self.pex.flags), "flags")
        for name, bit in self.pex.flags:
            self.reference(name)
            self.u8(bit)
        self.count(len(self.pex.objects), "scripts")
        for script in self.pex.objects:
            self.script(script)
        body = "".join(self.out)

        self.out = []
        self.u32(model.MAGIC)
        self.u8(3)
        self.u8(self.layout.minor)
        self.u16(self.layout.game_id)
        self.u64(self.pex.compile_time)
        self.text(self.pex.source)
        self.text(self.pex.user)
        self.text(self.pex.machine)
        self.count(len(self.indexes), "different names and strings")
        for text in self.indexes:
            self.text(text)
        self.out.append(body)
        return "".join(self.out).encode("latin-1")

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
            self.u8(0)
            return
        self.u8(1)
        self.u64(self.pex.source_time)
        self.count(len(functions), "functions")
        for owner, state_name, name, kind, function in functions:
            self.reference(owner)
            self.reference(state_name)
            self.reference(name)
            self.u8(kind)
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
        before = self.out
        self.out = []
        self.reference(script.parent)
        self.reference(script.doc)
        if self.layout.structs:
            self.u8(1 if script.is_const else 0)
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
        contents = "".join(self.out)
        self.out = before
        self.u32(4 + len(contents))
        self.out.append(contents)

    def variable(self, variable: Variable) -> None:
        self.reference(variable.name)
        self.reference(variable.type)
        self.u32(variable.flags)
        self.value(variable.value)
        if self.layout.structs:
            self.u8(1 if variable.is_const else 0)

    def property(self, member: Property) -> None:
        self.reference(member.name)
        self.reference(member.type)
        self.reference(member.doc)
        self.u32(member.flags)
        self.u8(member.access)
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
        self.u8((1 if function.is_global else 0) | (2 if function.is_native else 0))
        self.slots(function.parameters)
        self.slots(function.locals)
        self.count(len(function.code), "instructions in one function")
        for instruction in function.code:
            operands = instruction.operands
            fixed = opcodes.FIXED_OPERANDS[instruction.opcode]
            self.u8(instruction.opcode)
            for index in range(fixed):
                self.value(operands[index])
            if opcodes.HAS_LIST[instruction.opcode]:
                self.u8(model.TAG_INT)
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
        self.u8(tag)
        if tag == model.TAG_INT:
            self.u32(value.integer & 0xFFFFFFFF)
        elif tag == model.TAG_FLOAT:
            self.out.append(struct.pack(">f" if self.big_endian else "<f", value.real).decode("latin-1"))
        elif tag == model.TAG_BOOL:
            self.u8(value.integer)
        elif tag != model.TAG_NONE:
            self.reference(value.text)

    def references(self, texts: list[str]) -> None:
        self.count(len(texts), "names in one list")
        for text in texts:
            self.reference(text)

    def reference(self, text: str) -> None:
        index = self.indexes.get(text)
        if index is None:
            index = self.indexes[text] = self.word(len(self.indexes))
        self.out.append(index)

    def text(self, text: str) -> None:
        self.count(len(text), "bytes in one string")
        self.out.append(text)

    def count(self, count: int, what: str) -> None:
        if count > MAX_COUNT:
            raise TooLarge(what)
        self.u16(count)

    def word(self, number: int) -> str:
        if number < _READY:
            return self.words[number]
        high = _BYTES[number >> 8 & 0xFF]
        low = _BYTES[number & 0xFF]
        return high + low if self.big_endian else low + high

    def u8(self, number: int) -> None:
        self.out.append(_BYTES[number])

    def u16(self, number: int) -> None:
        self.out.append(self.word(number & 0xFFFF))

    def u32(self, number: int) -> None:
        self.u16(number >> 16 if self.big_endian else number)
        self.u16(number if self.big_endian else number >> 16)

    def u64(self, number: int) -> None:
        self.u32(number >> 32 if self.big_endian else number)
        self.u32(number if self.big_endian else number >> 32)
