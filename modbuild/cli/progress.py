"""A build as the user sees it. The bar appears only on a terminal, once a build has lasted long enough to want one."""

import sys
import time
from typing import Any

from modbuild.cli.output import print_diagnostics, print_result
from modbuild.diagnostics import Diagnostic
from modbuild.engine.report import Progress
from modbuild.model import BuildResult

_SECONDS_BEFORE_SHOWING = 0.3
_SECONDS_BETWEEN_DRAWINGS = 0.1


class ConsoleProgress(Progress):
    """Prints what happens in a build as it happens, and the rest at its end."""

    def __init__(self, as_json: bool = False) -> None:
        self._as_json = as_json
        self._shown: set[Diagnostic] = set()
        self._bar: Any = None
        self._total = self._done = 0
        self._next_drawing = float("inf")

    def begin(self, steps: int) -> None:
        self._total, self._done = steps, 0
        if sys.stderr.isatty():
            self._next_drawing = time.monotonic() + _SECONDS_BEFORE_SHOWING

    def advance(self) -> None:
        self._done += 1
        if time.monotonic() >= self._next_drawing:
            self._draw()
            self._next_drawing = time.monotonic() + _SECONDS_BETWEEN_DRAWINGS

    def announce(self, diagnostic: Diagnostic) -> None:
        self.end()
        self._shown.add(diagnostic)
        print_diagnostics([diagnostic])

    def conclude(self, result: BuildResult, verb: str = "built") -> None:
        print_diagnostics(said for said in result.diagnostics if said not in self._shown)
        self._shown.clear()
        print_result(result, self._as_json, verb)

    def finish(self, result: BuildResult, verb: str = "built") -> int:
        """Conclude, and give the exit status."""
        self.conclude(result, verb)
        return 0 if result.ok else 1

    # The tasks.json that `init` writes matches the starts of these two lines.
    def starting(self, reason: str) -> None:
        if not self._as_json:
            print(f"Building: {reason}" if reason else "Building.", flush=True)

    def waiting(self) -> None:
        if not self._as_json:
            print("Watching for changes. Ctrl-C stops.", flush=True)

    def end(self) -> None:
        if self._bar is not None:
            self._bar.stop()
            self._bar = None

    def _draw(self) -> None:
        if self._bar is None:
            from rich import console, progress

            columns = ("Building", progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
            # With no thread of its own, since workers may yet be forked.
            self._bar = progress.Progress(
                *columns,
                console=console.Console(stderr=True),
                transient=True,
                auto_refresh=False,
                redirect_stdout=False,
            )
            self._bar.add_task("", total=self._total)
            self._bar.start()
        self._bar.update(self._bar.task_ids[0], completed=min(self._done, self._total), refresh=True)
