"""Hints for what people bring from other languages. None of these words is reserved, so they serve only on errors."""

from itertools import pairwise

from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler.tokens import Token

_LOOP = "The only loop is While ... EndWhile."

VALUES = {
    **dict.fromkeys(("null", "nil", "nullptr"), "Write None."),
    **dict.fromkeys(("break", "continue"), "Papyrus has no such statement. Put the test in the While's condition."),
    "this": "Write Self.",
    "super": "Write Parent.",
    "endfor": _LOOP,
}
TYPES = {
    "void": "A function that returns nothing has no type before it.",
    "boolean": "Write Bool.",
    "integer": "Write Int.",
    "double": "Write Float.",
}

_STARTS = {"for": _LOOP, "foreach": _LOOP, "elif": "Write ElseIf.", "elsif": "Write ElseIf."}
_WORDS = {"and": "Write && for 'and'.", "or": "Write || for 'or'.", "then": "Leave it out.", "do": "Leave it out."}
_PAIRS = {
    "+ +": "Write += 1.",
    "- -": "Write -= 1.",
    "< >": "Write != for 'is not'.",
    "= >": "Write >=.",
    "= <": "Write <=.",
}


def syntax_hint(tokens: list[Token], start: int, at: int) -> str:
    """For the line that begins at `start` and could not be read at `at`, or ""."""
    token = tokens[at]
    if at > start and (hint := _STARTS.get(tokens[start].key) or _WORDS.get(token.key)):
        return hint
    if at > start and tokens[at - 1].key == "not":
        return "Write ! for 'not'."
    near = tokens[max(at - 2, start) : at + 2]
    for first, second in pairwise(near):
        if {first.kind, second.kind} == {t.DOT, t.INTEGER}:
            return "A number needs a digit on each side of its point, as in 0.5 and 5.0."
        if min(first.kind, second.kind) >= t.OPEN and (hint := _PAIRS.get(f"{first.text} {second.text}")):
            return hint
    return ""
