"""The text of a modfile, read into commands. Nothing here looks at the disk."""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple

from modbuild.diagnostics import Diagnostic, error, nearest, warning

DEFAULT_PRIORITY = 100
DIRECTIVES = ("To", "Include", "Load Priority", "Priority")
"""The commands of the language itself. Every other one is brought by a merge format."""
MAX_MODFILE_CHARACTERS = 1024 * 1024

_CURLY_QUOTES = "\u201c\u201d\u201e\u2018\u2019"
_MAX_ERRORS = 20
_TOKEN = re.compile(
    r"""(?P<end>[\n;])
      | (?P<gap>(?:[^\S\n]|,)++|::[^\n]*+)
      | (?P<block>-:.*?(?::-|\Z))
      | "(?P<quoted>[^"\n]*+)(?P<closed>")?
      | (?P<bare>(?:[^\s,;":-]++|:(?!:)|-(?!:))++)""",
    re.VERBOSE | re.DOTALL,
)
_INTEGER = re.compile(r"[-+]?\d{1,100}")


class Word(NamedTuple):
    text: str
    line: int
    column: int
    quoted: bool = False


class Command(NamedTuple):
    keyword: str
    arguments: tuple[Word, ...]
    line: int
    column: int


def parse(text: str, path: str, payloads: Collection[str]) -> tuple[list[Command], list[Diagnostic]]:
    """modfile = { command ( NEWLINE | ";" ) }

    `payloads` are the commands of the merge formats. Both ways to set a priority come back as `Priority`.
    """
    if len(text) > MAX_MODFILE_CHARACTERS:
        message = f"the file is larger than the limit for a modfile, {MAX_MODFILE_CHARACTERS >> 20} MB"
        return [], [error(path, "too-large", message, hint="Check that this is the file that you meant.")]
    parser = _Parser(path, [*DIRECTIVES, *payloads])
    commands = []
    for words in _statements(text):
        if command := parser.command(words):
            commands.append(command)
        if parser.errors >= _MAX_ERRORS:
            break
    return commands, parser.diagnostics


def _statements(text: str) -> Iterator[list[Word]]:
    """The words of each command that has any."""
    words: list[Word] = []
    line, line_start = 1, 0
    joining = False
    for token in _TOKEN.finditer(text):
        column = token.start() - line_start + 1
        if bare := token["bare"]:
            if joining:
                words[-1] = words[-1]._replace(text=words[-1].text + bare)
            else:
                words.append(Word(bare, line, column))
        elif quoted := token["quoted"] if token["closed"] else (token["quoted"] or "").rstrip():
            words.append(Word(quoted, line, column, quoted=True))
        line_ends = token[0].count("\n")
        if line_ends:
            line += line_ends
            line_start = text.rfind("\n", 0, token.end()) + 1
        if words and (line_ends or token["end"]):
            yield words
            words = []
        # A comment within a line vanishes without leaving a space.
        joining = bool(bare) or (joining and bool(token["block"]) and not line_ends)
    if words:
        yield words


class _Parser:
    def __init__(self, path: str, keywords: list[str]) -> None:
        self.path = path
        self.keywords = {" ".join(keyword.split()): keyword for keyword in keywords}
        self.longest = max(len(keyword.split()) for keyword in keywords)
        self.diagnostics: list[Diagnostic] = []
        self.errors = 0

    def command(self, words: list[Word]) -> Command | None:
        """command = priority | ( "To" | "Include" | PAYLOAD ) PATH { PATH }"""
        first = words[0]
        for count in range(min(self.longest, len(words)), 0, -1):
            if keyword := self.keywords.get(" ".join(word.text for word in words[:count])):
                break
        else:
            self.unknown(words)
            return None
        arguments = tuple(words[count:])
        curly = next((word for word in arguments if not word.quoted and word.text[0] in _CURLY_QUOTES), None)
        if curly:
            hint = 'A word processor put them there. Use straight quotes (") and a plain text editor.'
            self.fail(curly, "curly-quotes", f"{curly.text} is in curly quotes, which do not quote anything", hint)
        elif not arguments and keyword != "Load Priority":
            needed = "a number" if keyword == "Priority" else "a file"
            self.fail(first, "missing-argument", f"'{keyword}' needs {needed} after it, on the same line")
        elif keyword in ("Load Priority", "Priority"):
            return self.priority(first, arguments)
        else:
            return Command(keyword, arguments, first.line, first.column)
        return None

    def priority(self, first: Word, arguments: tuple[Word, ...]) -> Command | None:
        """priority = "Load" "Priority" [ INTEGER ] | "Priority" INTEGER"""
        number = arguments[0] if arguments else first._replace(text=str(DEFAULT_PRIORITY))
        if _INTEGER.fullmatch(number.text.strip()):
            return Command("Priority", (number,), first.line, first.column)
        message = f"the priority '{number.text}' is not a whole number, so the priority stays as it was"
        self.warn(number, "bad-priority", message, "Write it as in 'Load Priority 50'.")
        return None

    def unknown(self, words: list[Word]) -> None:
        first = words[0]
        if first.text == "Load" and len(words) > 1:
            message = f"'Load {words[1].text}' means nothing and is skipped"
            self.warn(first, "bad-priority", message, "Did you mean 'Load Priority'?")
            return
        starts = [" ".join(word.text for word in words[:count])[:60] for count in range(1, self.longest + 1)]
        by_case = {keyword.lower(): keyword for keyword in self.keywords}
        message = f"unknown command '{starts[0]}'"
        hint = f"The commands are {', '.join(self.keywords)}. A plugin can add others; a comment starts with '::'."
        if typed := next((start for start in reversed(starts) if start.lower() in by_case), None):
            message = f"unknown command '{typed}'; did you mean '{by_case[typed.lower()]}'?"
            hint = "Commands must be written in exactly that letter case."
        elif meant := next(filter(None, (nearest(start, self.keywords) for start in starts)), None):
            message += f"; did you mean '{meant}'?"
        self.fail(first, "unknown-command", message, hint)

    def fail(self, word: Word, code: str, message: str, hint: str = "") -> None:
        self.errors += 1
        self.diagnostics.append(error(self.path, code, message, line=word.line, column=word.column, hint=hint))

    def warn(self, word: Word, code: str, message: str, hint: str) -> None:
        self.diagnostics.append(warning(self.path, code, message, line=word.line, column=word.column, hint=hint))
