"""The syntax tree. Each node keeps the token at which it is blamed.

Nothing here refers to its owner: builds run with the cycle collector off, so a tree must be freed by counting alone.
"""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.pex.model import Value


class TypeName:
    def __init__(self, at: Token, is_array: bool) -> None:
        self.at = at
        self.is_array = is_array

    def spelling(self) -> str:
        return self.at.text + "[]" if self.is_array else self.at.text


class Expression:
    def __init__(self, at: Token) -> None:
        self.at = at


class Unreadable(Expression):
    """Stands where the parser has reported a mistake."""


class Literal(Expression):
    def __init__(self, at: Token, value: Value) -> None:
        self.at = at
        self.value = value


class Name(Expression):
    pass


class Unary(Expression):
    def __init__(self, at: Token, operand: Expression) -> None:
        self.at = at
        self.operand = operand


class Binary(Expression):
    def __init__(self, at: Token, left: Expression, right: Expression) -> None:
        self.at = at
        self.left = left
        self.right = right


class Cast(Expression):
    """`as` or `is`."""

    def __init__(self, at: Token, operand: Expression, type: TypeName) -> None:
        self.at = at
        self.operand = operand
        self.type = type


class Member(Expression):
    def __init__(self, at: Token, target: Expression) -> None:
        self.at = at
        self.target = target


class Index(Expression):
    def __init__(self, at: Token, target: Expression, index: Expression) -> None:
        self.at = at
        self.target = target
        self.index = index


class Argument:
    def __init__(self, name: Token | None, value: Expression) -> None:
        self.name = name
        self.value = value


class Call(Expression):
    def __init__(self, at: Token, target: Expression | None, arguments: list[Argument]) -> None:
        self.at = at
        self.target = target
        self.arguments = arguments


class New(Expression):
    def __init__(self, at: Token, type: TypeName, size: Expression | None) -> None:
        self.at = at
        self.type = type
        self.size = size


class Statement:
    def __init__(self, at: Token) -> None:
        self.at = at


class Define(Statement):
    def __init__(self, at: Token, type: TypeName, value: Expression | None, is_const: bool) -> None:
        self.at = at
        self.type = type
        self.value = value
        self.is_const = is_const


class Assign(Statement):
    def __init__(self, at: Token, target: Expression, operator: Token, value: Expression) -> None:
        self.at = at
        self.target = target
        self.operator = operator
        self.value = value


class Evaluate(Statement):
    def __init__(self, at: Token, value: Expression) -> None:
        self.at = at
        self.value = value


class Return(Statement):
    def __init__(self, at: Token, value: Expression | None) -> None:
        self.at = at
        self.value = value


class Branch:
    """An arm of an `If`, with a condition; of a `TryLockGuard`, with guards; or an `Else`, with neither."""

    def __init__(self, at: Token, condition: Expression | None, guards: list[Token], body: list[Statement], end: Token):
        self.at = at
        self.condition = condition
        self.guards = guards
        self.body = body
        self.end = end


class If(Statement):
    def __init__(self, at: Token, branches: list[Branch]) -> None:
        self.at = at
        self.branches = branches


class While(Statement):
    def __init__(self, at: Token, condition: Expression, body: list[Statement]) -> None:
        self.at = at
        self.condition = condition
        self.body = body


class Lock(Statement):
    def __init__(self, at: Token, guards: list[Token], body: list[Statement], end: Token) -> None:
        self.at = at
        self.guards = guards
        self.body = body
        self.end = end


AUTO: Final = 1
AUTO_READ_ONLY: Final = 2
CONST: Final = 4
GLOBAL: Final = 8
NATIVE: Final = 16
DEBUG_ONLY: Final = 32
BETA_ONLY: Final = 64
PRIVATE: Final = 128
PROTECTED: Final = 256
INTERNAL: Final = 512
SELF_ONLY: Final = 1024
REQUIRES_GUARD: Final = 2048
PROTECTS_FUNCTION_LOGIC: Final = 4096
ACCESS: Final = PRIVATE | PROTECTED | INTERNAL
MODIFIERS: Final = {
    "Auto": AUTO,
    "AutoReadOnly": AUTO_READ_ONLY,
    "Const": CONST,
    "Global": GLOBAL,
    "Native": NATIVE,
    "DebugOnly": DEBUG_ONLY,
    "BetaOnly": BETA_ONLY,
    "Private": PRIVATE,
    "Protected": PROTECTED,
    "Internal": INTERNAL,
    "SelfOnly": SELF_ONLY,
    "RequiresGuard": REQUIRES_GUARD,
    "ProtectsFunctionLogic": PROTECTS_FUNCTION_LOGIC,
}
NO_TOKENS: Final[list[Token]] = []
"""Shared, and so never added to."""


class Declaration:
    def __init__(self, at: Token) -> None:
        self.at = at
        self.modifiers = 0
        self.flags = NO_TOKENS
        """Words that the flags file has to explain."""
        self.guards = NO_TOKENS
        """Those in its `RequiresGuard`."""
        self.doc = ""


class Variable(Declaration):
    """A script's variable, a member of a struct, or a parameter."""

    def __init__(self, at: Token, type: TypeName, value: Literal | None) -> None:
        super().__init__(at)
        self.type = type
        self.value = value


class Function(Declaration):
    def __init__(self, at: Token, returns: TypeName | None, is_event: bool) -> None:
        super().__init__(at)
        self.returns = returns
        self.is_event = is_event
        self.sender: Token | None = None
        """In `Event Actor.OnDeath`, `Actor`."""
        self.parameters: list[Variable] = []
        self.body: list[Statement] = []

    def key(self) -> str:
        return self.at.key if self.sender is None else f"{self.sender.key}.{self.at.key}"


class Property(Declaration):
    def __init__(self, at: Token, type: TypeName, value: Literal | None) -> None:
        super().__init__(at)
        self.type = type
        self.value = value
        self.getter: Function | None = None
        self.setter: Function | None = None


class Group(Declaration):
    def __init__(self, at: Token) -> None:
        super().__init__(at)
        self.properties: list[Property] = []


class Struct(Declaration):
    def __init__(self, at: Token) -> None:
        super().__init__(at)
        self.members: dict[str, Variable] = {}


class State(Declaration):
    def __init__(self, at: Token) -> None:
        super().__init__(at)
        self.functions: dict[str, Function] = {}


class Script(Declaration):
    """Its members are keyed by their names in lower case, in the order of the source."""

    def __init__(self, at: Token) -> None:
        super().__init__(at)
        self.parent: Token | None = None
        self.imports: list[Token] = []
        self.structs: dict[str, Struct] = {}
        self.custom_events: dict[str, Declaration] = {}
        self.declared_guards: dict[str, Declaration] = {}
        self.variables: dict[str, Variable] = {}
        self.properties: dict[str, Property] = {}
        self.groups: dict[str, Group] = {}
        self.functions: dict[str, Function] = {}
        self.states: dict[str, State] = {}
