"""Collects one script's diagnostics, keeping out those that only follow from an earlier one."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.diagnostics import Diagnostic, Severity, nearest
from modbuild.papyrus.compiler.tokens import Token

MAX_ERRORS: Final = 100


class TooManyErrors(Exception):
    pass


class Reporter:
    def __init__(self, path: str, source: bytes) -> None:
        self.path = path
        self.source = source
        self.errors: list[Diagnostic] = []
        self.warnings: list[Diagnostic] = []
        self.doubtful: set[str] = set()
        """Names on lines that could not be read. Any of them may have been declared there."""
        self._lines: list[bytes] = []

    def error(self, at: Token, code: str, message: str, hint: str = "") -> None:
        if any(earlier.line == at.line and earlier.message == message for earlier in self.errors):
            return
        if len(self.errors) == MAX_ERRORS:
            message = f"gave up on this script after {MAX_ERRORS} errors"
            self.errors.append(self._diagnostic(at, "error", "limit", message, "Mend those, then build again."))
            raise TooManyErrors
        self.errors.append(self._diagnostic(at, "error", code, message, hint))

    def unknown(self, at: Token, code: str, message: str, known: list[str], otherwise: str = "") -> None:
        """A name that was not found, among `known`."""
        if at.key not in self.doubtful:
            self.error(at, code, message, suggestion(at.text, known) or otherwise)

    def warning(self, at: Token, code: str, message: str, hint: str) -> None:
        self.warnings.append(self._diagnostic(at, "warning", code, message, hint))

    def diagnostics(self) -> list[Diagnostic]:
        """The errors or, if there are none, the warnings: what a broken script seems not to use means little."""
        found = self.errors or self.warnings
        return sorted(found, key=_place) if len(found) > 1 else found

    def _diagnostic(self, at: Token, severity: Severity, code: str, message: str, hint: str) -> Diagnostic:
        if not self._lines:
            self._lines = self.source.split(b"\n")
        before = self._lines[min(at.line, len(self._lines)) - 1][: min(at.column - 1, 10_000)]
        # Tokens count bytes, and editors count characters.
        column = at.column - len(before) + len(before.decode("utf-8", "surrogateescape"))
        return Diagnostic(self.path, at.line, column, severity, code, message, hint)


def suggestion(word: str, known: list[str]) -> str:
    """The hint that names the nearest known word, or ""."""
    # Comparing is slow and a game has many thousands of scripts, so only likely ones are compared.
    size, start, end = len(word), word[:2].lower(), word[-2:].lower()
    if len(known) > 500:
        known = [name for name in known if name[:2].lower() == start or name[-2:].lower() == end]
    likely = [name for name in known if abs(len(name) - size) <= 2 + size // 3]
    close = nearest(word, likely[:2000]) if size < 100 else None
    return f"Did you mean '{close}'?" if close else ""


def _place(diagnostic: Diagnostic) -> tuple[int, int]:
    return diagnostic.line, diagnostic.column
