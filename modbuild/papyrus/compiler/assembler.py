"""Checks a script's declarations, has its bodies checked and generated, and puts the compiled object together."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import lints, typed
from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler.check_overrides import check_override, remote_name
from modbuild.papyrus.compiler.check_statements import BodyChecker
from modbuild.papyrus.compiler.codegen import Generator
from modbuild.papyrus.compiler.dialects import FALLOUT_4, later_keyword, needs
from modbuild.papyrus.compiler.reporter import suggestion
from modbuild.papyrus.compiler.resolver import Resolver
from modbuild.papyrus.compiler.scope import backing_variable
from modbuild.papyrus.compiler.state_functions import STATE_EVENTS, STATE_FUNCTIONS
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.compiler.typed import VOID, WRONG, Type
from modbuild.papyrus.flags import Flags, standard_flags
from modbuild.papyrus.pex import model
from modbuild.papyrus.pex.model import Value

# What the games can load.
MAX_PARAMETERS: Final = 511
MAX_GLOBAL_FUNCTIONS: Final = 511
MAX_VARIABLES: Final = 1023
MAX_PROPERTIES: Final = 1023
MAX_FUNCTIONS: Final = 2047

_PLACES: Final = {
    "Script": "a script",
    "Property": "a property",
    "Variable": "a variable",
    "Function": "a function",
    "StructVar": "a member of a struct",
    "Group": "a group",
}


class Assembler:
    def __init__(self, resolver: Resolver, flags: Flags, optimize: bool, dropped: int) -> None:
        self.resolver = resolver
        self.reporter = resolver.reporter
        self.dialect = resolver.dialect
        self.script = resolver.own.script
        self.known_flags = flags.by_name
        self.checker = BodyChecker(resolver, dropped)
        self.generator = Generator(resolver.dialect, optimize)

    def assemble(self) -> model.Object:
        """The result is of no use if an error has been reported."""
        script = self.script
        ancestors = self.resolver.ancestors()
        parent = ancestors[0].name if script.parent is not None else self.dialect.root
        compiled = model.Object(script.at.text, "" if parent.lower() == script.at.key else parent, script.doc)
        compiled.is_const = script.modifiers & s.CONST != 0
        compiled.flags = self.flags(script, "Script")
        for name in script.imports:
            self.resolver.imported(name, self.resolver.own, name)
        for record in script.structs.values():
            compiled.structs.append(self.struct(record))
        for guard in script.declared_guards.values():
            self.flags(guard, "")
            compiled.guards.append(guard.at.text)
        for variable in script.variables.values():
            compiled.variables.append(self.variable(variable))
        for member in script.properties.values():
            compiled.properties.append(self.property(member, compiled))
        if self.dialect.layout.structs:
            compiled.groups = self.groups()
        self.states(compiled)
        self.check_counts(compiled)
        lints.warn_of_unused_variables(script, self.checker.used_variables, self.reporter)
        for name in self.checker.entered_states:
            lints.warn_of_unknown_state(name, self.checker.reads_state, self.resolver)
        return compiled

    def flags(self, declaration: s.Declaration, target: str, elsewhere: str = "") -> int:
        """The bits of the user flags that apply to `target`. Those for `elsewhere` are allowed too."""
        mask = 0
        for word in declaration.flags:
            flag = self.known_flags.get(word.key)
            if flag is None:
                self.unknown_flag(word)
            elif target in flag.targets:
                mask |= flag.mask
            elif elsewhere not in flag.targets:
                places = " or ".join([place for name, place in _PLACES.items() if name in flag.targets])
                message = f"the flag '{word.text}' is not allowed here"
                self.reporter.error(word, "bad-flag", message, f"The flags file allows it on {places or 'nothing'}.")
        return mask

    def unknown_flag(self, word: Token) -> None:
        known = [flag.name for flag in self.known_flags.values()]
        hint = later_keyword(word.key, self.dialect)
        if not self.dialect.layout.structs and word.key in standard_flags("fo4").by_name:
            hint = needs(FALLOUT_4, self.dialect)
        hint = hint or suggestion(word.text, known + list(s.MODIFIERS)) or f"The flags are: {', '.join(known)}."
        self.reporter.error(word, "bad-flag", f"unknown flag '{word.text}'", hint)

    def constant(self, literal: s.Literal | None, type: Type, name: Token) -> Value:
        """The initial or default value of `name`."""
        if literal is None:
            return model.NONE_VALUE
        given = typed.type_of(literal.value)
        fits = given is type or type is WRONG or type is typed.VAR or (given is typed.INT and type is typed.FLOAT)
        if not fits and not (given is typed.NONE and type.kind != typed.SIMPLE):
            message = f"the value of '{name.text}' must be {type.shown()}, not {given.shown()}"
            self.reporter.error(literal.at, "type-mismatch", message, "Nothing is converted in a declaration.")
        return literal.value

    def struct(self, record: s.Struct) -> model.Struct:
        self.flags(record, "")
        if not record.members and not self.reporter.errors:
            self.reporter.error(record.at, "bad-struct", f"the struct '{record.at.text}' has no members", "Add one.")
        members: list[model.Variable] = []
        for member in record.members.values():
            type = self.resolver.own_type(member.type)
            if type.kind == typed.ARRAY or type.kind == typed.STRUCT or type is typed.VAR:
                message = "a struct cannot hold an array, a struct or a Var"
                self.reporter.error(member.type.at, "bad-struct", message, "Keep it in a variable of its own.")
            flags = self.flags(member, "StructVar")
            value = self.constant(member.value, type, member.at)
            is_const = member.modifiers & s.CONST != 0
            members.append(model.Variable(member.at.text, type.name, flags, value, is_const, member.doc))
        return model.Struct(record.at.text, members)

    def variable(self, variable: s.Variable) -> model.Variable:
        at = variable.at
        type = self.resolver.own_type(variable.type)
        is_const = self.check_storage(variable)
        lints.warn_if_hiding(at, self.resolver)
        value = self.constant(variable.value, type, at)
        return model.Variable(at.text, type.name, self.flags(variable, "Variable"), value, is_const)

    def check_storage(self, declaration: s.Declaration) -> bool:
        """What holds for both variables and auto properties. Returns whether it is Const."""
        for guard in declaration.guards:
            self.checker.check_guard(guard)
        is_const = declaration.modifiers & s.CONST != 0
        if self.script.modifiers & s.CONST and not is_const:
            message = f"'{declaration.at.text}' must be Const, since the script is"
            self.reporter.error(declaration.at, "bad-const", message, "Add Const here, or remove it from the script.")
        return is_const

    def property(self, member: s.Property, owner: model.Object) -> model.Property:
        at = member.at
        type = self.resolver.own_type(member.type)
        is_auto = member.modifiers & s.AUTO != 0
        flags = self.flags(member, "Property", "Variable" if is_auto else "")
        compiled = model.Property(at.text, type.name, member.doc, flags)
        lints.warn_if_hiding(at, self.resolver)
        problem = ""
        if is_auto:
            problem = "cannot be both Auto and AutoReadOnly" if member.modifiers & s.AUTO_READ_ONLY else ""
            compiled.access = model.READABLE | model.WRITABLE | model.AUTOMATIC
            compiled.variable = backing_variable(member)
            flags = self.flags(member, "Variable", "Property")
            is_const = self.check_storage(member)
            value = self.constant(member.value, type, at)
            owner.variables.append(model.Variable(compiled.variable, type.name, flags, value, is_const))
        elif member.modifiers & s.AUTO_READ_ONLY:
            problem = "is AutoReadOnly, so it needs a value" if member.value is None else ""
            compiled.access = model.READABLE
            compiled.getter = getter = model.Function("get", type.name, "")
            if member.value is not None:
                # Its getter returns the constant, so this one declaration converts as a Return would.
                given = self.checker.expression(member.value)
                result = self.checker.convert(given, type, member.value.at, "the value of '{}'", at.text)
                self.generator.generate(getter, [typed.Return(at.line, result)])
        else:
            if member.value is not None or member.modifiers & s.CONST:
                problem = "must be Auto to have a value or to be Const"
            if member.getter is not None:
                compiled.access |= model.READABLE
                compiled.getter = self.accessor(member.getter, type, True)
            if member.setter is not None:
                compiled.access |= model.WRITABLE
                compiled.setter = self.accessor(member.setter, type, False)
        if problem:
            self.reporter.error(at, "bad-property", f"the property '{at.text}' {problem}")
        return compiled

    def accessor(self, function: s.Function, type: Type, is_getter: bool) -> model.Function:
        compiled = self.function(function, function.at.text)
        shape = [compiled.returns] + [slot.type for slot in compiled.parameters]
        fits = shape == ([type.name] if is_getter else [VOID.name, type.name]) and not compiled.is_global
        if not fits and type is not WRONG and WRONG.name not in shape:
            wanted = f"{type.shown()} Function Get()" if is_getter else f"Function Set({type.shown()} value)"
            message = f"'{function.at.text}' does not fit its property"
            self.reporter.error(function.at, "bad-property", message, f"Declare it as: {wanted}")
        return compiled

    def groups(self) -> list[model.Group]:
        groups: list[model.Group] = []
        grouped: set[str] = set()
        for group in self.script.groups.values():
            names = [member.at.text for member in group.properties]
            grouped.update(names)
            groups.append(model.Group(group.at.text, group.doc, self.flags(group, "Group"), names))
        rest = [member.at.text for member in self.script.properties.values() if member.at.text not in grouped]
        return [*groups, model.Group("", "", 0, rest)] if rest else groups

    def states(self, compiled: model.Object) -> None:
        script = self.script
        functions = self.functions(script.functions, False)
        if not self.dialect.root:
            functions += STATE_FUNCTIONS
            if script.parent is None:
                functions += [event for event in STATE_EVENTS if event.name.lower() not in script.functions]
        compiled.states.append(model.State("", functions))
        for state in script.states.values():
            self.flags(state, "")
            if state.modifiers & s.AUTO:
                if compiled.auto_state:
                    message = f"'{compiled.auto_state}' is already the Auto state"
                    self.reporter.error(state.at, "duplicate", message, "A script starts in one state. Remove an Auto.")
                compiled.auto_state = state.at.text
            compiled.states.append(model.State(state.at.text, self.functions(state.functions, True)))

    def functions(self, functions: dict[str, s.Function], in_state: bool) -> list[model.Function]:
        compiled: list[model.Function] = []
        for function in functions.values():
            at = function.at
            name = at.text
            if function.sender is not None:
                name = remote_name(function, function.sender, self.resolver)
            elif in_state and function.modifiers & s.GLOBAL:
                self.reporter.error(at, "bad-flag", "a global function cannot be in a state", "Move it outside.")
            else:
                check_override(function, in_state, self.resolver)
            compiled.append(self.function(function, name))
        return compiled

    def function(self, function: s.Function, name: str) -> model.Function:
        at = function.at
        returns = VOID if function.returns is None else self.resolver.own_type(function.returns)
        compiled = model.Function(name, returns.name, function.doc)
        compiled.flags = self.flags(function, "Function")
        compiled.is_global = function.modifiers & s.GLOBAL != 0
        compiled.is_native = function.modifiers & s.NATIVE != 0
        if compiled.is_native and self.dialect.native_scripts and not self.script.modifiers & s.NATIVE:
            message = f"'{at.text}' is Native, but the script is not"
            self.reporter.error(at, "bad-flag", message, "Add Native to the ScriptName line.")
        for guard in function.guards:
            self.checker.check_guard(guard)
        types: list[Type] = []
        for parameter in function.parameters:
            type = self.resolver.own_type(parameter.type)
            self.constant(parameter.value, type, parameter.at)
            types.append(type)
            compiled.parameters.append(model.Slot(parameter.at.text, type.name))
        self.check_count(at, len(types), MAX_PARAMETERS, "parameters")
        body = self.checker.body(function, types, returns)
        if not self.reporter.errors:
            compiled.locals = self.checker.slots
            self.generator.generate(compiled, body)
        return compiled

    def check_counts(self, compiled: model.Object) -> None:
        at = self.script.at
        functions = compiled.states[0].functions
        count = len([function for function in functions if function.is_global])
        self.check_count(at, count, MAX_GLOBAL_FUNCTIONS, "global functions")
        self.check_count(at, len(functions) - count, MAX_FUNCTIONS, "functions")
        self.check_count(at, len(compiled.variables), MAX_VARIABLES, "variables and auto properties")
        self.check_count(at, len(compiled.properties), MAX_PROPERTIES, "properties")

    def check_count(self, at: Token, count: int, limit: int, what: str) -> None:
        if count > limit:
            message = f"'{at.text}' has {count} {what}, and the game allows {limit}"
            self.reporter.error(at, "limit", message, "Split it up.")
