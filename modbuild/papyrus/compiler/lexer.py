"""Source bytes to tokens.

It never fails: what cannot be read becomes an `INVALID` token, which counts only if the parser reaches it. So a mistake
in a body does not spoil a script's interface. The loops index `bytes`, which mypyc turns into plain C.
"""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler.code_pages import hide_false_backslashes
from modbuild.papyrus.compiler.dialects import Dialect
from modbuild.papyrus.compiler.tokens import Token

_TAB: Final = 9
_LINE_FEED: Final = 10
_SPACE: Final = 32
_QUOTE: Final = 34
_PERIOD: Final = 46
_SLASH: Final = 47
_ZERO: Final = 48
_COLON: Final = 58
_SEMICOLON: Final = 59
_EQUALS: Final = 61
_BACKSLASH: Final = 92
_BRACE: Final = 123

_OPERATORS: Final = {
    "(": t.OPEN,
    ")": t.CLOSE,
    "[": t.OPEN_INDEX,
    "]": t.CLOSE_INDEX,
    ",": t.COMMA,
    ".": t.DOT,
    "!": t.NOT,
    "||": t.OR,
    "&&": t.AND,
    "==": t.EQUAL,
    "!=": t.NOT_EQUAL,
    "<": t.LESS,
    "<=": t.LESS_EQUAL,
    ">": t.GREATER,
    ">=": t.GREATER_EQUAL,
    "+": t.PLUS,
    "-": t.MINUS,
    "*": t.TIMES,
    "/": t.DIVIDE,
    "%": t.MODULO,
    "=": t.ASSIGN,
    "+=": t.PLUS_ASSIGN,
    "-=": t.MINUS_ASSIGN,
    "*=": t.TIMES_ASSIGN,
    "/=": t.DIVIDE_ASSIGN,
    "%=": t.MODULO_ASSIGN,
}
_ESCAPES: Final = {"n": "\n", "t": "\t", '"': '"', "\\": "\\"}
_CURLY_QUOTES: Final = "\u2018\u2019\u201c\u201d\u201e"
_CHARACTER_HINTS: Final = {
    "'": "Strings are written between double quotes.",
    "&": "Write && for 'and'.",
    "|": "Write || for 'or'.",
    "#": "A comment starts with a semicolon.",
    "}": "Braces are only for documentation. A block ends with a word such as EndIf.",
    "\xa0": "This is a no-break space, as web pages and word processors have. Type an ordinary space.",
    **dict.fromkeys(
        "\u2013\u2014\u2212", "This is a dash from a word processor or a web page. Type a plain - instead."
    ),
    **dict.fromkeys(_CURLY_QUOTES, 'This is a curly quote from a word processor. Type a plain " instead.'),
}


def tokenize(source: bytes, dialect: Dialect) -> list[Token]:
    """`source` has LF line ends. Blank lines and comments leave no token, and the last line always has its end."""
    return _Lexer(source, dialect).run()


def _is_digit(code: int) -> bool:
    return 48 <= code <= 57


def _is_hex_digit(code: int) -> bool:
    return _is_digit(code) or 97 <= code <= 102 or 65 <= code <= 70


def _is_letter(code: int) -> bool:
    return 97 <= code <= 122 or 65 <= code <= 90 or code == 95


_IN_WORD: Final = bytes([_is_letter(code) or _is_digit(code) for code in range(256)])

# Scripts use the same few words. Sharing one string for each saves folding and hashing it again at every later stage.
_words: Final[dict[str, dict[str, Token]]] = {}
_MAX_KEPT_WORDS: Final = 8000


