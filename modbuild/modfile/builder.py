"""One step for each file of the game: work out its original, apply the mods' patches to that, and put it in place.

A file that no mod patches any more is a step with no patches, which gives the original back.
"""

import os
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any

from modbuild.builder import Builder, Context
from modbuild.diagnostics import BuildError, Diagnostic, error, has_errors, note, warning
from modbuild.files import writes
from modbuild.files.disk import ABSENT, Disk, digest_of
from modbuild.interfaces.merge import Source
from modbuild.model import Project, Step
from modbuild.modfile.backups import Backups, Bytes, Change, changed_meanwhile, stage
from modbuild.modfile.games import DEFAULT_TARGETS
from modbuild.modfile.marker import with_marker
from modbuild.modfile.merges.formats import TopImport
from modbuild.modfile.merging import Command, Merger
from modbuild.modfile.originals import REMEDY, Clues, Finding, Originals, State, digest
from modbuild.modfile.paths import Paths
from modbuild.modfile.plan import Operation, Plan

_ORIGINAL = "original of "
_COMMANDS = "commands in "
_OUT_OF_ORDER = " (not safely in Backup)"
_EDITED = " (edited by hand)"
_MAX_DIFF_BYTES = 16 << 20


class ModfileBuilder(Builder):
    """`names` are the files to make or to give back."""

    def __init__(
        self,
        plan: Plan,
        names: Collection[str],
        originals: Originals,
        commands: Mapping[str, Command],
        game: str | None,
    ) -> None:
        self.plan = plan
        self.originals = originals
        self.commands = commands
        self.game = game
        self._names = {originals.target(name): name for name in sorted(names)}
        self._staged: dict[str, str] = {}

    def project(self, diagnostics: Sequence[Diagnostic], disk: Disk) -> Project:
        summary: dict[str, Any] = {"game": self.game, "mods": list(self.plan.mods), "targets": {}}
        for name, operations in self.plan.targets.items():
            summary["targets"][name] = [
                {"mod": each.mod, "command": each.command, "source": each.source_name, "priority": each.priority}
                for each in operations
            ]
        steps = tuple(self._step(name, path, disk) for path, name in self._names.items())
        return Project(self.originals.content, self, steps, tuple(diagnostics), summary, in_place=True)

    def run(self, step: Step, context: Context) -> Change | None:
        disk, target = context.disk, step.outputs[0]
        operations = self.plan.targets.get(step.name, ())
        found = self._original(step.name, context)
        for modfile in dict.fromkeys(each.modfile for each in operations):
            key = f"{_COMMANDS}{modfile}\tfor {step.name}"
            context.depend(key, self.probe(key, disk))
        merger = Merger(self.commands, partial(self._read, context), context.options.check)
        merger.apply(
            operations, target, Source(found.source, partial(_read_original, found, disk)) if found.source else None
        )
        context.report(*merger.diagnostics)
        if has_errors(merger.diagnostics):
            return None
        if context.options.check and operations:
            from modbuild.modfile.conflicts import conflicts

            context.report(*conflicts(merger.patches, self.commands), *self._missing(operations, disk))
        change = self._undoing(found, disk)
        if found.original in change.expendable:
            message = "the original cannot be known for sure: it is the same as a mod's replacement for this file"
            hint = f"The Mod Importer can mistake a mod's file for the game's.\n{REMEDY}"
            context.report(warning(target, "doubtful-original", f"{message}; verify the game's files", hint=hint))
        if merger.data is not None:
            data = with_marker(merger.data, merger.comment) if merger.comment else merger.data
            return change._replace(new=Bytes(digest_of(data), data=data), marked=bool(merger.comment))
        if merger.replacement is None:
            return change
        source = merger.replacement.source
        if source in self._names:
            data = self._read(context, source)
            return change._replace(new=Bytes(digest_of(data), data=data))
        return change._replace(new=Bytes(digest(source, disk) or digest_of(context.read(source)), source))

    def before_commits(self, prepared: Sequence[Change], context: Context) -> None:
        self._secure(prepared, context)
        if not context.dry_run:
            due = [change for change in prepared if change.new.digest not in (ABSENT, change.found.current)]
            files = {self.originals.target(change.found.name): change.new for change in due}
            self._staged = stage(files, context.disk)

    def commit(self, step: Step, prepared: Change, context: Context) -> None:
        self._put(prepared, context)

    def after_commits(self, context: Context) -> None:
        self._staged = {}
        self.originals = Originals(Paths(self.originals.content, context.disk))
        Backups(self.originals, context.disk).tidy()

    def clean(self, steps: Sequence[Step] | None, context: Context) -> None:
        disk = context.disk
        if steps is None:
            # A modded file with no backup is found only by looking at it.
            names = {*self._names.values(), *self.plan.targets, *DEFAULT_TARGETS.get(self.game or "", ())}
            context.report(*self._stranded(disk))
        else:
            names = {step.name for step in steps}
        changes = []
        for name in sorted(names):
            try:
                changes.append(self._undoing(self._find(name, disk), disk))
            except BuildError as fault:
                context.report(*fault.diagnostics)
        try:
            self._secure(changes, context)
            for change in changes:
                self._put(change, context)
        finally:
            if not context.dry_run:
                self.after_commits(context)

    def recover(self, errors: Sequence[Diagnostic], disk: Disk) -> Project | None:
        places = {(said.path, said.line) for said in errors}
        paths = {path for path, _ in places}
        mods: set[str] = set()
        skipped: set[str] = set()
        for path, name in self._names.items():
            operations = self.plan.targets.get(name, ())
            if not paths.isdisjoint((path, *self.originals.copies.get(name, ()))):
                mods.update(each.mod for each in operations)
                skipped.update([] if operations else [name])
            mods.update(each.mod for each in operations if each.source in paths or (each.modfile, each.line) in places)
        if not mods and not skipped:
            return None
        plan = self.plan.without(mods)
        names = (self.originals.changed(disk) | plan.targets.keys()).intersection(self._names.values())
        builder = ModfileBuilder(plan, names - skipped, self.originals, self.commands, self.game)
        return builder.project(self.plan.left_out(mods), disk)

    def probe(self, key: str, disk: Disk) -> str:
        if key.startswith(_COMMANDS):
            modfile, _, name = key.removeprefix(_COMMANDS).rpartition("\tfor ")
            return "\n".join(_line(each) for each in self.plan.targets.get(name, ()) if each.modfile == modfile)
        found = self._find(key.removeprefix(_ORIGINAL), disk)
        if self.originals.is_in_order(found, disk):
            return found.original
        return found.original + (_EDITED if found.state is State.EDITED else _OUT_OF_ORDER)

    def describe(self, key: str, old: str, new: str) -> str:
        if key.startswith(_COMMANDS):
            return "the " + key.replace("\t", " ") + " changed"
        if new == old + _EDITED:
            return f"{key.removeprefix(_ORIGINAL)} was edited by hand"
        return f"the {key} " + ("is not safely in Backup" if new == old + _OUT_OF_ORDER else "changed")

    def locate(self, key: str, disk: Disk) -> str | None:
        if key.startswith(_COMMANDS):
            return key.removeprefix(_COMMANDS).rpartition("\tfor ")[0]
        return next(iter(self.originals.copies.get(key.removeprefix(_ORIGINAL), ())), None)

    def explain(self, path: str, disk: Disk) -> Sequence[str]:
        ending = "/" + path.replace("\\", "/").lower()
        lines = []
        for target, name in self._names.items():
            operations = self.plan.targets.get(name, ())
            if target == path or f"/{name.lower()}".endswith(ending):
                lines.append(f"{name} is made by these mods, in order:" if operations else f"No mod changes {name}.")
                for number, each in enumerate(self._as_they_stand(operations), 1):
                    modfile = os.path.relpath(each.modfile, self.originals.content).replace(os.sep, "/")
                    place = f"priority {each.priority}, line {each.line} of {modfile}"
                    lines.append(f"  {number}. {each.mod}: {each.command} {each.source_name} ({place})")
            else:
                lines += [
                    f"{each.mod} puts it into {name} with {each.command}" for each in operations if each.source == path
                ]
        return lines

    def _as_they_stand(self, operations: Sequence[Operation]) -> Iterator[Operation]:
        """Each `Top Import` goes above those applied before it, so a reader of the file meets them in reverse."""
        for on_top, run in groupby(operations, lambda each: isinstance(self.commands[each.command].format, TopImport)):
            yield from list(run)[:: -1 if on_top else 1]

    def _step(self, name: str, path: str, disk: Disk) -> Step:
        operations = self.plan.targets.get(name, ())
        used = {each.command: self.commands[each.command] for each in operations}
        settings = [f"plugin for {word}={command.plugin}" for word, command in used.items()]
        settings += map(_line, operations)
        # A patch that is itself a target is read as the game had it, so no step waits for another.
        inputs = {each.source for each in operations if used[each.command].format.reads_patch} - self._names.keys()
        cost = 1 + sum(_size(source, disk) for source in inputs) // 1_000_000
        if any(command.format.reads_patch and not command.format.replaces for command in used.values()):
            cost += len(operations) + _size(path, disk) // 20_000
        return Step(name, tuple(sorted(inputs)), (path,), "\n".join(settings), cost=cost)

    def _find(self, name: str, disk: Disk) -> Finding:
        return self.originals.find(name, self._clues(name), disk)

    def _clues(self, name: str) -> Clues:
        operations = self.plan.targets.get(name, ())
        replaces = [self.commands[each.command].format.replaces for each in operations]
        sources = [each.source for each, does in zip(operations, replaces, strict=True) if does]
        return Clues([path for path in sources if path not in self._names], any(replaces[:1]) and not replaces[-1])

    def _original(self, name: str, context: Context) -> Finding:
        found = self._find(name, context.disk)
        context.depend(_ORIGINAL + name, found.original)
        return found

    def _read(self, context: Context, path: str) -> bytes:
        if path not in self._names:
            return context.read(path)
        found = self._original(self._names[path], context)
        if not found.source:
            raise BuildError(error(path, "missing-patch", "a file that a mod makes cannot be used as a patch"))
        return _read_original(found, context.disk)

    def _undoing(self, found: Finding, disk: Disk) -> Change:
        replacements = frozenset(digest(path, disk) for path in self._clues(found.name).replacements) - {ABSENT}
        return Change(found, Bytes(found.original, found.source), expendable=replacements)

    def _secure(self, changes: Sequence[Change], context: Context) -> None:
        """Make sure that these changes can lose nothing."""
        backups = Backups(self.originals, context.disk)
        aside, said = backups.forecast(changes, context.dry_run)
        if not context.dry_run:
            backups.save(aside)
        context.report(*said)
        if not context.dry_run:
            backups.keep(changes)

    def _put(self, change: Change, context: Context) -> None:
        found, new = change.found, change.new
        target = self.originals.target(found.name)
        if new.digest == found.current:
            return
        if not context.dry_run:
            context.disk.forget(target)
            if digest(target, context.disk) != found.current:
                raise changed_meanwhile(target)
        if new.digest == ABSENT:
            context.remove(target)
        elif target in self._staged:
            context.disk.forget(target)
            writes.move_into_place(self._staged.pop(target), target)
            context.disk.assume(target, new.digest)
        elif new.data is None and (not context.options.diff or _size(new.source, context.disk) > _MAX_DIFF_BYTES):
            context.stream(target, new.pour)
        else:
            context.write(target, context.disk.read(new.source) if new.data is None else new.data)

    def _missing(self, operations: Sequence[Operation], disk: Disk) -> Iterator[Diagnostic]:
        for each in operations:
            if not disk.is_file(each.source) and each.source not in self._names:
                message = f"{each.source_name} is imported, but there is no such file"
                yield warning(each.modfile, "missing-import", message, line=each.line, column=each.column)

    def _stranded(self, disk: Disk) -> Iterator[Diagnostic]:
        for name in sorted(self.originals.copies.keys() - self.originals.changed(disk) - self.plan.targets.keys()):
            if not os.path.basename(name).startswith("."):
                message = f"the game has no {name} any more, so this backup is left where it is"
                yield note(
                    self.originals.copies[name][0], "stranded-backup", message, hint="Copy it back, or delete it."
                )


def _line(operation: Operation) -> str:
    return f"{operation.command}={operation.source_name}"


def _size(path: str, disk: Disk) -> int:
    status = disk.stat(path)
    return status.st_size if status else 0


def _read_original(found: Finding, disk: Disk) -> bytes:
    data = disk.read(found.source)
    if disk.digest(found.source) != found.original:
        raise changed_meanwhile(found.source)
    return data
