"""Tokens. Their kinds are plain integers, which mypyc compares without touching an object."""
# Hot: compiled with mypyc.

from typing import Final

END_OF_FILE: Final = 0
NEWLINE: Final = 1
INVALID: Final = 2
NAME: Final = 3
INTEGER: Final = 4
REAL: Final = 5
TEXT: Final = 6
DOC: Final = 7

OPEN: Final = 8
CLOSE: Final = 9
OPEN_INDEX: Final = 10
CLOSE_INDEX: Final = 11
COMMA: Final = 12
DOT: Final = 13
NOT: Final = 14

# The binary operators, loosest first.
OR: Final = 15
AND: Final = 16
EQUAL: Final = 17
NOT_EQUAL: Final = 18
LESS: Final = 19
LESS_EQUAL: Final = 20
GREATER: Final = 21
GREATER_EQUAL: Final = 22
PLUS: Final = 23
MINUS: Final = 24
TIMES: Final = 25
DIVIDE: Final = 26
MODULO: Final = 27

# The compound assignments are in the order of PLUS to MODULO.
ASSIGN: Final = 28
PLUS_ASSIGN: Final = 29
MINUS_ASSIGN: Final = 30
TIMES_ASSIGN: Final = 31
DIVIDE_ASSIGN: Final = 32
MODULO_ASSIGN: Final = 33

# All kinds from here on are keywords.
BUILTIN_TYPE: Final = 34
MODIFIER: Final = 35
AS: Final = 36
IS: Final = 37
NEW: Final = 38
LENGTH: Final = 39
NONE: Final = 40
TRUE: Final = 41
FALSE: Final = 42
RETURN: Final = 43
IF: Final = 44
WHILE: Final = 45
LOCK: Final = 46
TRY_LOCK: Final = 47

# These end a block.
ELSE: Final = 48
ELSE_IF: Final = 49
ELSE_TRY_LOCK: Final = 50
END_IF: Final = 51
END_WHILE: Final = 52
END_LOCK: Final = 53
END_TRY_LOCK: Final = 54
END_FUNCTION: Final = 55
END_EVENT: Final = 56
END_PROPERTY: Final = 57
END_STATE: Final = 58
END_STRUCT: Final = 59
END_GROUP: Final = 60

# These are found only in declarations.
SCRIPT_NAME: Final = 61
EXTENDS: Final = 62
IMPORT: Final = 63
FUNCTION: Final = 64
EVENT: Final = 65
PROPERTY: Final = 66
STATE: Final = 67
STRUCT: Final = 68
GROUP: Final = 69
CUSTOM_EVENT: Final = 70
GUARD: Final = 71


class Token:
    def __init__(self, kind: int, text: str, key: str, line: int, column: int) -> None:
        self.kind = kind
        self.text = text
        """As written; for a string its value, and for an `INVALID` token what is wrong."""
        self.key = key
        """A word in lower case; for an `INVALID` token the hint."""
        self.line = line
        self.column = column
        """In bytes."""


def word(text: str) -> Token:
    """A name that is in no source."""
    return Token(NAME, text, text.lower(), 1, 1)
