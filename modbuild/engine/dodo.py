"""Our projects in a dodo.py.

To `doit run` they are one delayed task. doit has it create the rest when it is reached, so a run of the user's other
tasks locks nothing and starts no command, and the projects are read after the tasks that generate their sources.
"""

import contextlib
import os
import sqlite3
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from doit.exceptions import InvalidCommand
from doit.task import DelayedLoader, Task

from modbuild.diagnostics import note
from modbuild.engine.build import Build
from modbuild.engine.discovery import Request
from modbuild.engine.report import Progress
from modbuild.engine.state import make_state_folder
from modbuild.engine.tasks import BuildTask, Role, build_tasks
from modbuild.engine.workspace import Workspace
from modbuild.files.disk import STATE_FOLDER
from modbuild.files.writes import remove_file


def config(progress: Progress) -> dict[str, Any]:
    """Keeps what doit remembers of the user's own tasks beside our state, in SQLite."""
    path = os.path.abspath(os.path.join(STATE_FOLDER, "doit.sqlite"))
    make_state_folder(os.path.dirname(path))
    try:
        with contextlib.closing(sqlite3.connect(path, timeout=0)) as database:
            database.execute("SELECT * FROM sqlite_master").fetchall()
    except sqlite3.OperationalError:
        pass  # it is in use
    except sqlite3.DatabaseError:
        remove_file(path)
        progress.announce(note(path, "state-damaged", "doit's state cannot be read, so your own tasks run again"))
    return {"backend": "sqlite3", "dep_file": path}


class TaskSource:
    """What `doit_tasks` returns. doit finds it in the dodo.py by its `create_doit_tasks`."""

    def __init__(
        self, name: str, after: Sequence[str], requests: list[Request], plugins: list[object], progress: Progress
    ) -> None:
        self.name = name
        self.after = list(after)
        self.progress = progress
        self._requests = requests
        self._plugins = plugins
        self._workspace: Workspace | None = None

        def create_doit_tasks() -> Iterator[Task]:
            """Build the mods."""
            from modbuild.engine.described import described_tasks

            yield from described_tasks(self.name, self.after, self.look(), self.progress)

        vars(create_doit_tasks).update(basename=name, source=self, doit_create_after=DelayedLoader(create_doit_tasks))
        self.create_doit_tasks = create_doit_tasks

    @property
    def workspace(self) -> Workspace:
        """Made when it is first needed, by when the whole dodo.py, with any hooks of its own, has been run."""
        if self._workspace is None:
            self._workspace = Workspace(self._requests, filter(_has_hooks, self._plugins))
        return self._workspace

    def look(self) -> Workspace:
        """The projects, loaded without fetching or changing anything."""
        self._ask(offline=True)
        self.workspace.load()
        return self.workspace

    def start(self, wanted: set[str], force: bool, stack: contextlib.ExitStack) -> tuple[Build, list[BuildTask]]:
        """Begin a build that lasts until `stack` is closed. The tasks named in `wanted` exist even if fresh."""
        self._ask(**{"force": True} if force else {})
        build = stack.enter_context(Build(self.workspace, self.progress, everything=bool(wanted)))
        tasks = list(build_tasks(self.name, build))
        for name in sorted(wanted - {task.name for task in tasks}):
            if all(map(build.is_sound, [None, *self.workspace.projects])):
                raise InvalidCommand(not_found=name)
            tasks.append(BuildTask(name, build, Role.GROUP, None, [self.name]))  # it fails as the whole does
        return build, tasks

    def _ask(self, **options: Any) -> None:
        self.workspace.requests = [old._replace(options=replace(old.options, **options)) for old in self._requests]


def source_of(task: Task) -> TaskSource | None:
    """The source for which a delayed task stands."""
    return getattr(task.loader.creator, "source", None) if task.loader else None


def _has_hooks(plugin: object) -> bool:
    """The dodo.py itself is offered as a plugin, and seldom is one."""
    is_module = isinstance(plugin, type(sys))
    return not is_module or any(hasattr(value, "modbuild_impl") for value in vars(plugin).values())
