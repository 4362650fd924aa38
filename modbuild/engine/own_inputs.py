"""What `doit watch` follows besides our projects: the `file_dep` and `watch` of the user's own tasks."""

import os
from collections.abc import Iterable
from typing import Self

from doit.task import Task

from modbuild.engine.news import News
from modbuild.engine.tasks import BuildTask, path_key
from modbuild.engine.workspace import Workspace
from modbuild.files.disk import Disk


class OwnInputs:
    """Has news when one of those files has changed. See `watching.Watched`."""

    def __init__(self) -> None:
        self._disk = Disk()
        self._paths: set[str] = set()
        self._made: set[str] = set()
        self._before: dict[str, str] = {}

    @property
    def disks(self) -> list[Disk]:
        return [self._disk]

    def note(self, tasks: Iterable[Task]) -> None:
        """Called before a run, so that a save during it is news."""
        self._paths = _inputs(tasks)
        self._before = self._look(self._paths)

    def without(self, tasks: Iterable[Task], workspaces: Iterable[Workspace]) -> Self:
        """Called after the run, with all the tasks that it had. What they make is no news."""
        own = [task for task in tasks if not isinstance(task, BuildTask)]
        self._before |= self._look(_inputs(own) - self._paths)
        self._paths |= _inputs(own)
        outputs = [path for workspace in workspaces for one in workspace.projects for path in one.outputs.digests]
        self._made = set(map(path_key, [*outputs, *(path for task in own for path in task.targets)]))
        return self

    def plain_save(self, path: str) -> News | None:
        self._disk.known.pop(path, None)
        return None

    def news(self) -> News | None:
        now = self._look(self._paths)
        changed = [path for path, _ in now.items() ^ self._before.items() if path_key(path) not in self._made]
        return News(f"{min(changed)} changed", may_be_echo=True) if changed else None

    def _look(self, paths: Iterable[str]) -> dict[str, str]:
        disk, digests, waiting = self._disk, {}, list(paths)
        disk.refresh()
        while waiting:
            path = waiting.pop()
            listing = disk.listing(path)
            waiting += [os.path.join(path, name) for name in listing.files]
            waiting += [below for name in listing.folders if not os.path.islink(below := os.path.join(path, name))]
            if not listing.exists:
                digests[path] = disk.digest(path)
        return digests


def _inputs(tasks: Iterable[Task]) -> set[str]:
    return {os.path.abspath(path) for task in tasks for path in (*task.file_dep, *task.watch)}
