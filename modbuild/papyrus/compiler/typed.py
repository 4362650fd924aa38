"""Types, and the tree that the checker makes: every name resolved, every conversion spelt out, every opcode chosen."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler.tokens import word
from modbuild.papyrus.pex import model
from modbuild.papyrus.pex.model import Value

SIMPLE: Final = 0
SCRIPT: Final = 1
STRUCT: Final = 2
ARRAY: Final = 3

_NO_SCRIPT: Final = s.Script(word(""))
_NO_MEMBERS: Final[dict[str, s.Variable]] = {}


class Type:
    """Within one compile there is one object for each type, so they are compared with `is`."""

    def __init__(self, kind: int, name: str, script: s.Script = _NO_SCRIPT, base: "Type | None" = None) -> None:
        self.kind = kind
        self.name = name
        """As a .pex spells it."""
        self.script = script
        self.base = base
        self.members = _NO_MEMBERS
        """Of a struct."""

    def inner(self) -> "Type":
        """An array's element, or the script that declares a struct."""
        return self.base or WRONG

    def shown(self) -> str:
        return "nothing" if self is VOID else self.name.replace("#", ":")


BOOL: Final = Type(SIMPLE, "Bool")
INT: Final = Type(SIMPLE, "Int")
FLOAT: Final = Type(SIMPLE, "Float")
STRING: Final = Type(SIMPLE, "String")
VAR: Final = Type(SIMPLE, "Var")
NONE: Final = Type(SIMPLE, "None")
VOID: Final = Type(SIMPLE, "None")
"""Of a call that returns nothing."""
WRONG: Final = Type(SIMPLE, "?")
"""Of something whose mistake has been reported. It fits anywhere, so that nothing more is said."""


def type_of(value: Value) -> Type:
    tag = value.tag
    if tag == model.TAG_INT:
        return INT
    if tag == model.TAG_STRING:
        return STRING
    if tag == model.TAG_BOOL:
        return BOOL
    return FLOAT if tag == model.TAG_FLOAT else NONE


def default_of(type: Type) -> Value:
    """What a variable holds before anything is assigned."""
    if type is INT:
        return Value(model.TAG_INT)
    if type is FLOAT:
        return Value(model.TAG_FLOAT)
    if type is STRING:
        return Value(model.TAG_STRING)
    return model.FALSE_VALUE if type is BOOL else model.NONE_VALUE


class Node:
    def __init__(self, type: Type) -> None:
        self.type = type


class Atom(Node):
    """A constant, a variable, or a name that an instruction takes: it needs no code."""

    def __init__(self, type: Type, value: Value) -> None:
        self.type = type
        self.value = value


class Operation(Node):
    """One instruction, without its destination. The operands are evaluated in order."""

    def __init__(self, type: Type, opcode: int, operands: list[Node], line: int) -> None:
        self.type = type
        self.opcode = opcode
        self.operands = operands
        self.line = line
        self.is_negated = False
        """For `!=`, which has no instruction: the result is turned round where it lies."""


class Conversion(Node):
    """A cast that the source does not write."""

    def __init__(self, type: Type, operand: Node, line: int) -> None:
        self.type = type
        self.operand = operand
        self.line = line


class Logical(Node):
    """`&&` or `||`: `jump` is the instruction that skips the right side."""

    def __init__(self, jump: int, left: Node, right: Node, line: int) -> None:
        self.type = BOOL
        self.jump = jump
        self.left = left
        self.right = right
        self.line = line


MISTAKE: Final = Atom(WRONG, model.NONE_VALUE)


def label(name: str) -> Atom:
    """The name of a function, a script or a member, as an operand."""
    return Atom(VOID, Value(model.TAG_NAME, name))


class Statement:
    def __init__(self, line: int) -> None:
        self.line = line


class Store(Statement):
    """`place` is the variable, or the operation that would read the property, element or member."""

    def __init__(self, line: int, place: Node, value: Node) -> None:
        self.line = line
        self.place = place
        self.value = value


class Evaluate(Statement):
    def __init__(self, line: int, value: Node) -> None:
        self.line = line
        self.value = value


class Return(Statement):
    def __init__(self, line: int, value: Node) -> None:
        self.line = line
        self.value = value


class Branch:
    """It runs if its condition holds, or it has none. Its guards, taken by the condition, are let go on `end_line`."""

    def __init__(self, line: int, condition: Node | None, body: list[Statement], guards: list[Value], end_line: int):
        self.line = line
        self.condition = condition
        self.body = body
        self.guards = guards
        self.end_line = end_line


class If(Statement):
    def __init__(self, line: int, branches: list[Branch]) -> None:
        self.line = line
        self.branches = branches


class While(Statement):
    def __init__(self, line: int, condition: Node, body: list[Statement]) -> None:
        self.line = line
        self.condition = condition
        self.body = body


class Lock(Statement):
    def __init__(self, line: int, guards: list[Value], body: list[Statement], end_line: int) -> None:
        self.line = line
        self.guards = guards
        self.body = body
        self.end_line = end_line
