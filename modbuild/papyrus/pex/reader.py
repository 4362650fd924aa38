"""Reads a .pex file of any game, whichever compiler made it."""

import struct
from collections.abc import Callable
from typing import Literal, TypeVar

from modbuild.diagnostics import BuildError, error
from modbuild.papyrus.pex import model, opcodes
from modbuild.papyrus.pex.model import (
    Function,
    Group,
    Instruction,
    Object,
    PexFile,
    Property,
    Slot,
    State,
    Struct,
    Value,
    Variable,
)

MAX_PEX_BYTES = 16 * 1024 * 1024

_T = TypeVar("_T")
_LAYOUTS = {layout.game_id: layout for layout in (model.SKYRIM_LAYOUT, model.FALLOUT_4_LAYOUT, model.STARFIELD_LAYOUT)}
_REBUILD = "Compile the script again, or take the file again from its archive."


def read_pex(data: bytes, path: str) -> PexFile:
    """Raises `BuildError`, blaming `path`."""
    return _Reader(data, path).file()


class _Reader:
    def __init__(self, data: bytes, path: str) -> None:
        self.data = data
        self.path = path
        self.at = 0
        self.order: Literal["big", "little"] = "big" if data[:1] == b"\xfa" else "little"
        self.layout = model.SKYRIM_LAYOUT
        self.strings: list[str] = []
        self.lines: dict[tuple[str, str, str, int], list[int]] = {}
        self.groups: dict[str, list[Group]] = {}

    def file(self) -> PexFile:
        if int.from_bytes(self.data[:4], self.order) != model.MAGIC:
            raise self.refusal("this is not a compiled Papyrus script", "Name a .pex file.")
        if len(self.data) > MAX_PEX_BYTES:
            raise self.refusal(f"the file is larger than the limit for a .pex, {MAX_PEX_BYTES >> 20} MB", _REBUILD)
        self.take(4)
        major, minor, game = self.number(1), self.number(1), self.number(2)
        if major != 3 or game not in _LAYOUTS:
            hint = "The files of Skyrim, Fallout 4 and Starfield can be read."
            raise self.refusal(f"unknown .pex format: version {major}.{minor}, game {game}", hint)
        self.layout = _LAYOUTS[game]
        file = PexFile(self.layout, "", [], [])
        file.compile_time = self.number(8)
        file.source, file.user, file.machine = self.text(), self.text(), self.text()
        self.strings = self.each(self.text)
        if self.number(1):
            file.source_time = self.number(8)
            self.debug_information()
        file.flags = self.each(lambda: (self.reference(), self.number(1)))
        file.objects = self.each(self.script)
        if self.at < len(self.data):
            raise self.damage("there is more after the last script")
        return file

    def debug_information(self) -> None:
        for _ in range(self.number(2)):
            key = (self.reference().lower(), self.reference().lower(), self.reference().lower(), self.number(1))
            self.lines[key] = self.each(lambda: self.number(2))
        if self.layout.structs:
            for _ in range(self.number(2)):
                groups = self.groups.setdefault(self.reference().lower(), [])
                groups.append(Group(self.reference(), self.reference(), self.number(4), self.each(self.reference)))
            self.each(lambda: (self.reference(), self.reference(), self.each(self.reference)))

    def script(self) -> Object:
        name = self.reference()
        self.number(4)  # The size is not checked, since compilers disagree on whether it counts itself.
        script = Object(name, self.reference(), self.reference())
        script.is_const = self.layout.structs and bool(self.number(1))
        script.flags = self.number(4)
        script.auto_state = self.reference()
        if self.layout.structs:
            script.structs = self.each(lambda: Struct(self.reference(), self.each(self.struct_member)))
        script.variables = self.each(self.variable)
        if self.layout.guards:
            script.guards = self.each(self.reference)
        script.properties = self.each(lambda: self.property(name))
        script.groups = self.groups.pop(name.lower(), [])
        script.states = self.each(lambda: self.state(name))
        return script

    def variable(self) -> Variable:
        name, kind, flags, value = self.reference(), self.reference(), self.number(4), self.value()
        return Variable(name, kind, flags, value, self.layout.structs and bool(self.number(1)))

    def struct_member(self) -> Variable:
        member = self.variable()
        member.doc = self.reference()
        return member

    def property(self, owner: str) -> Property:
        member = Property(self.reference(), self.reference(), self.reference(), self.number(4))
        member.access = self.number(1)
        if member.access & model.AUTOMATIC:
            member.variable = self.reference()
            return member
        if member.access & model.READABLE:
            member.getter = self.function("get", (owner, "", member.name), 1)
        if member.access & model.WRITABLE:
            member.setter = self.function("set", (owner, "", member.name), 2)
        return member

    def state(self, owner: str) -> State:
        state = State(self.reference(), [])
        for _ in range(self.number(2)):
            name = self.reference()
            state.functions.append(self.function(name, (owner, state.name, name), 0))
        return state

    def function(self, name: str, place: tuple[str, str, str], kind: int) -> Function:
        function = Function(name, self.reference(), self.reference())
        function.flags = self.number(4)
        bits = self.number(1)
        function.is_global, function.is_native = bool(bits & 1), bool(bits & 2)
        function.parameters = self.each(self.slot)
        function.locals = self.each(self.slot)
        function.code = self.each(self.instruction)
        lines = self.lines.get((place[0].lower(), place[1].lower(), place[2].lower(), kind), [])
        # The official compiler sometimes files a table under the wrong state.
        if len(lines) == len(function.code):
            for instruction, line in zip(function.code, lines, strict=True):
                instruction.line = line
        return function

    def slot(self) -> Slot:
        return Slot(self.reference(), self.reference())

    def instruction(self) -> Instruction:
        opcode = self.number(1)
        if opcode >= self.layout.opcodes:
            raise self.damage(f"its game has no opcode {opcode}")
        operands = [self.value() for _ in range(opcodes.FIXED_OPERANDS[opcode])]
        if opcodes.HAS_LIST[opcode]:
            count = self.value()
            if count.tag != model.TAG_INT or count.integer < 0:
                raise self.damage("a list of operands has no length")
            operands += [self.value() for _ in range(count.integer)]
        return Instruction(opcode, operands, 0)

    def value(self) -> Value:
        tag = self.number(1)
        if tag == model.TAG_NONE:
            return model.NONE_VALUE
        if tag in (model.TAG_NAME, model.TAG_STRING, model.TAG_TYPE):
            return Value(tag, self.reference())
        if tag == model.TAG_INT:
            return model.int_value(self.number(4))
        if tag == model.TAG_FLOAT:
            return Value(tag, "", 0, struct.unpack(">f" if self.order == "big" else "<f", self.take(4))[0])
        if tag == model.TAG_BOOL:
            return model.TRUE_VALUE if self.number(1) else model.FALSE_VALUE
        raise self.damage(f"there is no kind of value numbered {tag}")

    def each(self, read: Callable[[], _T]) -> list[_T]:
        return [read() for _ in range(self.number(2))]

    def reference(self) -> str:
        index = self.number(2)
        if index >= len(self.strings):
            raise self.damage(f"string {index} is not in its table")
        return self.strings[index]

    def text(self) -> str:
        return self.take(self.number(2)).decode("latin-1")

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), self.order)

    def take(self, size: int) -> bytes:
        if self.at + size > len(self.data):
            raise self.damage("it ends too soon")
        self.at += size
        return self.data[self.at - size : self.at]

    def damage(self, what: str) -> BuildError:
        return self.refusal(f"the compiled script is damaged near byte {self.at}: {what}", _REBUILD)

    def refusal(self, message: str, hint: str) -> BuildError:
        return BuildError(error(self.path, "bad-pex", message, hint=hint))
