"""What the names of types mean, and what scripts inherit.

Another script is asked for only at the moment that something about it matters, since each one asked for becomes a
dependency. Nothing resolved outlives the compile: a later one has to ask again, and so records its own.
"""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import habits, typed
from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler.dialects import FALLOUT_4, SKYRIM, Dialect, later_keyword, needs
from modbuild.papyrus.compiler.interface import load
from modbuild.papyrus.compiler.reporter import Reporter
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.compiler.typed import WRONG, Type

MAX_ANCESTORS: Final = 100

_BUILTIN: Final = {
    "bool": typed.BOOL,
    "int": typed.INT,
    "float": typed.FLOAT,
    "string": typed.STRING,
    "var": typed.VAR,
    "customeventname": typed.STRING,
    "scripteventname": typed.STRING,
    "structvarname": typed.STRING,
}
_STATE_FUNCTIONS: Final = """ScriptName SkyrimScript
String Function GetState() Native
Function GotoState(String newState) Native
Event onBeginState() Native
Event onEndState() Native
"""
STATE_ROOT: Final = Type(typed.SCRIPT, "every script", load(_STATE_FUNCTIONS, SKYRIM))
"""Stands above every script of a game that has no root script."""


class Imports:
    """The other scripts. A name is in lower case."""

    def script(self, name: str) -> s.Script | None:
        """The script's declarations, or None if it is absent or unusable."""
        raise NotImplementedError

    def fault(self, name: str) -> tuple[str, str] | None:
        """If the script is there but unusable: why, and a hint."""
        raise NotImplementedError

    def has_namespace(self, name: str) -> bool:
        raise NotImplementedError

    def advice(self, written: str, others: list[str]) -> str:
        """The hint for a script that was not found. One of the `others` may have been meant instead."""
        raise NotImplementedError


