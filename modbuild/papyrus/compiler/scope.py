"""The lowest layer of the body checker: conversions, and what a name means inside a function."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import habits, typed
from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler.resolver import Resolver
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.compiler.typed import (
    BOOL,
    FLOAT,
    INT,
    MISTAKE,
    NONE,
    STRING,
    VAR,
    VOID,
    WRONG,
    Atom,
    Node,
    Operation,
    Type,
)
from modbuild.papyrus.pex import model, opcodes

READ: Final = 1
WRITE: Final = 2

_SELF: Final = model.name_value("self")
_STATE: Final = Atom(STRING, model.name_value("::State"))


class Local:
    """A local or a parameter."""

    def __init__(self, at: Token, atom: Atom, is_const: bool) -> None:
        self.at = at
        self.atom = atom
        self.is_const = is_const
        self.is_read = False


def backing_variable(member: s.Property) -> str:
    return f"::{member.at.text}_var"


class Scope:
    """Checks one function after another of one script."""

    def __init__(self, resolver: Resolver) -> None:
        self.resolver = resolver
        self.reporter = resolver.reporter
        self.dialect = resolver.dialect
        self.own = resolver.own
        self.this = Atom(resolver.own, _SELF)
        self.used_variables: set[str] = set()
        self.is_global = False
        self.locals: dict[str, Local] = {}
        """Those that are visible at this point."""
        self.claims: dict[str, s.Define] = {}
        """A .pex has no blocks, so of several locals with one name only this one keeps it."""
        self.held_guards: list[str] = []

    def wrong(self, at: Token, code: str, message: str, hint: str = "") -> Node:
        self.reporter.error(at, code, message, hint)
        return MISTAKE

    def converts(self, source: Type, target: Type, at: Token) -> bool:
        """Whether `source` becomes `target` by itself."""
        if source is target or source is WRONG or target is WRONG:
            return True
        if target is BOOL or target is STRING:
            return True
        if target is VAR:
            return source.kind != typed.ARRAY
        if source is NONE or source is VOID:
            return target.kind != typed.SIMPLE or target is NONE or target is VOID
        if source.kind == typed.SCRIPT and target.kind == typed.SCRIPT:
            return self.resolver.extends(source, target, at)
        return source is INT and target is FLOAT

    def casts(self, source: Type, target: Type, at: Token) -> bool:
        """Whether `as` can make `target` of `source`."""
        if source is VAR or self.converts(source, target, at):
            return True
        if target is INT or target is FLOAT:
            return source is FLOAT or source is BOOL or source is STRING
        if source.kind == typed.ARRAY and target.kind == typed.ARRAY:
            return self.dialect.growing_arrays and self.casts(source.inner(), target.inner(), at)
        return source.kind == typed.SCRIPT and target.kind == typed.SCRIPT and self.resolver.extends(target, source, at)

    def cast(self, node: Node, target: Type, at: Token) -> Node:
        """`node` as `target`, which is known to be allowed."""
        if node.type is target or target is NONE or target is VOID:
            return node
        return typed.Conversion(target, node, at.line)

    def convert(self, node: Node, target: Type, at: Token, role: str, name: str = "") -> Node:
        """`node` where a `target` is wanted: as `role`, in which {} stands for `name`."""
        if self.converts(node.type, target, at):
            return self.cast(node, target, at)
        message = f"{role.format(name)} must be {target.shown()}, not {node.type.shown()}"
        hint = f"To convert it, write 'as {target.shown()}' after it." if self.casts(node.type, target, at) else ""
        return self.wrong(at, "type-mismatch", message, hint)

    def variable(self, at: Token, access: int) -> Node | None:
        """What a bare name holds: a local, or a property or variable of this script. None if it is none of them."""
        key = at.key
        local = self.locals.get(key)
        if local is not None:
            if access & READ:
                local.is_read = True
            if access & WRITE and local.is_const:
                return self.read_only(at, "Const")
            return local.atom
        if self.is_global:
            return None
        script = self.own.script
        if key == "self":
            return self.read_only(at, "the script itself") if access & WRITE else self.this
        variable = script.variables.get(key)
        if variable is not None and key not in script.properties:
            self.used_variables.add(key)
            self.require_guards(variable, at, True)
            if access & WRITE and variable.modifiers & s.CONST:
                return self.read_only(at, "Const")
            return Atom(self.resolver.own_type(variable.type), model.name_value(variable.at.text))
        owner = self.resolver.property_owner(self.own, key, at)
        if owner is not None:
            return self.property(owner, at, None, access)
        return _STATE if key == "__state" and script.at.key == self.dialect.root.lower() else None

    def property(self, owner: Type, at: Token, target: Node | None, access: int) -> Node:
        """A property that `owner` declares, of `target` or by its bare name."""
        if owner is WRONG:
            return MISTAKE
        member = owner.script.properties[at.key]
        is_on_self = target is None or target is self.this
        self.require_access(member, owner, at, is_on_self)
        self.require_guards(member, at, is_on_self)
        type = self.resolver.resolve(member.type, owner, at)
        is_auto = member.modifiers & s.AUTO != 0
        if access & WRITE:
            if member.modifiers & (s.CONST | s.AUTO_READ_ONLY):
                return self.read_only(at, "Const" if member.modifiers & s.CONST else "AutoReadOnly")
            if not is_auto and member.setter is None:
                return self.read_only(at, "a property with no Set function")
        if access & READ and not member.modifiers & (s.AUTO | s.AUTO_READ_ONLY) and member.getter is None:
            message = f"'{at.text}' cannot be read: it is a property with no Get function"
            return self.wrong(at, "write-only", message, f"Give it a Get function in {owner.name}.")
        if is_auto and target is None:
            return Atom(type, model.name_value(backing_variable(member)))
        return Operation(type, opcodes.PROP_GET, [typed.label(member.at.text), target or self.this], at.line)

    def read_only(self, at: Token, reason: str) -> Node:
        return self.wrong(at, "read-only", f"'{at.text}' cannot be assigned: it is {reason}")

    def undefined(self, at: Token) -> Node:
        """Report a bare name that holds nothing."""
        script = self.own.script
        lineage = self.resolver.lineage(self.own, at)
        if at.key == "parent" and not self.is_global:
            return self.wrong(at, "bad-parent", "'Parent' can only be used to call a function", "Use Self instead.")
        is_member = at.key in script.variables or any(at.key in type.script.properties for type in lineage)
        if self.is_global and (is_member or at.key in ("self", "parent")):
            message = f"'{at.text}' cannot be used in a global function, which runs on no object"
            return self.wrong(at, "no-self", message, "Pass it as a parameter, or remove Global.")
        elsewhere = self.claims.get(at.key)
        if elsewhere is not None:
            hint = f"Its declaration on line {elsewhere.at.line} holds from there to the end of its block. Move it up."
            return self.wrong(at, "undefined-name", f"'{at.text}' is not defined here", hint)
        if any(at.key in type.script.functions for type in lineage):
            self.reporter.unknown(at, "undefined-name", f"'{at.text}' is a function", [], f"Call it: {at.text}()")
        else:
            hint = habits.VALUES.get(at.key, "Declare it above this line, in this block or one that encloses it.")
            known = [] if at.key in habits.VALUES else self.variable_names(at)
            self.reporter.unknown(at, "undefined-name", f"'{at.text}' is not defined", known, hint)
        return MISTAKE

    def variable_names(self, at: Token) -> list[str]:
        names = [local.at.text for local in self.locals.values()]
        names += [variable.at.text for variable in self.own.script.variables.values()]
        for type in self.resolver.lineage(self.own, at):
            names += [member.at.text for member in type.script.properties.values()]
        return names

    def require_access(self, member: s.Declaration, owner: Type, at: Token, is_on_self: bool) -> None:
        modifiers = member.modifiers
        if not modifiers & (s.ACCESS | s.SELF_ONLY):
            return
        rule = ""
        if modifiers & s.PRIVATE and owner is not self.own:
            rule = f"Private, so only {owner.name} may use it"
        elif modifiers & s.PROTECTED and not self.resolver.extends(self.own, owner, at):
            rule = f"Protected, so only {owner.name} and scripts that extend it may use it"
        elif modifiers & s.INTERNAL and _outermost_namespace(owner) != _outermost_namespace(self.own):
            rule = f"Internal, so only scripts in the namespace of {owner.name} may use it"
        elif modifiers & s.SELF_ONLY and not is_on_self:
            rule = "SelfOnly, so a script may use it only on itself"
        if rule:
            self.reporter.error(at, "no-access", f"'{at.text}' is {rule}")

    def require_guards(self, member: s.Declaration, at: Token, is_on_self: bool) -> None:
        for guard in member.guards:
            if not is_on_self or guard.key not in self.held_guards:
                hint = f"Put this between 'LockGuard {guard.text}' and 'EndLockGuard'."
                if not is_on_self:
                    hint = "Only its own script can hold the guard. Call a function of that script which locks it."
                self.reporter.error(at, "guard-not-held", f"'{at.text}' requires the guard '{guard.text}'", hint)

    def check_guard(self, at: Token) -> None:
        """Report a guard that is not declared."""
        lineage = self.resolver.lineage(self.own, at)
        if not any(type is WRONG or at.key in type.script.declared_guards for type in lineage):
            known = [guard.at.text for type in lineage for guard in type.script.declared_guards.values()]
            self.reporter.unknown(at, "unknown-guard", f"unknown guard '{at.text}'", known, f"Add: Guard {at.text}")


def _outermost_namespace(type: Type) -> str:
    key = type.script.at.key
    return key.partition(":")[0] if ":" in key else ""
