"""What modbuild has to say about an input. Every layer reports this way, so this module imports none of them."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

Severity = Literal["error", "warning", "note"]


@dataclass(frozen=True, slots=True)
class Diagnostic:
    """A place, a cause and a way out. Lines and columns count from 1; a whole file is blamed at (1,1)."""

    path: str
    line: int
    column: int
    severity: Severity
    code: str
    message: str
    hint: str = ""
    """The way out. Any lines before the last are facts that lead to it, such as `searched: ...`."""

    def __str__(self) -> str:
        return f"{self.path}({self.line},{self.column}): {self.severity}: {self.message}"

    def one_line(self) -> str:
        """With the hint, for an editor or a log."""
        hint = self.hint.replace(".\n", ". ")
        text = f"{self} (hint: {hint})" if hint else str(self)
        return (
            text if text.isprintable() else "".join(c if c.isprintable() else "; " if c == "\n" else " " for c in text)
        )


def error(path: str, code: str, message: str, *, line: int = 1, column: int = 1, hint: str = "") -> Diagnostic:
    """A fault that fails the step or the project that reports it."""
    return Diagnostic(path, line, column, "error", code, message, hint)


def warning(path: str, code: str, message: str, *, line: int = 1, column: int = 1, hint: str = "") -> Diagnostic:
    """Something that is probably wrong, but stops nothing."""
    return Diagnostic(path, line, column, "warning", code, message, hint)


def note(path: str, code: str, message: str, *, line: int = 1, column: int = 1, hint: str = "") -> Diagnostic:
    """Something that happened. Unlike a warning, a later build does not repeat it."""
    return Diagnostic(path, line, column, "note", code, message, hint)


def has_errors(diagnostics: Iterable[Diagnostic]) -> bool:
    return any(diagnostic.severity == "error" for diagnostic in diagnostics)


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` was most likely meant to be, for a hint."""
    from difflib import get_close_matches

    spellings = {candidate.lower(): candidate for candidate in known}
    matches = get_close_matches(word.lower(), spellings, n=1)
    return spellings[matches[0]] if matches else None


class BuildError(Exception):
    """Raised for bad input. The user sees the diagnostics and no traceback."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    def __str__(self) -> str:
        return "\n".join(map(str, self.diagnostics))
