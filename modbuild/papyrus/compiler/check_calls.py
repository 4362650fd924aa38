"""The layer of the body checker that finds the function that is called, and fits the arguments to it."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler import typed
from modbuild.papyrus.compiler.dialects import FALLOUT_4, STARFIELD, needs
from modbuild.papyrus.compiler.interface import load, signature
from modbuild.papyrus.compiler.reporter import suggestion
from modbuild.papyrus.compiler.resolver import STATE_ROOT, Resolver
from modbuild.papyrus.compiler.scope import READ, Scope
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.compiler.typed import MISTAKE, STRING, VOID, WRONG, Atom, Node, Operation, Type
from modbuild.papyrus.pex import model, opcodes
from modbuild.papyrus.pex.model import Value

# `Element` stands for the array's element, and `Member` for the type of the member that the first argument names.
_ARRAY_FUNCTIONS: Final = """ScriptName Array
Int Function Find(Element akElement, Int aiStartIndex = 0) Native
Int Function RFind(Element akElement, Int aiStartIndex = -1) Native
Int Function FindStruct(StructVarName asVarName, Member akElement, Int aiStartIndex = 0) Native
Int Function RFindStruct(StructVarName asVarName, Member akElement, Int aiStartIndex = -1) Native
Function Add(Element akElement, Int aiCount = 1) Native
Function Insert(Element akElement, Int aiLocation) Native
Function RemoveLast() Native
Function Remove(Int aiLocation, Int aiCount = 1) Native
Function Clear() Native
Element[] Function GetAllMatchingStructs(StructVarName asVarName, Member akElement, Int aiStartIndex = 0, \\
    Int aiCount = -1) Native
