"""One build of a workspace: all that happens before, around and after the steps that doit schedules.

Nothing here imports doit, so a build with nothing to do never pays for loading it.
"""

import contextlib
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Self

from modbuild.builder import Context
from modbuild.diagnostics import BuildError, Diagnostic, has_errors
from modbuild.engine import freshness as fields
from modbuild.engine.context import Outcome, run_step
from modbuild.engine.faults import diagnose
from modbuild.engine.plan import Work, plan
from modbuild.engine.report import Progress, Report
from modbuild.engine.tracked import TrackedProject
from modbuild.engine.workspace import Workspace
from modbuild.model import BuildResult

_SECONDS_BETWEEN_COMMITS = 0.1
_MAX_REPEATED_COST = 50


class Build:
    """Entering loads the projects and fills `works`. Leaving saves the state and frees the projects."""

    def __init__(self, workspace: Workspace, progress: Progress, everything: bool = False) -> None:
        self.workspace = workspace
        self.progress = progress
        self.report = Report(workspace.is_dry)
        self.projects: list[TrackedProject] = []
        self.works: list[Work] = []
        self.looked_again = 0
        """How many steps had finished when the disk was last looked at afresh."""
        self._everything = everything
        self._locks = contextlib.ExitStack()
        self._planned = True
        self._finished = 0
        self._began = time.time_ns()
        self._saved = time.monotonic()
        self._faults: dict[TrackedProject, list[Diagnostic]] = {}
        self._committing: dict[TrackedProject, bool] = {}

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as locks:
            self.workspace.load(None if self.report.dry else locks, self.progress.announce)
            self.report.diagnostics += self.workspace.diagnostics
            self.projects = [tracked for tracked in self.workspace.projects if self._start(tracked)]
            for tracked in self.projects:
                self._remove_orphans(tracked)
            self._plan(self.projects)
            self._locks = locks.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._locks.close()

    @property
    def needs_scheduling(self) -> bool:
        """False if nothing has changed, and all that is left is to see a few quick steps fail as they did before."""
        return sum(work.step.cost for work in self.works) > _MAX_REPEATED_COST or any(
            work.reason != fields.FAILED or work.upstream or work.owner.project.in_place for work in self.works
        )

    def result(self) -> BuildResult:
        """Call it after leaving. The observers are told."""
        for tracked in self.workspace.projects:
            self.report.diagnostics += tracked.state.notices
            tracked.state.notices.clear()
        result = self.report.result()
        if not self.report.dry and (faults := self.workspace.registry.notify(result)):
            return replace(result, ok=False, diagnostics=(*result.diagnostics, *faults))
        return result

    def is_sound(self, tracked: TrackedProject | None) -> bool:
        """Whether a project, or for None the workspace, was loaded and planned without an error."""
        if tracked is None:
            return self._planned and not has_errors(self.workspace.diagnostics)
        return tracked in self.projects and not has_errors(tracked.project.diagnostics)

    def must_run(self, work: Work) -> bool:
        """Asked when all that the step waits for has finished."""
        owner, step = work.owner, work.step
        if self.report.dry and (step.always or any(maker.finished for maker in work.upstream)):
            # What it would read has not really been made.
            work.finished = int(any(maker.finished for maker in work.upstream))
            self.report.built += step.outputs
            self.progress.advance()
            return False
        if work.upstream:
            if max(maker.finished for maker in work.upstream) > self.looked_again:
                self.looked_again = self._finished
                for tracked in self.projects:
                    tracked.look_again()
            options = owner.found.options
            if not (options.force or options.check):
                work.reason = owner.why_stale(step)
        if not work.reason:
            self.report.up_to_date += 1
            self.report.say(owner.warnings_of(step), owner.found.options, in_turn=False)
            self.progress.advance()
        return bool(work.reason)

    def run_here(self, work: Work) -> Outcome:
        owner = work.owner
        context = owner.context(staged=True, announce=self.progress.announce if work.step.always else None)
        return run_step(owner.project.builder, work.step, context, owner.project.path, owner.project.in_place)

    def ran(self, work: Work, outcome: Outcome) -> bool:
        """Take in what came of `Builder.run`, here or in a worker. True if it succeeded."""
        owner, step = work.owner, work.step
        self.progress.advance()
        if owner.project.in_place:
            work.outcome = outcome
            owner.attempts.setdefault(step.name, owner.record_of(step, outcome._replace(ok=False), work.reason))
            self.report.say(outcome.diagnostics, owner.found.options, in_turn=False)
            self._faults.setdefault(owner, []).extend(said for said in outcome.diagnostics if said.severity == "error")
            return outcome.ok
        self.report.add(outcome, owner.found.options, in_turn=step.always)
        old = owner.records.get(step.name)
        self._record(work, outcome)
        if not outcome.ok:
            self._remove(owner, [*step.outputs, *outcome.outputs, *(old[fields.OUTPUTS] if old else ())])
        elif old and old[fields.OUTPUTS] != step.outputs:
            self._remove(owner, [path for path in old[fields.OUTPUTS] if path not in outcome.outputs])
        return outcome.ok

    def commit(self, work: Work) -> bool:
        """Apply an `in_place` step that has run. True if it succeeded."""
        owner, step, ran = work.owner, work.step, work.outcome
        assert ran is not None
        if not self._may_commit(owner):
            return False
        work.outcome = None
        context = owner.context()
        builder = owner.project.builder
        done = context.call(lambda: builder.commit(step, ran.prepared, context), owner.project.path, step.outputs)
        self.report.add(done, owner.found.options, in_turn=False)
        if done.ok:
            # A file that the step has just replaced is checked as an output, not as what the step read.
            reads = {path: digest for path, digest in (ran.reads | done.reads).items() if path not in done.outputs}
            if not owner.set_aside:
                del owner.attempts[step.name]
            self._record(work, done._replace(reads=reads, facts=ran.facts | done.facts, diagnostics=ran.diagnostics))
        elif not self.report.dry:
            owner.forget([step.name])
        return done.ok

    def blocked(self, work: Work) -> None:
        """What the step waits for has failed. A clean build would leave no output for it, so neither do we."""
        if not work.owner.project.in_place:
            self.progress.advance()
            self._remove(work.owner, list(work.step.outputs))

    def recover(self) -> bool:
        """With `--keep-going`, plan again without the parts that failed. True if `works` has been filled anew."""
        faults, self._faults = self._faults, {}
        recovered = []
        for tracked, errors in faults.items():
            if not errors or not tracked.found.options.keep_going:
                continue
            try:
                project = tracked.project.builder.recover(errors, tracked.disk)
            except Exception as fault:
                self.report.diagnostics += diagnose(fault, tracked.found.path)
                continue
            if project is not None:
                planned = sum(work.owner is tracked and bool(work.reason) for work in self.works)
                self.report.up_to_date -= len(tracked.project.steps) - planned
                if not tracked.set_aside:
                    tracked.set_aside = tracked.project
                    tracked.attempts = tracked.records | tracked.attempts
                tracked.adopt(project)
                self.report.say(tracked.project.diagnostics, tracked.found.options)
                recovered.append(tracked)
        if recovered:
            self._plan(recovered)
        return bool(recovered)

    def conclude(self) -> None:
        """No more steps will run."""
        for work in self.works:
            if self.report.dry or (not work.finished and work.owner.why_stale(work.step)):
                work.owner.leave_undone(work.step)
        for tracked in self.projects if not self.report.dry else ():
            if tracked.project.in_place:
                self._call(tracked, tracked.project.builder.after_commits)
            tracked.outputs.settle_claims()
            if self.report.removed or has_errors(self.report.result().diagnostics):
                tracked.outputs.prune_folders()

    def _may_commit(self, tracked: TrackedProject) -> bool:
        if tracked not in self._committing:
            waiting = [work.outcome.prepared for work in self.works if work.owner is tracked and work.outcome]
            builder = tracked.project.builder
            self._committing[tracked] = self._call(tracked, partial(builder.before_commits, waiting)).ok
        return self._committing[tracked]

    def _call(self, tracked: TrackedProject, method: Callable[[Context], object]) -> Outcome:
        """Call a method of the builder that belongs to no step."""
        context = tracked.context(announce=self.progress.announce)
        outcome = context.call(lambda: method(context), tracked.found.path)
        self.report.add(outcome, tracked.found.options)
        return outcome

    def _start(self, tracked: TrackedProject) -> bool:
        tracked.attempts.clear()
        tracked.set_aside = None
        tracked.build_time = self._began
        if not self.report.dry:
            tracked.outputs.take_over_claims()
            outcome = self._call(tracked, tracked.project.builder.start)
            if not outcome.ok:
                self.report.say(tracked.project.diagnostics, tracked.found.options)
                for step in tracked.project.steps:
                    tracked.leave_undone(step)
                return False
            if outcome.prepared:
                tracked.load()
        self.report.say(tracked.project.diagnostics, tracked.found.options)
        return tracked.is_buildable

    def _plan(self, projects: list[TrackedProject]) -> None:
        try:
            self.works = plan(projects, self._everything)
        except BuildError as fault:
            self.report.diagnostics += fault.diagnostics
            self.works, self._planned = [], False
            for tracked in projects:
                for step in tracked.project.steps:
                    tracked.leave_undone(step)
            return
        for tracked in projects:
            works = [work for work in self.works if work.owner is tracked]
            planned = {work.step.name for work in works}
            self.report.up_to_date += len(tracked.project.steps) - len(planned)
            for step in tracked.project.steps:
                if step.name not in planned and tracked.records[step.name][fields.WARNINGS]:
                    self.report.say(tracked.warnings_of(step), tracked.found.options, in_turn=False)
            if not self.report.dry:
                tracked.outputs.claim(p for work in works if work.reason or work.upstream for p in work.step.outputs)

    def _record(self, work: Work, outcome: Outcome) -> None:
        self._finished += 1
        work.finished = self._finished
        if self.report.dry:
            work.owner.attempts[work.step.name] = work.owner.record_of(work.step, outcome._replace(ok=False), "")
            return
        work.owner.outputs.wrote(outcome.outputs)
        work.owner.remember(work.step, work.owner.record_of(work.step, outcome, work.reason))
        if time.monotonic() - self._saved > _SECONDS_BETWEEN_COMMITS:
            self.save()

    def save(self) -> None:
        for tracked in self.projects:
            tracked.save()
        self._saved = time.monotonic()

    def _remove_orphans(self, tracked: TrackedProject) -> None:
        if has_errors(tracked.project.diagnostics):
            return  # a step may be missing only because of the error
        names, paths = tracked.orphans()
        if not tracked.project.in_place:
            self._remove(tracked, paths)
        elif not self.report.dry:
            tracked.outputs.disown(paths)
        if not self.report.dry:
            tracked.forget(names)

    def _remove(self, tracked: TrackedProject, paths: list[str]) -> None:
        removed, diagnostics = tracked.outputs.remove(dict.fromkeys(paths), self.report.dry)
        self.report.removed += removed
        self.report.say(diagnostics, tracked.found.options, in_turn=False)