class _Lexer:
    def __init__(self, source: bytes, dialect: Dialect) -> None:
        # Every scan stops at a line feed, so with two at the end none has to watch the length.
        self.data = source + b"\n\n"
        self.text = self.data.decode("latin-1")
        if not source.isascii():
            self.data = hide_false_backslashes(self.data)
        self.keywords = dialect.keywords
        self.words = _words.setdefault(dialect.title, {})
        if len(self.words) > _MAX_KEPT_WORDS:
            self.words.clear()
        self.tokens: list[Token] = []
        self.line = 1
        self.line_start = 0
        self.line_is_empty = True

    def run(self) -> list[Token]:
        data = self.data
        end = len(data) - 1
        at = 0
        while at < end:
            code = data[at]
            if code == _SPACE or code == _TAB:  # noqa: SIM109
                at += 1
            elif _is_letter(code):
                at = self.word(at)
            elif code == _LINE_FEED:
                self.end_line(at)
                at = self.next_line(at)
            elif code == _SEMICOLON:
                at = self.block_comment(at) if data[at + 1] == _SLASH else self.text.find("\n", at)
            elif _is_digit(code):
                at = self.number(at)
            elif code == _QUOTE:
                at = self.string(at)
            elif code == _BRACE:
                at = self.documentation(at)
            elif code == _BACKSLASH:
                at = self.continuation(at)
            else:
                at = self.operator(at)
        self.end_line(end)
        last = self.tokens[-1] if self.tokens else t.word("")
        self.tokens.append(Token(t.END_OF_FILE, "", "", last.line, last.column))
        return self.tokens

    def add(self, kind: int, text: str, key: str, start: int) -> None:
        self.tokens.append(Token(kind, text, key, self.line, start - self.line_start + 1))
        self.line_is_empty = False

    def end_line(self, at: int) -> None:
        if not self.line_is_empty:
            self.add(t.NEWLINE, "", "", at)
            self.line_is_empty = True

    def next_line(self, line_feed: int) -> int:
        self.line += 1
        self.line_start = line_feed + 1
        return line_feed + 1

    def pass_over(self, start: int, end: int) -> int:
        """Count the lines of something that may have several."""
        for at in range(start, end):
            if self.data[at] == _LINE_FEED:
                self.next_line(at)
        return end

    def word(self, start: int) -> int:
        """word = part { ":" part }"""
        data = self.data
        at = start + 1
        while True:
            code = data[at]
            if _IN_WORD[code] == 0 and not (code == _COLON and _is_letter(data[at + 1])):
                break
            at += 1
        text = self.text[start:at]
        word = self.words.get(text)
        if word is None:
            key = text.lower()
            word = self.words[text] = Token(self.keywords.get(key, t.NAME), text, key, 0, 0)
        self.add(word.kind, word.text, word.key, start)
        return at

    def number(self, start: int) -> int:
        """number = DIGITS [ "." DIGITS [ "f" ] ] | "0x" HEX_DIGITS. A word may follow at once, as in `1.1Auto`."""
        data = self.data
        is_hex = data[start] == _ZERO and self.text[start + 1] in "xX" and _is_hex_digit(data[start + 2])
        at = start + 2 if is_hex else start
        while _is_hex_digit(data[at]) if is_hex else _is_digit(data[at]):
            at += 1
        if is_hex or data[at] != _PERIOD or not _is_digit(data[at + 1]):
            self.add(t.INTEGER, self.text[start:at], "", start)
            return at
        at += 1
        while _is_digit(data[at]):
            at += 1
        self.add(t.REAL, self.text[start:at], "", start)
        return at + 1 if self.text[at] in "fF" and not _is_letter(data[at + 1]) else at

    def string(self, start: int) -> int:
        data = self.data
        has_escapes = False
        at = start + 1
        while data[at] != _QUOTE:
            if data[at] == _LINE_FEED:
                hint = 'End it with " on the same line. Inside a string, write \\n for a new line and \\\\ for a \\.'
                self.add(t.INVALID, "this string is never closed", hint, start)
                return at
            if data[at] == _BACKSLASH and data[at + 1] != _LINE_FEED:
                has_escapes = True
                at += 1
            at += 1
        if has_escapes:
            self.escaped_string(start, at)
        else:
            self.add(t.TEXT, self.text[start + 1 : at], "", start)
        return at + 1

    def escaped_string(self, start: int, end: int) -> None:
        parts: list[str] = []
        at = start + 1
        while (escape := self.data.find(b"\\", at, end)) >= 0:
            meaning = _ESCAPES.get(self.text[escape + 1])
            if meaning is None:
                hint = 'The escapes are \\n, \\t, \\" and \\\\. Write \\\\ for one backslash.'
                self.add(t.INVALID, "unknown escape in a string", hint, escape)
                return
            parts += [self.text[at:escape], meaning]
            at = escape + 2
        self.add(t.TEXT, "".join(parts) + self.text[at:end], "", start)

    def block_comment(self, start: int) -> int:
        end = self.text.find("/;", start + 2)
        if end < 0:
            self.add(t.INVALID, "this comment is never closed", "A comment that starts with ;/ ends with /;", start)
            return len(self.data)
        return self.pass_over(start, end + 2)

    def documentation(self, start: int) -> int:
        end = self.text.find("}", start)
        if end < 0:
            self.add(t.INVALID, "this documentation comment is never closed", "End it with }.", start)
            return len(self.data)
        self.add(t.DOC, self.text[start + 1 : end].strip(" \t\n"), "", start)
        return self.pass_over(start, end + 1)

    def continuation(self, start: int) -> int:
        at = start + 1
        while self.data[at] == _SPACE or self.data[at] == _TAB:
            at += 1
        if self.data[at] != _LINE_FEED:
            hint = "Nothing may follow it, not even a comment."
            self.add(t.INVALID, "a \\ that continues a line must be at its end", hint, start)
            at = self.text.find("\n", at)
        return self.next_line(at)

    def operator(self, start: int) -> int:
        following = self.data[start + 1]
        if following == _EQUALS or following == self.data[start]:
            pair = self.text[start : start + 2]
            if pair in _OPERATORS:
                self.add(_OPERATORS[pair], pair, "", start)
                return start + 2
        text = self.text[start]
        kind = _OPERATORS.get(text)
        if kind is None:
            return self.stray(start)
        self.add(kind, text, "", start)
        return start + 1

    def stray(self, start: int) -> int:
        """A character that Papyrus has no use for. The rest of its line is passed over."""
        character = self.data[start : start + 4].decode("utf-8", "replace")[0]
        if character == "\ufffd":
            character = self.data[start : start + 1].decode("cp1252", "replace")
        shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
        hint = "Outside strings and comments, names have only the letters A to Z, digits and _."
        self.add(t.INVALID, f"unexpected character {shown}", _CHARACTER_HINTS.get(character, hint), start)
        return self.text.find("\n", start)
