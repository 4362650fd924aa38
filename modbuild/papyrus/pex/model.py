"""What a .pex file holds. Text is one character to a byte (Latin-1), so a string keeps its bytes in any code page.

These are plain classes because mypyc builds them several times faster than dataclasses.
"""
# Hot: compiled with mypyc.

from typing import Final

MAGIC: Final = 0xFA57C0DE


class Layout:
    """One game's variant of the format."""

    def __init__(self, game_id: int, minor: int, big_endian: bool, opcodes: int, structs: bool, guards: bool) -> None:
        self.game_id = game_id
        self.minor = minor
        self.big_endian = big_endian
        self.opcodes = opcodes
        self.structs = structs
        """It also has constants and property groups."""
        self.guards = guards


SKYRIM_LAYOUT: Final = Layout(1, 2, big_endian=True, opcodes=36, structs=False, guards=False)
FALLOUT_4_LAYOUT: Final = Layout(2, 9, big_endian=False, opcodes=47, structs=True, guards=False)
STARFIELD_LAYOUT: Final = Layout(4, 12, big_endian=False, opcodes=51, structs=True, guards=True)

TAG_NONE: Final = 0
TAG_NAME: Final = 1
TAG_STRING: Final = 2
TAG_INT: Final = 3
TAG_FLOAT: Final = 4
TAG_BOOL: Final = 5
TAG_TYPE: Final = 8


class Value:
    """An operand or an initial value. A Bool is held in `integer`."""

    def __init__(self, tag: int, text: str = "", integer: int = 0, real: float = 0.0) -> None:
        self.tag = tag
        self.text = text
        self.integer = integer
        self.real = real


NONE_VALUE: Final = Value(TAG_NONE)
FALSE_VALUE: Final = Value(TAG_BOOL, "", 0)
TRUE_VALUE: Final = Value(TAG_BOOL, "", 1)


def name_value(name: str) -> Value:
    return Value(TAG_NAME, name)


def int_value(number: int) -> Value:
    """`number`, wrapped to 32 bits."""
    return Value(TAG_INT, "", ((number + 0x80000000) & 0xFFFFFFFF) - 0x80000000)


class Instruction:
    def __init__(self, opcode: int, operands: list[Value], line: int) -> None:
        self.opcode = opcode
        self.operands = operands
        """Without the count that the file puts before a list."""
        self.line = line
        """0 if it has no place in the source."""


class Slot:
    """A parameter or a local."""

    def __init__(self, name: str, type: str) -> None:
        self.name = name
        self.type = type


class Function:
    def __init__(self, name: str, returns: str, doc: str) -> None:
        self.name = name
        self.returns = returns
        self.doc = doc
        self.flags = 0
        self.is_global = False
        self.is_native = False
        self.parameters: list[Slot] = []
        self.locals: list[Slot] = []
        self.code: list[Instruction] = []


class Variable:
    """A script's variable, or a member of a struct."""

    def __init__(self, name: str, type: str, flags: int, value: Value, is_const: bool, doc: str = "") -> None:
        self.name = name
        self.type = type
        self.flags = flags
        self.value = value
        self.is_const = is_const
        self.doc = doc


READABLE: Final = 1
WRITABLE: Final = 2
AUTOMATIC: Final = 4


class Property:
    def __init__(self, name: str, type: str, doc: str, flags: int) -> None:
        self.name = name
        self.type = type
        self.doc = doc
        self.flags = flags
        self.access = 0
        self.variable = ""
        self.getter: Function | None = None
        self.setter: Function | None = None


class Group:
    def __init__(self, name: str, doc: str, flags: int, properties: list[str]) -> None:
        self.name = name
        self.doc = doc
        self.flags = flags
        self.properties = properties


class Struct:
    def __init__(self, name: str, members: list[Variable]) -> None:
        self.name = name
        self.members = members


class State:
    def __init__(self, name: str, functions: list[Function]) -> None:
        self.name = name
        self.functions = functions


class Object:
    """One script."""

    def __init__(self, name: str, parent: str, doc: str) -> None:
        self.name = name
        self.parent = parent
        self.doc = doc
        self.is_const = False
        self.flags = 0
        self.auto_state = ""
        self.structs: list[Struct] = []
        self.variables: list[Variable] = []
        self.guards: list[str] = []
        self.properties: list[Property] = []
        self.groups: list[Group] = []
        self.states: list[State] = []


class PexFile:
    def __init__(self, layout: Layout, source: str, flags: list[tuple[str, int]], objects: list[Object]) -> None:
        self.layout = layout
        self.source = source
        self.flags = flags
        """The names of the user flags, with their bits."""
        self.objects = objects
        # Our own files leave the rest as it is, so that they are the same wherever and whenever they are built.
        self.compile_time = 0
        self.source_time = 0
        self.user = ""
        self.machine = ""
