"""One project together with what is remembered of it. Under `watch` it lives from build to build."""
# Hot: compiled with mypyc.

import contextlib
import os
from collections.abc import Callable, Iterator
from dataclasses import astuple, replace
from typing import Any

from modbuild.builder import Builder
from modbuild.diagnostics import Diagnostic, has_errors, note
from modbuild.engine import freshness as fields
from modbuild.engine.context import Outcome, Recorder, fact_digest, judged
from modbuild.engine.discovery import Found
from modbuild.engine.faults import diagnose
from modbuild.engine.freshness import Freshness, join_facts, split_facts
from modbuild.engine.lock import locked
from modbuild.engine.outputs import Outputs
from modbuild.engine.state import State, make_state_folder
from modbuild.files.disk import ABSENT, STATE_FOLDER, Disk
from modbuild.model import Project, Step
from modbuild.registry import Registry, own_stamp
from modbuild.version import VERSION

Announce = Callable[[Diagnostic], None]


class TrackedProject:
    """Call `load` before anything else, and inside `held` if anything is to change."""

    project: Project
    records: dict[str, Any]
    outputs: Outputs
    freshness: Freshness

    def __init__(self, found: Found, registry: Registry, remember: bool) -> None:
        self.found = found
        self.folder = found.path if os.path.isdir(found.path) else os.path.dirname(found.path)
        stem = found.type.name if self.folder == found.path else os.path.basename(found.path).lower()
        self.state = State(os.path.join(self.folder, STATE_FOLDER, f"{stem}.sqlite") if remember else None)
        self.disk = Disk()
        self.disk.known = self.state.table("files")
        self.disk.derived = self.state.table("derived")
        self.texts: dict[str, str] = {}
        """Values of facts that are still to be stored."""
        self.attempts: dict[str, Any] = {}
        """Records of the steps that the last build left undone, so that a watch does not try them again unchanged."""
        self.set_aside: Project | None = None
        """The whole project, if `--keep-going` left faulty parts out of the last build."""
        self.build_time = 0
        self._registry = registry
        self._code = f"modbuild {VERSION} ({own_stamp()})\n{registry.stamp(found.type)}"
        self._shared_facts: dict[str, str] = {}

    @property
    def is_buildable(self) -> bool:
        return self.found.options.keep_going or not has_errors(self.project.diagnostics)

    @property
    def was_understood(self) -> bool:
        return type(self.project.builder) is not Builder

    @contextlib.contextmanager
    def held(self, announce: Announce) -> Iterator[None]:
        """Keep other runs out, and save the state at the end. Where no state can be kept, the build does without."""
        with contextlib.ExitStack() as stack:
            if self.state.path is not None:
                try:
                    make_state_folder(os.path.dirname(self.state.path))
                    stack.enter_context(locked(self.state.path.removesuffix(".sqlite") + ".lock", announce))
                    self.state.writable = True
                except OSError as fault:
                    message = f"the build state cannot be kept ({fault.strerror or fault}); each build starts afresh"
                    self.state.notices.append(note(self.state.path, "state-unsaved", message))
            try:
                yield
            finally:
                self.save()
                if self.state.is_untidy:
                    self._compact()
                self.state.writable = False

    def load(self) -> None:
        """Look at the disk afresh and read the project. One that cannot be read has diagnostics and no steps."""
        found = self.found
        self.disk.refresh()
        try:
            self.save()
            self.state.read()
            if self.state.table("meta").get("code") != self._code:
                self.state.drop("derived", self.disk.derived)
                self.state.put("meta", "code", self._code)
            project = found.type.load(found.path, found.options, self.disk, self._registry)
        except Exception as fault:
            project = Project(found.path, Builder(), diagnostics=tuple(diagnose(fault, found.path)))
        self.adopt(project)

    def adopt(self, project: Project) -> None:
        options = self.found.options
        if options.fatal:
            project = replace(project, diagnostics=tuple(judged(project.diagnostics, options)))
        self.project = project
        # What was changed in place is kept apart, so that it is never taken for an output to delete.
        variant = f"{'in place' if project.in_place else 'beside'} {project.variant}"
        self._table = f"steps {variant}"
        self.records = self.state.table(self._table)
        self.outputs = Outputs(self.state, self.disk, variant)
        self.stamp = self._code
        if options.fatal:
            self.stamp += f"\nfatal={sorted(options.fatal)} ignore={sorted(options.ignore)}"
        self._forget_verdicts()

    def other_variants(self) -> list[str]:
        start = "steps beside "
        tables = [name for name in self.state.table_names() if name.startswith(start) and name != self._table]
        return [name.removeprefix(start) for name in tables]

    def look_again(self) -> None:
        self.disk.refresh()
        self._forget_verdicts()

    def why_stale(self, step: Step) -> str:
        """The reason to run the step, or "" if it is up to date."""
        if step.always:
            return "it runs in every build"
        return self.freshness.why_stale(step, self.records.get(step.name))

    def context(self, *, staged: bool = False, announce: Announce | None = None) -> Recorder:
        return Recorder(self.disk, self.found.options, self.texts, staged=staged, announce=announce)

    def record_of(self, step: Step, outcome: Outcome, reason: str) -> tuple[Any, ...]:
        facts = join_facts(outcome.facts)
        facts = self._shared_facts.setdefault(facts, facts)
        # Equal strings and tuples are stored once only if they are one object.
        reads = {path: outcome.reads[path] for path in step.inputs if path in outcome.reads} | outcome.reads
        written = tuple(outcome.outputs)
        warnings = tuple(astuple(said) for said in outcome.diagnostics if said.severity == "warning")
        outputs = step.outputs if written == step.outputs else written
        return (
            outcome.ok,
            self.stamp,
            step.settings,
            step.inputs,
            step.outputs,
            reads,
            facts,
            outputs,
            warnings,
            reason,
            self.build_time,
        )

    def leave_undone(self, step: Step) -> None:
        """The step was stale, but was not run."""
        if step.name not in self.attempts:
            reads = {path: self.disk.digest(path) for path in step.inputs}
            self.attempts[step.name] = self.record_of(step, Outcome(False, reads, {}, {}), "")

    def remember(self, step: Step, record: tuple[Any, ...]) -> None:
        self.state.put(self._table, step.name, record)

    def forget(self, names: list[str]) -> None:
        self.state.drop(self._table, names)

    def warnings_of(self, step: Step) -> list[Diagnostic]:
        return [Diagnostic(*said) for said in self.records[step.name][fields.WARNINGS]]

    def sources_of(self, step: Step) -> list[str]:
        """The files that the step takes in, with those that it read, or took a fact from, when it last ran."""
        paths = list(step.inputs)
        if record := self.attempts.get(step.name) or self.records.get(step.name):
            paths += [path for path, digest in record[fields.READS].items() if digest != ABSENT]
            for key, _ in split_facts(record[fields.FACTS]):
                if key not in self._places:
                    self._places[key] = self.project.builder.locate(key, self.disk)
                paths += filter(None, [self._places[key]])
        return paths

    def orphans(self) -> tuple[list[str], list[str]]:
        """The names of the steps that are gone, and the outputs that no step makes any more."""
        steps = self.project.steps
        names = self.records.keys() - {step.name for step in steps}
        paths = self.outputs.digests.keys() - {path for step in steps for path in step.outputs}
        if paths:
            for name, record in self.records.items():
                if name not in names:
                    paths.difference_update(set(record[fields.OUTPUTS]).difference(record[fields.DECLARED]))
        return sorted(names), sorted(paths)

    def save(self) -> None:
        for table, learnt in (("files", self.disk.new_known), ("derived", self.disk.new_derived)):
            self.state.put_all(table, learnt)
            learnt.clear()
        self.state.keep_texts(self.texts)
        self.texts.clear()
        self.state.commit()

    def _forget_verdicts(self) -> None:
        self._facts: dict[str, str] = {}
        self._places: dict[str, str | None] = {}
        self._shared_facts.clear()
        self.freshness = Freshness(self.stamp, self.outputs.digests, self.disk, self._fact_change)

    def _fact_change(self, key: str, digest: str) -> str:
        builder = self.project.builder
        try:
            if key not in self._facts:
                self._facts[key] = builder.probe(key, self.disk)
            value = self._facts[key]
            if fact_digest(value) == digest:
                return ""
            old = self.state.text(digest)
            return (old is not None and builder.describe(key, old, value)) or f"{key} changed"
        except Exception as fault:  # the step will meet the same fault, and report it in its place
            return f"{key} cannot be checked: {fault}"

    def _compact(self) -> None:
        tables = [self.state.table(name) for name in self.state.table_names() if name.startswith("steps ")]
        records = [record for table in tables for record in table.values()]
        live = set(self.disk.digests)
        for record in records:
            live.update(record[fields.READS], record[fields.OUTPUTS])
        live.update(path for path, _ in self.disk.derived if path not in live and os.path.exists(path))
        self.state.drop("files", self.disk.known.keys() - live)
        self.state.drop("derived", [key for key in self.disk.derived if key[0] not in live])
        facts = {record[fields.FACTS] for record in records}
        self.state.compact({digest for joined in facts for _, digest in split_facts(joined)})