"""
_ARRAY: Final = load(_ARRAY_FUNCTIONS, STARFIELD)
_ARRAY_OPCODES: Final = {
    "find": opcodes.ARRAY_FIND,
    "rfind": opcodes.ARRAY_RFIND,
    "findstruct": opcodes.ARRAY_FIND_STRUCT,
    "rfindstruct": opcodes.ARRAY_RFIND_STRUCT,
    "add": opcodes.ARRAY_ADD,
    "insert": opcodes.ARRAY_INSERT,
    "removelast": opcodes.ARRAY_REMOVE_LAST,
    "remove": opcodes.ARRAY_REMOVE,
    "clear": opcodes.ARRAY_CLEAR,
    "getallmatchingstructs": opcodes.ARRAY_GET_ALL_MATCHING,
}


class CallChecker(Scope):
    def __init__(self, resolver: Resolver) -> None:
        super().__init__(resolver)
        self.dropped = 0
        """`DEBUG_ONLY` and `BETA_ONLY`, if calls to such functions are left out of this one."""
        self.entered_states: list[Token] = []
        self.reads_state = False

    def expression(self, node: s.Expression) -> Node:
        raise NotImplementedError

    def call(self, call: s.Call) -> Node:
        target = call.target
        if target is None:
            return self.bare_call(call)
        if not isinstance(target, s.Name):
            return self.method_call(call, self.expression(target))
        name = target.at
        if name.key == "parent" and not self.is_global and name.key not in self.locals:
            return self.parent_call(call)
        receiver = self.variable(name, READ)
        if receiver is not None and not self.is_global_of_namesake(call, name, receiver.type):
            return self.method_call(call, receiver)
        script = self.resolver.script(name, self.own, name)
        if script is None:
            self.unknown_receiver(name)
        return self.static_call(call, script or WRONG)

    def is_global_of_namesake(self, call: s.Call, name: Token, type: Type) -> bool:
        """After `Till Property Till Auto`, `Till.Count()` can still call a global function."""
        function = type.script.functions.get(call.at.key) if name.key == type.script.at.key else None
        return function is not None and function.modifiers & s.GLOBAL != 0

    def unknown_receiver(self, name: Token) -> None:
        """It could have been meant as a variable or as a script."""
        script = self.own.script
        is_member = name.key in script.variables or name.key in script.properties or name.key in ("self", "parent")
        if is_member or suggestion(name.text, self.variable_names(name)):
            self.undefined(name)
        else:
            self.resolver.missing(name, self.own, name)

    def bare_call(self, call: s.Call) -> Node:
        at = call.at
        owner = self.resolver.function_owner(self.own, at.key, at)
        if owner is not None and owner is not WRONG:
            function = owner.script.functions[at.key]
            if function.modifiers & s.GLOBAL:
                return self.static_call(call, owner)
            if not self.is_global:
                self.note_state(call)
                return self.invoke(call, owner, opcodes.CALL_METHOD, [typed.label(function.at.text), self.this], True)
        found = self.imported_owner(at)
        if found is not None:
            return self.static_call(call, found)
        if owner is None:
            return self.unknown_function(call, self.own)
        if owner is not WRONG:
            message = f"'{at.text}' cannot be called from a global function, which runs on no object"
            self.wrong(at, "no-self", message, f"Call it on an object, as in target.{at.text}(), or remove Global.")
        return self.abandon(call)

    def imported_owner(self, at: Token) -> Type | None:
        """The imported script that has this global function."""
        found: Type | None = None
        for name in self.own.script.imports:
            script = self.resolver.imported(name, self.own, name)
            if script is WRONG:
                return found or WRONG
            function = None if script is None else script.script.functions.get(at.key)
            if script is not None and function is not None and function.modifiers & s.GLOBAL:
                if found is not None and found is not script:
                    message = f"'{at.text}' is in both {found.name} and {script.name}, which are both imported"
                    self.wrong(at, "ambiguous", message, f"Say which one: {found.name}.{at.text}(...)")
                found = script
        return found

    def static_call(self, call: s.Call, script: Type) -> Node:
        at = call.at
        owner = WRONG if script is WRONG else self.resolver.function_owner(script, at.key, at)
        if owner is None or owner is WRONG:
            return self.unknown_function(call, script) if owner is None else self.abandon(call)
        function = owner.script.functions[at.key]
        if not function.modifiers & s.GLOBAL:
            message = f"'{at.text}' is not global, so it cannot be called on the script {script.name}"
            self.wrong(at, "not-global", message, f"Call it on a variable or property of type {script.name}.")
            return self.abandon(call)
        return self.invoke(call, owner, opcodes.CALL_STATIC, [typed.label(owner.name), typed.label(at.text)], True)

    def parent_call(self, call: s.Call) -> Node:
        at = call.at
        ancestors = self.resolver.ancestors()
        if not ancestors or ancestors[0] is STATE_ROOT:
            self.wrong(at, "bad-parent", f"{self.own.name} extends no script, so it has no Parent")
            return self.abandon(call)
        owner = self.member_function_owner(call, ancestors[0])
        if owner is WRONG:
            return self.abandon(call)
        return self.invoke(call, owner, opcodes.CALL_PARENT, [typed.label(at.text)], True)

    def method_call(self, call: s.Call, receiver: Node) -> Node:
        type = receiver.type
        if type.kind == typed.ARRAY:
            return self.array_call(call, receiver)
        if type.kind != typed.SCRIPT:
            if type is not WRONG:
                self.wrong(call.at, "unknown-function", f"{type.shown()} has no function '{call.at.text}'")
            return self.abandon(call)
        owner = self.member_function_owner(call, type)
        if owner is WRONG:
            return self.abandon(call)
        if receiver is self.this:
            self.note_state(call)
        operands: list[Node] = [typed.label(call.at.text), receiver]
        return self.invoke(call, owner, opcodes.CALL_METHOD, operands, receiver is self.this)

    def member_function_owner(self, call: s.Call, type: Type) -> Type:
        at = call.at
        owner = WRONG if type is WRONG else self.resolver.function_owner(type, at.key, at)
        if owner is None:
            self.report_unknown_function(call, type)
        elif owner is not WRONG and owner.script.functions[at.key].modifiers & s.GLOBAL:
            message = f"'{at.text}' is global, so it cannot be called on an object"
            self.wrong(at, "not-global", message, f"Write {owner.name}.{at.text}(...)")
            return WRONG
        return owner or WRONG

    def unknown_function(self, call: s.Call, type: Type) -> Node:
        self.report_unknown_function(call, type)
        return self.abandon(call)

    def report_unknown_function(self, call: s.Call, type: Type) -> None:
        at = call.at
        scripts = self.resolver.lineage(type, at)
        if call.target is None:
            imported = [self.resolver.imported(name, type, name) for name in type.script.imports]
            scripts = scripts + [script for script in imported if script is not None]
        known = [function.at.text for script in scripts for function in script.script.functions.values()]
        hint = "If it comes from a script extender or another mod, put their sources earlier among the imports."
        self.reporter.unknown(at, "unknown-function", f"{type.name} has no function '{at.text}'", known, hint)

    def abandon(self, call: s.Call) -> Node:
        """The call is wrong, but its arguments may have mistakes of their own."""
        for argument in call.arguments:
            self.expression(argument.value)
        return MISTAKE

    def invoke(self, call: s.Call, owner: Type, opcode: int, operands: list[Node], is_on_self: bool) -> Node:
        at = call.at
        function = owner.script.functions[at.key]
        self.require_access(function, owner, at, is_on_self)
        self.require_guards(function, at, is_on_self)
        written = self.match_arguments(call, function)
        if written is None:
            return self.abandon(call)
        # The name of an event is looked for in the argument before it or, if it comes first, in the receiver.
        subject = operands[1].type if opcode == opcodes.CALL_METHOD else self.own
        for index, parameter in enumerate(function.parameters):
            argument = written[index]
            if argument is None:
                operands.append(_default(parameter))
                continue
            value = self.expression(argument)
            kind = parameter.type.at
            if kind.kind == t.BUILTIN_TYPE and kind.key.endswith("name") and not parameter.type.is_array:
                operands.append(self.checked_name(kind.key, argument, value, subject))
            else:
                wanted = self.resolver.resolve(parameter.type, owner, at)
                operands.append(self.argument(value, wanted, argument.at, parameter, function))
            subject = value.type
        returns = VOID if function.returns is None else self.resolver.resolve(function.returns, owner, at)
        if self.dropped & (function.modifiers | owner.script.modifiers):
            return Atom(returns, typed.default_of(returns))
        return Operation(returns, opcode, operands, at.line)

    def argument(self, value: Node, wanted: Type, at: Token, parameter: s.Variable, function: s.Function) -> Node:
        if self.converts(value.type, wanted, at):
            return self.cast(value, wanted, at)
        message = f"the argument '{parameter.at.text}' must be {wanted.shown()}, not {value.type.shown()}"
        advice = f" To convert it, write 'as {wanted.shown()}' after it." if self.casts(value.type, wanted, at) else ""
        return self.wrong(at, "type-mismatch", message, _expected(function) + advice)

    def match_arguments(self, call: s.Call, function: s.Function) -> list[s.Expression | None] | None:
        """The argument for each parameter, or None where its default serves. None after a mistake."""
        parameters = function.parameters
        written: list[s.Expression | None] = [None] * len(parameters)
        has_named = False
        for position, argument in enumerate(call.arguments):
            name = argument.name
            index = position
            problem = ""
            if name is not None:
                has_named = True
                index = 0
                while index < len(parameters) and parameters[index].at.key != name.key:
                    index += 1
                if index == len(parameters):
                    problem = f"'{call.at.text}' has no parameter called '{name.text}'"
            elif index >= len(parameters):
                problem = f"too many arguments: '{call.at.text}' takes {len(parameters)}"
            elif has_named:
                problem = "an argument without a name comes after one with a name"
            if not problem and written[index] is not None:
                problem = f"the argument '{parameters[index].at.text}' is given twice"
            if problem:
                self.wrong(name or argument.value.at, "bad-arguments", problem, _expected(function))
                return None
            written[index] = argument.value
        for index, parameter in enumerate(parameters):
            if written[index] is None and parameter.value is None:
                message = f"'{call.at.text}' needs an argument for '{parameter.at.text}'"
                self.wrong(call.at, "bad-arguments", message, _expected(function))
                return None
        return written

    def checked_name(self, kind: str, argument: s.Expression, value: Node, subject: Type) -> Node:
        """A string that names an event or a member of `subject`, and that the compiler verifies."""
        at = argument.at
        if value.type is WRONG or subject is WRONG:
            return MISTAKE
        if not isinstance(argument, s.Literal) or value.type is not STRING:
            return self.wrong(at, "bad-arguments", "this name must be written out, in quotes")
        name = Token(t.NAME, at.text, at.text.lower(), at.line, at.column)
        if kind == "structvarname":
            record = subject.inner() if subject.kind == typed.ARRAY else subject
            if name.key not in record.members:
                known = [member.at.text for member in record.members.values()]
                self.reporter.unknown(name, "unknown-member", f"{record.shown()} has no member '{at.text}'", known)
                return MISTAKE
            return value
        is_custom = kind == "customeventname"
        known = []
        for owner in self.resolver.lineage(subject, at) if subject.kind == typed.SCRIPT else []:
            script = owner.script
            if owner is WRONG:
                return MISTAKE
            if is_custom and name.key in script.custom_events:
                return Atom(STRING, Value(model.TAG_STRING, f"{script.at.key}_{at.text}"))
            if not is_custom and name.key in script.functions and script.functions[name.key].is_event:
                return value
            known += event_names(script, is_custom)
        message = f"{subject.shown()} has no {'custom event' if is_custom else 'event'} '{at.text}'"
        self.reporter.unknown(name, "unknown-event", message, known, "Cast the sender to the script that declares it.")
        return MISTAKE

    def array_call(self, call: s.Call, array: Node) -> Node:
        at = call.at
        function = _ARRAY.functions.get(at.key)
        if function is None:
            usable = [f for f in _ARRAY.functions.values() if _ARRAY_OPCODES[f.at.key] < self.dialect.layout.opcodes]
            names = [candidate.at.text for candidate in usable]
            hint = f"An array has Length, {', '.join(names)}."
            if at.kind == t.LENGTH:
                names, hint = [], "Length takes no brackets."
            self.reporter.unknown(at, "unknown-function", f"an array has no function '{at.text}'", names, hint)
            return self.abandon(call)
        opcode = _ARRAY_OPCODES[at.key]
        if opcode >= self.dialect.layout.opcodes:
            later = FALLOUT_4 if opcode < FALLOUT_4.layout.opcodes else STARFIELD
            message = f"an array has no function '{at.text}' in {self.dialect.title}"
            self.wrong(at, "later-game", message, needs(later, self.dialect))
            return self.abandon(call)
        written = self.match_arguments(call, function)
        if written is None:
            return self.abandon(call)
        element = wanted = array.type.inner()
        operands = [array]
        for index, parameter in enumerate(function.parameters):
            argument = written[index]
            kind = parameter.type.at.key
            if argument is None:
                operands.append(_default(parameter))
            elif kind == "structvarname":
                operands.append(self.checked_name(kind, argument, self.expression(argument), element))
                member = None if operands[-1] is MISTAKE else element.members[argument.at.text.lower()]
                wanted = WRONG if member is None else self.resolver.resolve(member.type, element.inner(), at)
            else:
                type = typed.INT if kind == "int" else wanted
                operands.append(self.argument(self.expression(argument), type, argument.at, parameter, function))
        returns = VOID if function.returns is None else array.type if function.returns.is_array else typed.INT
        return Operation(returns, opcode, operands, at.line)

    def note_state(self, call: s.Call) -> None:
        if call.at.key == "getstate":
            self.reads_state = True
        if call.at.key != "gotostate" or not call.arguments:
            return
        name = call.arguments[0].value
        if isinstance(name, s.Literal) and name.value.tag == model.TAG_STRING and name.value.text:
            self.entered_states.append(name.at)


def event_names(script: s.Script, custom: bool) -> list[str]:
    if custom:
        return [event.at.text for event in script.custom_events.values()]
    return [function.at.text for function in script.functions.values() if function.is_event]


def _expected(function: s.Function) -> str:
    return f"It is declared as: {signature(function)}"


def _default(parameter: s.Variable) -> Node:
    assert parameter.value is not None
    value = parameter.value.value
    return Atom(typed.type_of(value), value)
