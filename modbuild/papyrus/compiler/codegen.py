"""The typed tree to instructions: those that the official compiler emits, its redundant copies and jumps included."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import typed
from modbuild.papyrus.compiler.dialects import Dialect
from modbuild.papyrus.compiler.optimizer import fold
from modbuild.papyrus.compiler.typed import BOOL, VOID, Atom, Conversion, Logical, Node, Operation, Type
from modbuild.papyrus.pex import model, opcodes
from modbuild.papyrus.pex.model import Function, Instruction, Slot, Value

_SETTERS: Final = {
    opcodes.PROP_GET: opcodes.PROP_SET,
    opcodes.ARRAY_GET: opcodes.ARRAY_SET,
    opcodes.STRUCT_GET: opcodes.STRUCT_SET,
}


class _Temporary(Value):
    def __init__(self, name: str, type: Type) -> None:
        super().__init__(model.TAG_NAME, name)
        self.type = type


class Generator:
    """Serves one script, through which the temporaries are numbered."""

    def __init__(self, dialect: Dialect, optimize: bool) -> None:
        self.optimize = optimize
        self.defers_casts = dialect.defers_casts
        self.void = model.name_value(dialect.void_local)
        self.temporaries = 0
        self.code: list[Instruction] = []
        self.slots: list[Slot] = []
        self.free: list[_Temporary] = []
        self.uses_void = False
        self.locks: list[list[Value]] = []
        self.own_names: set[str] = set()
        """The parameters and locals, which no other code can see. It is filled only when optimizing."""

    def generate(self, function: Function, body: list[typed.Statement]) -> None:
        """Fill in the function's code, and add the temporaries to its locals."""
        self.code = function.code
        self.slots = function.locals
        self.free = []
        self.uses_void = False
        if self.optimize:
            self.own_names = {slot.name for slot in function.parameters + function.locals}
        self.block(body)

    def emit(self, opcode: int, operands: list[Value], line: int) -> None:
        self.code.append(Instruction(opcode, operands, line))

    def jump(self, opcode: int, operands: list[Value], line: int) -> int:
        """A jump that `land` completes."""
        self.emit(opcode, operands, line)
        return len(self.code) - 1

    def land(self, jump: int) -> None:
        self.code[jump].operands.append(Value(model.TAG_INT, "", len(self.code) - jump))

    def temporary(self, type: Type) -> Value:
        if type is VOID:
            if not self.uses_void:
                self.uses_void = True
                self.slots.append(Slot(self.void.text, "None"))
            return self.void
        for index, candidate in enumerate(self.free):
            if candidate.type is type:
                return self.free.pop(index)
        created = _Temporary("::temp" + str(self.temporaries), type)
        self.temporaries += 1
        self.slots.append(Slot(created.text, type.name))
        return created

    def release(self, value: Value) -> None:
        if isinstance(value, _Temporary):
            self.free.append(value)

    def block(self, statements: list[typed.Statement]) -> None:
        for statement in statements:
            if isinstance(statement, typed.Evaluate):
                self.release(self.value(self.prepared(statement.value)))
            elif isinstance(statement, typed.Store):
                self.store(self.prepared(statement.place), self.prepared(statement.value), statement.line)
            elif isinstance(statement, typed.If):
                self.branches(statement.branches)
            elif isinstance(statement, typed.Return):
                self.leave(self.prepared(statement.value), statement.line)
            elif isinstance(statement, typed.While):
                start = len(self.code)
                skip = self.unless(statement.condition, statement.line)
                self.block(statement.body)
                self.emit(opcodes.JMP, [model.int_value(start - len(self.code))], self.code[-1].line)
                self.land(skip)
            elif isinstance(statement, typed.Lock):
                self.emit(opcodes.LOCK_GUARDS, statement.guards, statement.line)
                self.locked(statement.guards, statement.body, statement.end_line)

    def prepared(self, node: Node) -> Node:
        return fold(node) if self.optimize else node

    def unless(self, condition: Node, line: int) -> int:
        value = self.value(self.prepared(condition))
        self.release(value)
        return self.jump(opcodes.JMPF, [value], line)

    def branches(self, branches: list[typed.Branch]) -> None:
        exits: list[int] = []
        for branch in branches:
            if branch.condition is None:
                self.block(branch.body)
                continue
            skip = self.unless(branch.condition, branch.line)
            if branch.guards:
                self.locked(branch.guards, branch.body, branch.end_line)
            else:
                self.block(branch.body)
            exits.append(self.jump(opcodes.JMP, [], self.code[-1].line))
            self.land(skip)
        for jump in exits:
            self.land(jump)

    def locked(self, guards: list[Value], body: list[typed.Statement], end_line: int) -> None:
        self.locks.append(guards)
        self.block(body)
        self.emit(opcodes.UNLOCK_GUARDS, self.locks.pop(), end_line)

    def leave(self, node: Node, line: int) -> None:
        value = self.value(node)
        if self.locks and value.tag == model.TAG_NAME and isinstance(node, Atom):
            # The variable may be guarded, so it is read while the guards are still held.
            value = self.copy(value, node.type, line)
        for guards in reversed(self.locks):
            self.emit(opcodes.UNLOCK_GUARDS, guards, line)
        self.emit(opcodes.RETURN, [value], line)
        self.release(value)

    def copy(self, value: Value, type: Type, line: int) -> Value:
        self.release(value)
        copy = self.temporary(type)
        self.emit(opcodes.ASSIGN, [copy, value], line)
        return copy

    def store(self, place: Node, node: Node, line: int) -> None:
        if isinstance(place, Atom):
            if self.optimize and not isinstance(node, Atom) and self.can_write_early(place.value, node):
                self.value(node, place.value)
                return
            value = self.value(node)
            self.emit(opcodes.ASSIGN, [place.value, value], line)
        else:
            assert isinstance(place, Operation)
            value = self.value(node)
            if not self.optimize or isinstance(node, Atom):
                value = self.copy(value, place.type, line)
            operands = self.values(place.operands)
            self.emit(_SETTERS[place.opcode], [*operands, value], line)
            for operand in operands:
                self.release(operand)
        self.release(value)

    def can_write_early(self, target: Value, node: Node) -> bool:
        """`&&` and `||` write their result before the right side runs, and the right side must not see that."""
        return not isinstance(node, Logical) or not _may_read(node.right, target, target.text in self.own_names)

    def values(self, nodes: list[Node]) -> list[Value]:
        if not self.defers_casts:
            return [self.value(node) for node in nodes]
        values = [self.value(node.operand if isinstance(node, Conversion) else node) for node in nodes]
        for index, node in enumerate(nodes):
            if isinstance(node, Conversion):
                values[index] = self.convert(node, values[index], None)
        return values

    def convert(self, node: Conversion, value: Value, target: Value | None) -> Value:
        result = target or self.temporary(node.type)
        self.release(value)
        self.emit(opcodes.CAST, [result, value], node.line)
        return result

    def value(self, node: Node, target: Value | None = None) -> Value:
        """Emit the code for `node`, and return the operand that holds its result."""
        if isinstance(node, Atom):
            return node.value
        if isinstance(node, Operation):
            operands = self.values(node.operands)
            position = opcodes.DESTINATION[node.opcode]
            result = model.NONE_VALUE if position < 0 else target or self.temporary(node.type)
            for operand in operands:
                self.release(operand)
            if position >= 0:
                operands.insert(position, result)
            self.emit(node.opcode, operands, node.line)
            if node.is_negated:
                self.emit(opcodes.NOT, [result, result], node.line)
            return result
        if isinstance(node, Conversion):
            return self.convert(node, self.value(node.operand), target)
        assert isinstance(node, Logical)
        left = self.value(node.left)
        self.release(left)
        result = target or self.temporary(BOOL)
        self.emit(opcodes.CAST, [result, left], node.line)
        skip = self.jump(node.jump, [result], node.line)
        right = self.value(node.right)
        self.release(right)
        self.emit(opcodes.CAST, [result, right], node.line)
        self.land(skip)
        return result


def _may_read(node: Node, variable: Value, is_local: bool) -> bool:
    if isinstance(node, Atom):
        return node.value.tag == model.TAG_NAME and node.value.text == variable.text
    if isinstance(node, Logical):
        return _may_read(node.left, variable, is_local) or _may_read(node.right, variable, is_local)
    if isinstance(node, Conversion):
        return _may_read(node.operand, variable, is_local)
    assert isinstance(node, Operation)
    runs_other_code = opcodes.CALL_METHOD <= node.opcode <= opcodes.CALL_STATIC or node.opcode == opcodes.PROP_GET
    if runs_other_code and not is_local:
        return True
    return any(_may_read(operand, variable, is_local) for operand in node.operands)
