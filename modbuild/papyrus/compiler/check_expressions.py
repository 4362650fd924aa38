"""The layer of the body checker that gives each expression its type."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler import typed
from modbuild.papyrus.compiler.check_calls import CallChecker
from modbuild.papyrus.compiler.dialects import FALLOUT_4, needs
from modbuild.papyrus.compiler.scope import READ, WRITE
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.compiler.typed import BOOL, FLOAT, INT, MISTAKE, STRING, VOID, WRONG, Atom, Node, Operation
from modbuild.papyrus.pex import model, opcodes

MAX_ARRAY_SIZE: Final = 128

_COMPARISONS: Final = {
    t.EQUAL: opcodes.CMP_EQ,
    t.NOT_EQUAL: opcodes.CMP_EQ,
    t.LESS: opcodes.CMP_LT,
    t.LESS_EQUAL: opcodes.CMP_LE,
    t.GREATER: opcodes.CMP_GT,
    t.GREATER_EQUAL: opcodes.CMP_GE,
}
_ON_INTS: Final = {
    t.PLUS: opcodes.IADD,
    t.MINUS: opcodes.ISUB,
    t.TIMES: opcodes.IMUL,
    t.DIVIDE: opcodes.IDIV,
    t.MODULO: opcodes.IMOD,
}
_ON_FLOATS: Final = {t.PLUS: opcodes.FADD, t.MINUS: opcodes.FSUB, t.TIMES: opcodes.FMUL, t.DIVIDE: opcodes.FDIV}


class ExpressionChecker(CallChecker):
    def expression(self, node: s.Expression) -> Node:
        """An expression whose value is used."""
        if isinstance(node, s.Literal):
            return Atom(typed.type_of(node.value), node.value)
        if isinstance(node, s.Call):
            value = self.call(node)
            is_instruction = isinstance(value, Operation) and opcodes.DESTINATION[value.opcode] < 0
            if value.type is VOID and (is_instruction or not self.dialect.void_is_none):
                return self.wrong(node.at, "no-value", f"'{node.at.text}' returns nothing, so it has no value to use")
            return value
        if isinstance(node, s.Binary):
            return self.binary(node)
        if isinstance(node, s.Cast):
            return self.explicit_cast(node)
        if isinstance(node, s.Unary):
            return self.unary(node)
        if isinstance(node, s.New):
            return self.new(node)
        return self.place(node, READ)

    def place(self, node: s.Expression, access: int) -> Node:
        """Something that holds a value, and may be assigned."""
        if isinstance(node, s.Name):
            return self.variable(node.at, access) or self.undefined(node.at)
        if isinstance(node, s.Member):
            return self.member(node, access)
        if isinstance(node, s.Index):
            return self.element(node, access)
        if isinstance(node, s.Unreadable):
            return MISTAKE
        self.expression(node)
        return self.wrong(node.at, "read-only", "only a variable, a property or an element can be assigned")

    def member(self, node: s.Member, access: int) -> Node:
        at = node.at
        holder = node.target
        if isinstance(holder, s.Name):
            target = self.variable(holder.at, READ) or self.not_an_object(holder.at, at)
        else:
            target = self.expression(holder)
        type = target.type
        if type is WRONG:
            return MISTAKE
        if type.kind == typed.ARRAY and at.kind == t.LENGTH:
            if access & WRITE:
                return self.read_only(at, "the length of an array")
            return Operation(INT, opcodes.ARRAY_LENGTH, [target], at.line)
        known: list[str] = ["Length"] if type.kind == typed.ARRAY else []
        hint = ""
        if type.kind == typed.SCRIPT:
            owner = self.resolver.property_owner(type, at.key, at)
            if owner is not None:
                return self.property(owner, at, target, access)
            for script in self.resolver.lineage(type, at):
                known += [member.at.text for member in script.script.properties.values()]
            hint = "Only properties can be reached through a dot. A script's variables are private."
            if self.resolver.function_owner(type, at.key, at) is not None:
                known, hint = [], f"It is a function. Call it: {at.text}()"
        elif type.kind == typed.STRUCT:
            field = type.members.get(at.key)
            if field is not None:
                if access & WRITE and field.modifiers & s.CONST:
                    return self.read_only(at, "Const")
                held = self.resolver.resolve(field.type, type.inner(), at)
                return Operation(held, opcodes.STRUCT_GET, [target, typed.label(field.at.text)], at.line)
            known = [field.at.text for field in type.members.values()]
        what = "member" if type.kind == typed.STRUCT else "property"
        self.reporter.unknown(at, "unknown-member", f"{type.shown()} has no {what} '{at.text}'", known, hint)
        return MISTAKE

    def not_an_object(self, name: Token, member: Token) -> Node:
        if self.resolver.script(name, self.own, name) is None:
            return self.undefined(name)
        message = f"'{name.text}' is a script, not an object, so it has no '{member.text}' to use"
        hint = f"Declare a property of type {name.text} and use that. To call a global function, add ()."
        return self.wrong(name, "undefined-name", message, hint)

    def element(self, node: s.Index, access: int) -> Node:
        array = self.expression(node.target)
        index = self.convert(self.expression(node.index), INT, node.index.at, "an index")
        if array.type is WRONG:
            return MISTAKE
        if array.type.kind != typed.ARRAY:
            return self.wrong(node.at, "bad-operands", f"{array.type.shown()} is not an array, so it has no elements")
        if access == READ | WRITE and not self.dialect.growing_arrays:
            hint = "Write a[i] = a[i] + 1. " + needs(FALLOUT_4, self.dialect)
            return self.wrong(node.at, "later-game", "an element cannot take an assignment such as +=", hint)
        return Operation(array.type.inner(), opcodes.ARRAY_GET, [array, index], node.at.line)

    def binary(self, node: s.Binary) -> Node:
        at = node.at
        left = self.expression(node.left)
        right = self.expression(node.right)
        if at.kind == t.AND or at.kind == t.OR:
            return typed.Logical(opcodes.JMPF if at.kind == t.AND else opcodes.JMPT, left, right, at.line)
        return self.arithmetic(at.kind, left, right, at) if at.kind >= t.PLUS else self.comparison(left, right, at)

    def arithmetic(self, operator: int, left: Node, right: Node, at: Token) -> Node:
        a, b = left.type, right.type
        if a is WRONG or b is WRONG:
            return MISTAKE
        if operator == t.PLUS and (a is STRING or b is STRING):
            type, opcode = STRING, opcodes.STRCAT
        elif a is INT and b is INT:
            type, opcode = INT, _ON_INTS[operator]
        elif (a is INT or a is FLOAT) and (b is INT or b is FLOAT) and operator != t.MODULO:
            type, opcode = FLOAT, _ON_FLOATS[operator]
        else:
            hint = "It takes two Ints." if operator == t.MODULO else "It takes numbers. Convert with 'as Int'."
            return self.wrong(at, "bad-operands", f"'{at.text}' cannot be used on {a.shown()} and {b.shown()}", hint)
        return Operation(type, opcode, [self.cast(left, type, at), self.cast(right, type, at)], at.line)

    def comparison(self, left: Node, right: Node, at: Token) -> Node:
        a, b = left.type, right.type
        if a is WRONG or b is WRONG:
            return MISTAKE
        if self.converts(b, a, at):
            type = a
        elif self.converts(a, b, at):
            type = b
        else:
            return self.wrong(at, "bad-operands", f"{a.shown()} cannot be compared with {b.shown()}")
        opcode = _COMPARISONS[at.kind]
        if opcode != opcodes.CMP_EQ and not (type is INT or type is FLOAT or type is STRING or type is BOOL):
            message = f"'{at.text}' cannot be used on {a.shown()} and {b.shown()}"
            return self.wrong(at, "bad-operands", message, "Only numbers and strings have an order.")
        result = Operation(BOOL, opcode, [self.cast(left, type, at), self.cast(right, type, at)], at.line)
        result.is_negated = at.kind == t.NOT_EQUAL
        return result

    def unary(self, node: s.Unary) -> Node:
        at = node.at
        operand = self.expression(node.operand)
        type = operand.type
        if at.kind == t.NOT:
            return Operation(BOOL, opcodes.NOT, [operand], at.line)
        if type is INT or type is FLOAT:
            return Operation(type, opcodes.INEG if type is INT else opcodes.FNEG, [operand], at.line)
        return MISTAKE if type is WRONG else self.wrong(at, "bad-operands", f"'-' cannot be used on {type.shown()}")

    def explicit_cast(self, node: s.Cast) -> Node:
        at = node.at
        operand = self.expression(node.operand)
        target = self.resolver.own_type(node.type)
        if at.kind == t.IS:
            tag = model.TAG_TYPE if target.kind == typed.ARRAY and self.dialect.layout.guards else model.TAG_NAME
            return Operation(BOOL, opcodes.IS, [operand, Atom(VOID, model.Value(tag, target.name))], at.line)
        source = operand.type
        if self.casts(source, target, at):
            return Operation(target, opcodes.CAST, [operand], at.line)
        hint = ""
        if source.kind == typed.SCRIPT and target.kind == typed.SCRIPT:
            hint = "Neither extends the other. If one object has both scripts, cast to a shared ancestor first."
        elif source.kind == typed.ARRAY and target.kind == typed.ARRAY and not self.dialect.growing_arrays:
            hint = needs(FALLOUT_4, self.dialect)
        return self.wrong(at, "bad-cast", f"{source.shown()} cannot be cast to {target.shown()}", hint)

    def new(self, node: s.New) -> Node:
        at = node.at
        type = self.resolver.own_type(node.type)
        size = node.size
        if size is None:
            if type.kind == typed.STRUCT or type is WRONG:
                return Operation(type, opcodes.STRUCT_CREATE, [], at.line)
            message = f"'new' makes arrays and structs, and {type.shown()} is not a struct"
            return self.wrong(at, "bad-new", message, f"For an array, write new {type.shown()}[10].")
        count = self.convert(self.expression(size), INT, size.at, "the size of an array")
        if isinstance(size, s.Literal):
            if count.type is INT and not 0 <= size.value.integer <= MAX_ARRAY_SIZE:
                self.wrong(size.at, "bad-new", f"a new array has at most {MAX_ARRAY_SIZE} elements, and at least 0")
        elif not self.dialect.growing_arrays and count.type is INT:
            message = "the size of a new array must be written as a number"
            self.wrong(size.at, "later-game", message, needs(FALLOUT_4, self.dialect))
        return Operation(self.resolver.array_of(type), opcodes.ARRAY_CREATE, [count], at.line)
