"""The top layer of the body checker: blocks, their locals and their statements."""
# Hot: compiled with mypyc.

from modbuild.papyrus.compiler import lints, typed
from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler.check_expressions import ExpressionChecker
from modbuild.papyrus.compiler.resolver import Resolver
from modbuild.papyrus.compiler.scope import READ, WRITE, Local
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.compiler.typed import MISTAKE, NONE, VOID, WRONG, Atom, Node, Type
from modbuild.papyrus.pex import model, opcodes
from modbuild.papyrus.pex.model import Slot, Value


class BodyChecker(ExpressionChecker):
    def __init__(self, resolver: Resolver, dropped: int) -> None:
        super().__init__(resolver)
        self.dropped_in_script = dropped & ~resolver.own.script.modifiers
        self.mangled = 0
        self.function = s.Function(resolver.own.script.at, None, False)
        self.returns = VOID
        self.slots: list[Slot] = []
        """The locals of the function that was checked last."""

    def body(self, function: s.Function, parameters: list[Type], returns: Type) -> list[typed.Statement]:
        self.function = function
        self.returns = returns
        self.is_global = function.modifiers & s.GLOBAL != 0
        self.dropped = self.dropped_in_script & ~function.modifiers
        self.held_guards = [guard.key for guard in function.guards]
        self.locals = {}
        self.slots = []
        self.claims = {}
        for index, parameter in enumerate(function.parameters):
            at = parameter.at
            # The games' own scripts do this, and one of Starfield's compiles only if the name means the property.
            if at.key in self.own.script.properties and not self.is_global:
                lints.warn_of_hidden_parameter(at, function, self.reporter)
            else:
                self.declare(at, Atom(parameters[index], model.name_value(at.text)), False)
        statements = self.block(function.body)
        lints.check_flow(function, self.reporter)
        return statements

    def declare(self, at: Token, atom: Atom, is_const: bool) -> None:
        earlier = self.locals.get(at.key)
        script = self.own.script
        member = None if self.is_global else script.variables.get(at.key) or script.properties.get(at.key)
        if earlier is not None:
            message = f"'{at.text}' is already declared on line {earlier.at.line}"
            self.reporter.error(at, "duplicate", message, "Rename it, or leave out the type to assign to that one.")
        elif member is not None:
            message = f"'{at.text}' is already a variable or property of the script, on line {member.at.line}"
            self.reporter.error(at, "duplicate", message, "Rename it, or leave out the type to assign to that one.")
        elif not self.is_global:
            lints.warn_if_hiding(at, self.resolver)
        self.locals[at.key] = Local(at, atom, is_const)

    def block(self, statements: list[s.Statement]) -> list[typed.Statement]:
        # A block claims its names before any block inside it does, even one that comes earlier.
        for statement in statements:
            if isinstance(statement, s.Define) and statement.at.key not in self.claims:
                self.claims[statement.at.key] = statement
        visible = len(self.locals)
        checked: list[typed.Statement] = []
        for statement in statements:
            result = self.statement(statement)
            if result is not None:
                checked.append(result)
        while len(self.locals) > visible:
            local = self.locals.popitem()[1]
            if not local.is_read:
                lints.warn_of_unused_local(local.at, self.function, self.reporter)
        return checked

    def statement(self, node: s.Statement) -> typed.Statement | None:
        line = node.at.line
        if isinstance(node, s.Evaluate):
            value = node.value
            lints.warn_if_comparison(value, self.reporter)
            return typed.Evaluate(line, self.call(value) if isinstance(value, s.Call) else self.expression(value))
        if isinstance(node, s.Assign):
            return self.assignment(node)
        if isinstance(node, s.If):
            return typed.If(line, [self.branch(branch) for branch in node.branches])
        if isinstance(node, s.Define):
            return self.definition(node)
        if isinstance(node, s.Return):
            return typed.Return(line, self.returned(node))
        if isinstance(node, s.While):
            return typed.While(line, self.expression(node.condition), self.block(node.body))
        assert isinstance(node, s.Lock)
        return typed.Lock(line, self.guards(node.guards), self.guarded(node.guards, node.body), node.end.line)

    def definition(self, node: s.Define) -> typed.Statement | None:
        at = node.at
        type = self.resolver.own_type(node.type)
        name = at.text
        if self.claims[at.key] is not node:
            name = f"::mangled_{at.key}_{self.mangled}"
            self.mangled += 1
        self.slots.append(Slot(name, type.name))
        atom = Atom(type, model.name_value(name))
        value: Node | None = None
        if node.value is not None:
            value = self.convert(self.expression(node.value), type, node.value.at, "the value of '{}'", at.text)
        elif node.is_const:
            self.wrong(at, "bad-const", f"'{at.text}' is Const, so it needs a value")
        elif self.dialect.resets_locals:
            default = typed.default_of(type)
            value = self.cast(Atom(typed.type_of(default), default), type, at)
        self.declare(at, atom, node.is_const)
        return None if value is None else typed.Store(at.line, atom, value)

    def assignment(self, node: s.Assign) -> typed.Statement:
        operator = node.operator
        is_plain = operator.kind == t.ASSIGN
        place = self.place(node.target, WRITE if is_plain else READ | WRITE)
        value = self.expression(node.value)
        if not is_plain:
            # As in the official compiler, whatever leads to the place is evaluated twice.
            value = self.arithmetic(operator.kind - t.PLUS_ASSIGN + t.PLUS, place, value, operator)
        role = "the element" if isinstance(node.target, s.Index) else "the value of '{}'"
        return typed.Store(node.at.line, place, self.convert(value, place.type, operator, role, node.target.at.text))

    def returned(self, node: s.Return) -> Node:
        value = node.value
        name = self.function.at.text
        if value is None:
            if self.returns is not VOID:
                message = f"'{name}' returns {self.returns.shown()}, but this Return has no value"
                if not self.converts(NONE, self.returns, node.at):
                    return self.wrong(node.at, "type-mismatch", message, "Write the value after it.")
                self.reporter.warning(node.at, "missing-return", message, "Write the value after it.")
            return Atom(NONE, model.NONE_VALUE)
        if self.returns is not VOID:
            return self.convert(self.expression(value), self.returns, value.at, "what '{}' returns", name)
        result = self.call(value) if isinstance(value, s.Call) else self.expression(value)
        if result.type is VOID or result.type is NONE or result.type is WRONG:
            return result
        hint = f"Write Return by itself, or declare it as: {result.type.shown()} Function {name}(...)"
        self.wrong(value.at, "type-mismatch", f"'{name}' has no return type, so it cannot return a value", hint)
        return MISTAKE

    def branch(self, node: s.Branch) -> typed.Branch:
        condition: Node | None = None
        line = node.at.line
        guards = self.guards(node.guards)
        if node.condition is not None:
            condition = self.expression(node.condition)
        elif guards:
            condition = typed.Operation(typed.BOOL, opcodes.TRY_LOCK_GUARDS, [Atom(VOID, g) for g in guards], line)
        return typed.Branch(line, condition, self.guarded(node.guards, node.body), guards, node.end.line)

    def guards(self, names: list[Token]) -> list[Value]:
        for name in names:
            if self.is_global:
                self.wrong(name, "no-self", "a global function runs on no object, so it cannot lock a guard")
            self.check_guard(name)
        return [model.name_value(name.text) for name in names]

    def guarded(self, guards: list[Token], statements: list[s.Statement]) -> list[typed.Statement]:
        if not guards:
            return self.block(statements)
        held = self.held_guards
        self.held_guards = held + [guard.key for guard in guards]
        checked = self.block(statements)
        self.held_guards = held
        return checked
