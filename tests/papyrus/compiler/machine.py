"""A small .pex interpreter: enough of the game's machine to run a script's own functions and note its other calls."""

import math
import operator
import struct

from modbuild.papyrus.pex import model, opcodes

DEFAULTS = {"Int": 0, "Float": 0.0, "Bool": False, "String": ""}


def wrap(number):
    return (number + 2**31) % 2**32 - 2**31


def single(real):
    try:
        return struct.unpack("f", struct.pack("f", real))[0]
    except OverflowError:
        return math.copysign(math.inf, real)


def divide(a, b):
    return int(a / b) if b else 0


def cast(value, type):
    if type == "Bool":
        return bool(value)
    if type == "String":
        return f"{value:.6f}" if isinstance(value, float) else str(value)
    if type == "Float":
        return single(float(value))
    if type == "Int":
        return int(value) if abs(value) < 2**31 else -(2**31)
    return value


PURE = {
    "IAdd": lambda a, b: wrap(a + b),
    "ISubtract": lambda a, b: wrap(a - b),
    "IMultiply": lambda a, b: wrap(a * b),
    "IDivide": lambda a, b: wrap(divide(a, b)),
    "IMod": lambda a, b: wrap(a - divide(a, b) * b) if b else 0,
    "INegate": lambda a: wrap(-a),
    "FAdd": lambda a, b: single(a + b),
    "FSubtract": lambda a, b: single(a - b),
    "FMultiply": lambda a, b: single(a * b),
    "FDivide": lambda a, b: single(a / b) if b else 0.0,
    "FNegate": operator.neg,
    "Not": operator.not_,
    "Assign": lambda a: a,
    "StrCat": operator.add,
    "CompareEQ": operator.eq,
    "CompareLT": operator.lt,
    "CompareLTE": operator.le,
    "CompareGT": operator.gt,
    "CompareGTE": operator.ge,
    "ArrayCreate": lambda size: [0] * size,
    "ArrayLength": len,
    "ArrayGetElement": lambda array, index: array[index] if 0 <= index < len(array) else 0,
}


def constant(value):
    by_tag = {model.TAG_INT: value.integer, model.TAG_FLOAT: value.real, model.TAG_STRING: value.text}
    return bool(value.integer) if value.tag == model.TAG_BOOL else by_tag.get(value.tag)


class Machine:
    """One object. Arrays hold Ints. A global function is noted in `calls`, and returns its first argument."""

    def __init__(self, script):
        self.functions = {function.name: function for function in script.states[0].functions}
        self.properties = {member.name: member for member in script.properties}
        self.types = {variable.name: variable.type for variable in script.variables}
        self.variables = {v.name: constant(v.value) if v.value.tag else DEFAULTS.get(v.type) for v in script.variables}
        self.calls = []

    def call(self, name, *arguments):
        return self.run(self.functions[name], arguments)

    def run(self, function, arguments):
        slots = function.parameters + function.locals
        types = self.types | {slot.name: slot.type for slot in slots}
        frame = {slot.name: DEFAULTS.get(slot.type) for slot in slots}
        frame.update(zip((slot.name for slot in function.parameters), arguments, strict=True))

        def read(operand):
            if operand.tag != model.TAG_NAME:
                return constant(operand)
            return frame[operand.text] if operand.text in frame else self.variables[operand.text]

        def write(operand, value):
            wanted = DEFAULTS.get(types[operand.text])
            assert wanted is None or type(value) is type(wanted), f"{operand.text} cannot hold {value!r}"
            (frame if operand.text in frame else self.variables)[operand.text] = value

        at = 0
        while at < len(function.code):
            name, operands = opcodes.NAMES[function.code[at].opcode], function.code[at].operands
            distance = 1
            if name in PURE:
                write(operands[0], PURE[name](*map(read, operands[1:])))
            elif name == "Cast":
                write(operands[0], cast(read(operands[1]), types[operands[0].text]))
            elif name.startswith("Jump"):
                if name == "Jump" or bool(read(operands[0])) == (name == "JumpT"):
                    distance = read(operands[-1])
            elif name == "CallStatic":
                self.calls.append((operands[1].text, *map(read, operands[3:])))
                write(operands[2], read(operands[3]))
            elif name == "CallMethod":
                write(operands[2], self.call(operands[0].text, *map(read, operands[3:])))
            elif name == "PropGet":
                write(operands[2], self.run(self.properties[operands[0].text].getter, ()))
            elif name == "PropSet":
                self.run(self.properties[operands[0].text].setter, [read(operands[2])])
            elif name == "ArraySetElement":
                array, index, value = map(read, operands)
                if 0 <= index < len(array):
                    array[index] = value
            else:
                assert name == "Return", name
                return read(operands[0])
            at += distance
        return None
