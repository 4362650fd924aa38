"""What the compiler adds to each script of a game that has no root script to inherit it from."""

from modbuild.papyrus.pex import opcodes
from modbuild.papyrus.pex.model import Function, Instruction, Slot, name_value


def _instruction(opcode: int, *names: str) -> Instruction:
    return Instruction(opcode, [name_value(name) for name in names], 0)


def _get_state() -> Function:
    function = Function("GetState", "String", "Function that returns the current state")
    function.code = [_instruction(opcodes.RETURN, "::State")]
    return function


def _goto_state() -> Function:
    function = Function("GotoState", "None", "Function that switches this object to the specified state")
    function.parameters = [Slot("newState", "String")]
    function.locals = [Slot("::NoneVar", "None")]
    function.code = [
        _instruction(opcodes.CALL_METHOD, "onEndState", "self", "::NoneVar"),
        _instruction(opcodes.ASSIGN, "::State", "newState"),
        _instruction(opcodes.CALL_METHOD, "onBeginState", "self", "::NoneVar"),
    ]
    return function


STATE_FUNCTIONS = [_get_state(), _goto_state()]
STATE_EVENTS = [
    Function("onBeginState", "None", "Event received when this state is switched to"),
    Function("onEndState", "None", "Event received when this state is switched away from"),
]
"""Only for a script that extends no other."""