class Resolver:
    def __init__(self, script: s.Script, dialect: Dialect, imports: Imports, reporter: Reporter) -> None:
        self.dialect = dialect
        self.imports = imports
        self.reporter = reporter
        self.own = Type(typed.SCRIPT, script.at.text, script)
        self._scripts: dict[str, Type | None] = {script.at.key: self.own}
        self._named: dict[str, Type] = {}
        self._arrays: dict[str, Type] = {}
        self._structs: dict[str, Type] = {}
        self._lineages: dict[str, list[Type]] = {}
        self._reported: set[str] = set()

    def resolve(self, name: s.TypeName, home: Type, at: Token) -> Type:
        """The type that `name` means in the script `home`. A failure is blamed on `at`."""
        written = name.at
        element = _BUILTIN[written.key] if written.kind == t.BUILTIN_TYPE else self._named_type(written, home, at)
        return self.array_of(element) if name.is_array else element

    def own_type(self, name: s.TypeName) -> Type:
        return self.resolve(name, self.own, name.at)

    def array_of(self, element: Type) -> Type:
        if element is WRONG:
            return WRONG
        array = self._arrays.get(element.name)
        if array is None:
            array = self._arrays[element.name] = Type(typed.ARRAY, element.name + "[]", base=element)
        return array

    def script(self, written: Token, home: Type, at: Token) -> Type | None:
        """The script that a name means in `home`: one named in full, a neighbour, or one in an imported namespace."""
        if not self.dialect.namespaces:
            return None if ":" in written.key else self._script(written.key, at)
        found = self._script(written.key, at)
        if found is None:
            namespace = home.script.at.key.rpartition(":")[0]
            neighbour = f"{namespace}:{written.key}"
            # `Shop:Quest extends Quest` does not mean itself.
            if namespace and not (neighbour == home.script.at.key and written is home.script.parent):
                found = self._script(neighbour, at)
            for imported in home.script.imports:
                found = found or self._script(f"{imported.key}:{written.key}", at)
        return found

    def imported(self, written: Token, home: Type, at: Token) -> Type | None:
        """The script that an `Import` names, if it is not a namespace."""
        found = self.script(written, home, at)
        if found is None and not (self.dialect.namespaces and self.imports.has_namespace(written.key)):
            return self.missing(written, home, at) if home is self.own else None
        return found

    def missing(self, written: Token, home: Type, at: Token) -> Type:
        """Report a script that was not found, once."""
        if written.key not in self._reported and written.key not in self.reporter.doubtful:
            self._reported.add(written.key)
            hint = later_keyword(written.key, self.dialect)
            if ":" in written.key and not self.dialect.namespaces:
                hint = needs(FALLOUT_4, self.dialect)
            near = [record.at.text for record in home.script.structs.values()] + ["Bool", "Int", "Float", "String"]
            hint = hint or habits.TYPES.get(written.key) or habits.VALUES.get(written.key, "")
            hint = hint or self.imports.advice(written.text, near)
            user = "" if home is self.own else f", which {home.name} names"
            self.reporter.error(at, "unknown-script", f"unknown script '{written.text}'{user}", hint)
        return WRONG

    def lineage(self, type: Type, at: Token) -> list[Type]:
        """A script and its ancestors, nearest first. It ends with `WRONG` if they are not all known."""
        lineage = self._lineages.get(type.name)
        if lineage is not None:
            return lineage
        lineage = [type]
        parent = self._parent(type, at)
        while parent is not None:
            if parent in lineage or len(lineage) > MAX_ANCESTORS:
                self._endless(lineage, parent, at)
                parent = WRONG
            lineage.append(parent)
            parent = None if parent is WRONG or parent is STATE_ROOT else self._parent(parent, at)
        self._lineages[type.name] = lineage
        return lineage

    def ancestors(self) -> list[Type]:
        """Those of the script that is being compiled."""
        return self.lineage(self.own, self.own.script.parent or self.own.script.at)[1:]

    def extends(self, type: Type, ancestor: Type, at: Token) -> bool:
        """Whether `type` is `ancestor` or descends from it, or may do for all that is known."""
        lineage = self.lineage(type, at)
        return ancestor in lineage or lineage[-1] is WRONG

    def function_owner(self, type: Type, key: str, at: Token) -> Type | None:
        """The nearest script that declares the function, or `WRONG` if an unknown ancestor may."""
        if key in type.script.functions:
            return type
        for owner in self.lineage(type, at):
            if owner is WRONG or key in owner.script.functions:
                return owner
        return None

    def property_owner(self, type: Type, key: str, at: Token) -> Type | None:
        if key in type.script.properties:
            return type
        for owner in self.lineage(type, at):
            if owner is WRONG or key in owner.script.properties:
                return owner
        return None

    def _parent(self, type: Type, at: Token) -> Type | None:
        written = type.script.parent
        if written is not None:
            return self.script(written, type, at) or self.missing(written, type, at)
        if not self.dialect.root:
            return STATE_ROOT
        root = self.dialect.root.lower()
        # A script that takes nothing from the root compiles without it.
        return None if type.script.at.key == root else self._script(root, at)

    def _endless(self, lineage: list[Type], parent: Type, at: Token) -> None:
        if parent in lineage:
            chain = " extends ".join([type.name for type in [*lineage, parent]])
            hint = "Make one of them extend another script."
            self.reporter.error(at, "inheritance-cycle", f"inheritance goes round in a cycle: {chain}", hint)
        else:
            message = f"{lineage[0].name} has more than {MAX_ANCESTORS} ancestors"
            self.reporter.error(at, "limit", message, "Make it extend a script nearer the top.")

    def _script(self, key: str, at: Token) -> Type | None:
        if key in self._scripts:
            return self._scripts[key]
        declarations = self.imports.script(key)
        found: Type | None = None
        if declarations is not None:
            found = Type(typed.SCRIPT, declarations.at.text, declarations)
        elif (fault := self.imports.fault(key)) is not None:
            self.reporter.error(at, "bad-import", fault[0], fault[1])
            found = WRONG
        self._scripts[key] = found
        return found

    def _named_type(self, written: Token, home: Type, at: Token) -> Type:
        if not self.dialect.namespaces:
            return self.script(written, home, at) or self.missing(written, home, at)
        key = f"{home.name} {written.key}"
        found = self._named.get(key)
        if found is None:
            found = self._named[key] = self._struct_or_script(written, home, at) or self.missing(written, home, at)
        return found

    def _struct_or_script(self, written: Token, home: Type, at: Token) -> Type | None:
        """The nearest wins: the script's own struct, a script, an inherited struct, an imported struct."""
        if written.key in home.script.structs:
            return self._struct(home, written.key)
        found = self.script(written, home, at)
        if found is not None:
            return found
        holder, _, key = written.key.rpartition(":")
        if holder:
            owner = self.script(t.word(holder), home, at)
            return owner if owner is None or owner is WRONG else self._inherited_struct(owner, key, at)
        for name in home.script.imports:
            owner = self.imported(name, home, at)
            if owner is not None and key in owner.script.structs:
                found = found or self._struct(owner, key)
        return self._inherited_struct(home, key, at) or found

    def _inherited_struct(self, type: Type, key: str, at: Token) -> Type | None:
        if key in type.script.structs:
            return self._struct(type, key)
        for owner in self.lineage(type, at):
            if key in owner.script.structs:
                return self._struct(owner, key)
        return None

    def _struct(self, owner: Type, key: str) -> Type:
        record = owner.script.structs[key]
        name = f"{owner.name}#{record.at.text}"
        found = self._structs.get(name)
        if found is None:
            found = self._structs[name] = Type(typed.STRUCT, name, base=owner)
            found.members = record.members
        return found
