"""Whether a watched workspace has anything to build.

File events cannot tell a save from our own writes, or from a save that the last build already saw. So an event only
makes us ask the records, as a build would, with one difference: a step that failed is no news until its inputs change.
"""

from typing import NamedTuple

from modbuild.diagnostics import Diagnostic
from modbuild.engine import freshness as fields
from modbuild.engine.tracked import TrackedProject
from modbuild.engine.workspace import Workspace
from modbuild.files.disk import Disk


class News(NamedTuple):
    """A reason to build."""

    reason: str
    may_be_echo: bool = False
    """A project's own command, or another modbuild with other options, may bring it about after every build."""


class LastBuild:
    """Make it as soon as a build of the workspace has ended."""

    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        projects = {tracked: tracked.set_aside or tracked.project for tracked in workspace.projects}
        self._names = {tracked: {step.name for step in project.steps} for tracked, project in projects.items()}
        self._said = set(workspace.diagnostics).union(*(project.diagnostics for project in projects.values()))
        self._has_commands = any(step.always for project in projects.values() for step in project.steps)

    @property
    def disks(self) -> list[Disk]:
        return [self.workspace.disk, *(tracked.disk for tracked in self.workspace.projects)]

    def plain_save(self, path: str) -> News | None:
        """The usual case, answered without loading anything: a file that was read, and is not ours, has changed."""
        seen = {disk.digests[path] for disk in self.disks if path in disk.digests}
        for disk in self.disks:
            # Windows keeps no change time, so the event may be the only sign of an edit.
            disk.known.pop(path, None)
        if seen and not any(path in tracked.outputs.digests for tracked in self.workspace.projects):
            return News(f"{path} changed", self._has_commands) if seen != {Disk().digest(path)} else None
        return None

    def news(self) -> News | None:
        """Load the workspace again and compare. Afterwards its disks have seen all that it depends on."""
        self.workspace.load()
        if self._names.keys() != set(self.workspace.projects):
            return News("the projects are not the same")
        said = set(self.workspace.all_diagnostics())
        if any(self._matters(diagnostic) for diagnostic in said ^ self._said):
            return News("a project reads differently", may_be_echo=True)
        return next(filter(None, map(self._news_of, self.workspace.projects)), None)

    def _matters(self, diagnostic: Diagnostic) -> bool:
        """A warning that has gone may have been mended by the build itself."""
        return diagnostic.severity == "error" or (diagnostic.severity == "warning" and diagnostic not in self._said)

    def _news_of(self, tracked: TrackedProject) -> News | None:
        project = tracked.project
        if not tracked.is_buildable:
            return None
        # In place, a step that has nothing more to undo is gone after the build.
        if not project.in_place and (gone := self._names[tracked] - {step.name for step in project.steps}):
            return News(f"{min(gone)} is no longer built", self._has_commands)
        for step in project.steps:
            if step.always:
                continue
            record = tracked.attempts.get(step.name) or tracked.records.get(step.name)
            if record is None:
                return News(f"{step.name} is new", step.name in self._names[tracked] or self._has_commands)
            if reason := tracked.freshness.input_change(step, record):
                same_recipe = record[fields.SETTINGS] == step.settings and record[fields.STAMP] == tracked.stamp
                return News(reason, self._has_commands or not same_recipe)
            # A project's commands often move or rewrite what was built.
            if record[fields.OK] and not self._has_commands and (reason := tracked.freshness.output_change(record)):
                return News(reason, may_be_echo=True)
        return None
