"""What is wrong with one project. Reading goes on after a fault, so that one run reports them all."""

from modbuild.diagnostics import Diagnostic, Severity
from modbuild.papyrus.project.document import Written


class Faults:
    def __init__(self, path: str) -> None:
        self.path = path
        self._found: dict[Diagnostic, None] = {}

    @property
    def count(self) -> int:
        return len(self._found)

    def add(self, *diagnostics: Diagnostic) -> None:
        self._found.update(dict.fromkeys(diagnostics))

    def error(self, at: Written, code: str, message: str, hint: str = "") -> None:
        self._at(at, "error", code, message, hint)

    def warning(self, at: Written, code: str, message: str, hint: str = "") -> None:
        self._at(at, "warning", code, message, hint)

    def all(self) -> tuple[Diagnostic, ...]:
        return tuple(sorted(self._found, key=lambda found: (found.path != self.path, found.line)))

    def _at(self, at: Written, severity: Severity, code: str, message: str, hint: str) -> None:
        self.add(Diagnostic(self.path, at.line, at.column, severity, code, message, hint))
