"""The projects that one command is about."""

import contextlib
from collections.abc import Iterable

from modbuild.diagnostics import Diagnostic, has_errors
from modbuild.engine.discovery import Discovery, Request
from modbuild.engine.tracked import Announce, TrackedProject
from modbuild.files.disk import Disk
from modbuild.registry import Registry


class Workspace:
    """Finds and loads projects. Loading again keeps whatever is still good of the last time."""

    def __init__(self, requests: Iterable[Request], plugins: Iterable[object] = (), remember: bool = True) -> None:
        self.requests = list(requests)
        self.registry = Registry(plugins)
        self.disk = Disk()
        """What the search for projects looked at."""
        self.projects: list[TrackedProject] = []
        self.diagnostics: list[Diagnostic] = []
        """Those that belong to no one project."""
        self._remember = remember

    @property
    def is_dry(self) -> bool:
        return any(request.options.dry_run or request.options.check for request in self.requests)

    def load(self, locks: contextlib.ExitStack | None = None, announce: Announce = lambda _: None) -> None:
        """With `locks`, each project is held until that stack is closed; without, nothing may be changed."""
        self.disk.refresh()
        self.diagnostics = list(self.registry.diagnostics)
        if has_errors(self.diagnostics) and not any(request.options.keep_going for request in self.requests):
            self.projects = []
            return
        discovery = Discovery(self.requests, self.registry, self.disk)
        self.diagnostics += discovery.diagnostics
        before = {(old.found.type.name, old.found.path, old.found.name): old for old in self.projects}
        self.projects = []
        for found in discovery.projects:
            tracked = before.get((found.type.name, found.path, found.name))
            self.projects.append(tracked or TrackedProject(found, self.registry, self._remember))
            self.projects[-1].found = found
        if locks is not None:
            # Every run takes its locks in one order, so no two can wait for each other.
            for tracked in sorted(self.projects, key=lambda tracked: tracked.found.path):
                locks.enter_context(tracked.held(announce))
        for tracked in self.projects:
            tracked.load()

    def all_diagnostics(self) -> list[Diagnostic]:
        return self.diagnostics + [said for tracked in self.projects for said in tracked.project.diagnostics]
