"""Gathers what a build or a clean did, and tells whoever is looking on."""

from collections.abc import Iterable

from modbuild.diagnostics import Diagnostic, has_errors
from modbuild.engine.context import Outcome, is_ignored
from modbuild.files.disk import ABSENT
from modbuild.model import BuildResult, Options


class Progress:
    """Told of a build as it goes. This one does nothing with the news."""

    def begin(self, steps: int) -> None:
        """So many steps may have to run."""

    def advance(self) -> None:
        """One of them has been dealt with."""

    def announce(self, diagnostic: Diagnostic) -> None:
        """Something to show now. It is in the result too."""

    def end(self) -> None:
        """No more steps will run."""

    def conclude(self, result: BuildResult, verb: str = "built") -> None:
        """A build or a clean is over. `verb` says what `result.built` holds."""

    def starting(self, reason: str) -> None:
        """A watch begins a build. The first has no reason."""

    def waiting(self) -> None:
        """A watch has finished a build."""


class Report:
    """The result so far."""

    def __init__(self, dry: bool) -> None:
        self.dry = dry
        self.built: list[str] = []
        self.removed: list[str] = []
        self.up_to_date = 0
        self.diagnostics: list[Diagnostic] = []
        self._of_steps: list[Diagnostic] = []
        self._diffs: dict[str, str] = {}

    def say(self, diagnostics: Iterable[Diagnostic], options: Options, *, in_turn: bool = True) -> None:
        """What is not said `in_turn` comes in whatever order the workers finish, and is sorted."""
        wanted = (said for said in diagnostics if not is_ignored(said, options))
        (self.diagnostics if in_turn else self._of_steps).extend(wanted)

    def add(self, outcome: Outcome, options: Options, *, in_turn: bool = True) -> None:
        if outcome.diagnostics:
            self.say(outcome.diagnostics, options, in_turn=in_turn)
        if outcome.ok:
            self.built += [path for path, digest in outcome.outputs.items() if digest != ABSENT]
        self.removed += outcome.removed
        self._diffs.update(outcome.diffs)

    def result(self) -> BuildResult:
        # Many steps may meet one fault, in a script that they all import.
        of_steps = sorted(self._of_steps, key=lambda said: (said.path, said.line, said.column, said.message))
        diagnostics = tuple(dict.fromkeys(self.diagnostics + of_steps))
        built, removed = tuple(sorted(set(self.built))), tuple(sorted(set(self.removed)))
        ok = not has_errors(diagnostics)
        if self.dry:
            return BuildResult(
                ok, (), (), self.up_to_date, diagnostics, built, removed, dict(sorted(self._diffs.items()))
            )
        return BuildResult(ok, built, removed, self.up_to_date, diagnostics)
