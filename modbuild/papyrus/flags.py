"""Flags files (.flg), which declare the words such as `Hidden` that may follow a declaration."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from modbuild.diagnostics import BuildError, error, nearest
from modbuild.files.text import decode

TARGETS = ("Script", "Property", "Variable", "Function", "StructVar", "Group")

_SKYRIM = "Flag Hidden 0 { Script Property } Flag Conditional 1 { Script Variable }"
_FALLOUT_4 = """
    Flag Hidden 0 { Script Property StructVar } Flag Conditional 1 { Script Variable } Flag Default 2 { Script }
    Flag CollapsedOnRef 3 { Group } Flag CollapsedOnBase 4 { Group } Flag Collapsed CollapsedOnRef & CollapsedOnBase
    Flag Mandatory 5 { Property }
"""
_STANDARD = {"skyrim": _SKYRIM, "sse": _SKYRIM, "fo4": _FALLOUT_4, "starfield": _FALLOUT_4}
_TOKEN = re.compile(r"//[^\n]*|/\*.*?(?:\*/|\Z)|\w+|\S", re.DOTALL | re.ASCII)
_SHAPE = "A flag is declared as 'Flag Name 0 { Script Property }', or as 'Flag Both First & Second'."


class Flag(NamedTuple):
    name: str
    mask: int
    targets: frozenset[str]
    """Those of `TARGETS` on which it is allowed."""


class Flags(NamedTuple):
    by_name: dict[str, Flag]
    """Keyed in lower case."""
    bits: list[tuple[str, int]]
    """The table that every .pex carries: each flag that is not a combination, with its bit."""


@lru_cache(maxsize=4)
def standard_flags(game: str) -> Flags:
    """What the game's own flags file declares."""
    return _Parser(_STANDARD[game], "").file()


@lru_cache(maxsize=8)
def parse_flags(data: bytes, path: str) -> Flags:
    """Raises `BuildError`."""
    return _Parser(decode(data, path).text, path).file()


class _Parser:
    def __init__(self, text: str, path: str) -> None:
        self.text = text
        self.path = path
        self.tokens: Iterator[re.Match[str]] = _TOKEN.finditer(text)
        self.word = ""
        self.offset = 0
        self.flags = Flags({}, [])
        self.advance()

    def file(self) -> Flags:
        """file = { "Flag" NAME ( simple | combined ) }"""
        while self.word:
            if self.word.lower() != "flag":
                raise self.unexpected("'Flag'")
            self.advance()
            if not self.word.isidentifier():
                raise self.unexpected("the flag's name")
            if self.word.lower() in self.flags.by_name:
                raise self.fault(f"the flag '{self.word}' is declared twice", "Remove or rename one of them.")
            name = self.advance()
            self.flags.by_name[name.lower()] = self.combined(name) if self.word.isidentifier() else self.simple(name)
        return self.flags

    def simple(self, name: str) -> Flag:
        """simple = BIT [ "{" { target } "}" ]"""
        if not re.fullmatch("0*[0-9]{1,2}", self.word) or (bit := int(self.word[-2:])) > 31:
            raise self.unexpected("a bit from 0 to 31")
        for other, taken in self.flags.bits:
            if taken == bit:
                raise self.fault(f"bit {bit} already belongs to '{other}'", "Give each flag a bit of its own.")
        self.flags.bits.append((name, bit))
        self.advance()
        targets = []
        if self.word == "{":
            self.advance()
            while self.word != "}":
                targets.append(self.target())
            self.advance()
        return Flag(name, 1 << bit, frozenset(targets or TARGETS))

    def target(self) -> str:
        """target = "Script" | "Property" | "Variable" | "Function" | "StructVar" | "Group" """
        for target in TARGETS:
            if target.lower() == self.word.lower():
                self.advance()
                return target
        raise self.unexpected("'}' or one of " + ", ".join(TARGETS))

    def combined(self, name: str) -> Flag:
        """combined = NAME { "&" NAME }"""
        mask, targets = 0, frozenset(TARGETS)
        while True:
            part = self.flags.by_name.get(self.word.lower())
            if part is None:
                close = nearest(self.word, (flag.name for flag in self.flags.by_name.values()))
                hint = f"Did you mean '{close}'?" if close else _SHAPE
                raise self.fault(f"'{self.word}' is not a bit, or a flag that is declared above", hint)
            mask, targets = mask | part.mask, targets & part.targets
            self.advance()
            if self.word != "&":
                return Flag(name, mask, targets)
            self.advance()

    def advance(self) -> str:
        """Move to the next token, and return the one that is left behind."""
        word, self.word = self.word, ""
        for match in self.tokens:
            self.offset = match.start()
            if match[0].startswith("/*") and not match[0].endswith("*/", 2):
                raise self.fault("this comment is never closed", "End it with */.")
            if not match[0].startswith(("//", "/*")):
                self.word = match[0]
                break
        return word

    def unexpected(self, wanted: str) -> BuildError:
        found = repr(self.word[:40]) if self.word else "the end of the file"
        return self.fault(f"expected {wanted}, found {found}", _SHAPE)

    def fault(self, message: str, hint: str) -> BuildError:
        line = self.text.count("\n", 0, self.offset) + 1
        column = self.offset - self.text.rfind("\n", 0, self.offset)
        return BuildError(error(self.path, "flags-file", message, line=line, column=column, hint=hint))
