"""Build, wait for a save, and build again."""

import contextlib
import gc
import os
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from modbuild.diagnostics import note
from modbuild.engine.api import build_workspace
from modbuild.engine.news import LastBuild, News
from modbuild.engine.report import Progress
from modbuild.engine.saves import Saves
from modbuild.engine.workspace import Workspace
from modbuild.files.disk import Disk

_MAX_ECHOES = 4
_ECHO_SECONDS = 1.0


class Watched(Protocol):
    """Something that has been built, and can tell whether it should be again. See `LastBuild`."""

    @property
    def disks(self) -> list[Disk]: ...

    def plain_save(self, path: str) -> News | None: ...

    def news(self) -> News | None: ...


def watch_workspace(workspace: Workspace, poll: bool, progress: Progress) -> None:
    """`modbuild watch`. `--force` holds for the first build alone."""

    def build() -> list[Watched]:
        progress.conclude(build_workspace(workspace, progress))
        workspace.requests = [old._replace(options=replace(old.options, force=False)) for old in workspace.requests]
        return [LastBuild(workspace)]

    watch(build, poll, progress)


def watch(build: Callable[[], Sequence[Watched]], poll: bool, progress: Progress) -> None:
    """Call `build` now and whenever what it returned has news, until Ctrl-C."""
    saves = Saves(poll, progress.announce)
    echoes = _Echoes(progress)
    with contextlib.suppress(KeyboardInterrupt), contextlib.closing(saves):
        reason = ""
        while True:
            progress.starting(reason)
            watched = build()
            progress.waiting()
            echoes.build_ended()
            news = _look(watched, saves)
            while news is None or echoes.is_echo(news):
                gc.collect()  # now, while nobody waits
                paths = sorted(saves.wait())
                plain = [part.plain_save(path) for path in paths for part in watched]
                news = next(filter(None, plain), None) or _look(watched, saves)
            reason = news.reason


def _look(watched: Sequence[Watched], saves: Saves) -> News | None:
    while True:
        saves.discard()
        news = [part.news() for part in watched]
        if not saves.follow(disk for part in watched for disk in part.disks) or any(news):
            return next(filter(None, news), None)


class _Echoes:
    """Ends a chain of builds in which each is started by what the last one did."""

    def __init__(self, progress: Progress) -> None:
        self._progress = progress
        self._ended = 0.0
        self._reason = ""
        self._count = 0

    def build_ended(self) -> None:
        self._ended = time.monotonic()

    def is_echo(self, news: News) -> bool:
        again = news.may_be_echo and news.reason == self._reason and time.monotonic() - self._ended < _ECHO_SECONDS
        self._reason, self._count = news.reason, self._count + 1 if again else 0
        if self._count == _MAX_ECHOES:
            message = f"after every build {news.reason}, so the next one waits for a save"
            self._progress.announce(note(os.getcwd(), "build-loop", message))
        return self._count >= _MAX_ECHOES
