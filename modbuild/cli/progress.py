"""The progress bar. It appears only on a terminal, and only once a build has lasted long enough to want one."""

import sys
import time
from typing import Any

from modbuild.cli.output import print_diagnostics
from modbuild.diagnostics import Diagnostic
from modbuild.engine.report import Progress

_SECONDS_BEFORE_SHOWING = 0.3
_SECONDS_BETWEEN_DRAWINGS = 0.1


class ConsoleProgress(Progress):
    """`shown` has the diagnostics that were printed during the build."""

    def __init__(self) -> None:
        self.shown: list[Diagnostic] = []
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
        self.shown.append(diagnostic)
        print_diagnostics([diagnostic])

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
