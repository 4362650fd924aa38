"""Runs a Papyrus project's steps: its scripts, its archives and its events."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from modbuild.builder import Builder, Context
from modbuild.files.disk import Disk
from modbuild.model import Step
from modbuild.papyrus.project.events import run_event
from modbuild.papyrus.project.ppj import Command
from modbuild.papyrus.scripts import ScriptBuilder

if TYPE_CHECKING:
    from modbuild.papyrus.project.packages import Packer
    from modbuild.papyrus.project.remotes import Remotes

MEMBERS_FACT = "members of "


@dataclass(frozen=True)
class ProjectBuilder(Builder):
    path: str
    scripts: ScriptBuilder
    events: Mapping[str, Sequence[Command]]
    remotes: "Remotes | None"
    packer: "Packer | None"

    def start(self, context: Context) -> bool:
        """All that comes before compiling. It may make scripts or imports, so the project is then read again."""
        changed = self._event("PreImportEvent", context)
        if self.remotes is not None:
            changed |= self.remotes.fetch(context)
        for event in ("PostImportEvent", "PreBuildEvent", "PreCompileEvent"):
            changed |= self._event(event, context)
        return changed

    def run(self, step: Step, context: Context) -> None:
        if step.always:
            self._event(step.name, context)
        elif self.packer is not None and isinstance(step.data, int):
            self.packer.run(step, context)
        else:
            self.scripts.run(step, context)

    def probe(self, key: str, disk: Disk) -> str:
        if key.startswith(MEMBERS_FACT):
            return self.packer.probe(key, disk) if self.packer else ""
        return self.scripts.probe(key, disk)

    def describe(self, key: str, old: str, new: str) -> str:
        if key.startswith(MEMBERS_FACT):
            return f"its list of files changed, from {old.partition(' ')[0]} to {new.partition(' ')[0] or 'none'}"
        return self.scripts.describe(key, old, new)

    def locate(self, key: str, disk: Disk) -> str | None:
        return None if key.startswith(MEMBERS_FACT) else self.scripts.locate(key, disk)

    def _event(self, event: str, context: Context) -> bool:
        if commands := self.events.get(event):
            run_event(event, commands, self.path, context)
        return bool(commands)
