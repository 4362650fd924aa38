"""Random programs that are well typed, always end, and have side effects wherever an optimizer could trip on them."""

PRELUDE = """ScriptName Test
Int count = 1
Float ratio = 0.5
Bool ready
String story
Int Property Tally
    Int Function Get()
        count += 1
        Return Log.Number(count)
    EndFunction
    Function Set(Int value)
        count = Log.Number(value)
    EndFunction
EndProperty
Int Function Bump(Int by = 2)
    count += by
    ratio += 1
    Return count
EndFunction
Bool Function Flip()
    ready = !Log.Truth(ready)
    Return ready
EndFunction
String Function Run(Int n, Float x, Bool b)
String s
Int[] list = new Int[4]
"""
VARIABLES = {"Int": ["n", "count"], "Float": ["x", "ratio"], "Bool": ["b", "ready"], "String": ["s", "story"]}
LITERALS = {
    "Int": ["0", "1", "2", "7", "-1", "-7", "16777217", "2147483647", "0x80000000"],
    "Float": ["0.0", "0.1", "1.0", "2.5", "-2.5", "16777216.0", "3000000000.0"],
    "Bool": ["True", "False"],
    "String": ['""', '"a"', '"B"', '"0"'],
}
# `{Any}` is an expression of any type, and `{Number}` an Int or a Float.
FORMS = {
    "Int": [
        *(f"({{Int}} {sign} {{Int}})" for sign in "+-*/%"),
        *("(-({Int}))", "({Number} as Int)", "({Bool} as Int)", "Log.Number({Int})", "Bump({Int})", "Bump()"),
        *("Tally", "list[{Int} % 4]", "list.Length"),
    ],
    "Float": [
        *(f"({{Float}} {sign} {{Number}})" for sign in "+-*/"),
        *("({Int} * {Float})", "(-({Float}))", "({Number} as Float)", "({Bool} as Float)", "Log.Real({Number})"),
    ],
    "Bool": [
        *(f"({{Number}} {sign} {{Number}})" for sign in ("==", "!=", "<", "<=", ">", ">=")),
        *("({Any} && {Any})", "({Any} || {Any})", "({Bool} && {Bool})", "({Bool} || {Bool})", "(!{Any})"),
        *("({Bool} != {Any})", "({String} == {Any})", "({Any} as Bool)", "Log.Truth({Any})", "Flip()"),
    ],
    "String": ["({String} + {Any})", "({Any} + {String})", "({Any} as String)", "Log.Text({Any})"],
}
CHOICES = {"Any": list(FORMS), "Number": ["Int", "Float"]}


class Program:
    def __init__(self, random):
        self.random = random
        self.loops = 0
        self.text = PRELUDE + self.block(2, 8) + 'Return s + n + " " + x + b + list[0] + list[3]\nEndFunction\n'

    def expression(self, type, depth):
        choose = self.random.choice
        type = choose(CHOICES.get(type, [type]))
        if depth == 0 or self.random.random() < 0.2:
            return f"({choose(LITERALS[type])})" if self.random.random() < 0.6 else choose(VARIABLES[type])
        parts = choose(FORMS[type]).replace("}", "{").split("{")
        return "".join(self.expression(part, depth - 1) if index % 2 else part for index, part in enumerate(parts))

    def block(self, depth, size):
        return "".join(self.statement(depth) + "\n" for _ in range(size))

    def statement(self, depth):
        choose = self.random.choice
        kind = choose(["assign"] * 5 + ["logic", "update", "store", "call"] + ["if", "while"] * (depth > 0))
        if kind == "assign":
            type = choose(list(VARIABLES))
            return f"{choose(VARIABLES[type])} = {self.expression('Number' if type == 'Float' else type, 3)}"
        if kind == "logic":
            right = choose(["Flip()", "ready", "b", "!Tally"])
            return f"{choose(VARIABLES['Bool'])} = {self.expression('Any', 1)} {choose(['&&', '||'])} {right}"
        if kind == "update":
            return f"{choose(['n', 'count', 'Tally', 'x'])} {choose('+-*/')}= {self.expression('Int', 2)}"
        if kind == "store":
            place = choose(["Tally", f"list[{self.expression('Int', 1)} % 4]"])
            return f"{place} = {self.expression('Int', 2)}"
        if kind == "call":
            return f"Log.Mix(second = {self.expression('Int', 2)}, first = {self.expression('Number', 2)})"
        first, second = self.expression("Any", 2), self.expression("Any", 2)
        if kind == "if":
            arms = [self.block(depth - 1, 2) for _ in range(3)]
            return f"If {first}\n{arms[0]}ElseIf {second}\n{arms[1]}Else\n{arms[2]}EndIf"
        self.loops += 1
        counter = f"i{self.loops}"
        return f"Int {counter} = 0\nWhile {counter} < 2 && {first}\n{counter} += 1\n{self.block(depth - 1, 2)}EndWhile"
