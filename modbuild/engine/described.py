"""Our steps as ordinary doit tasks, for the commands that run nothing: `list`, `info`, `clean` and `forget`."""

import contextlib
from collections.abc import Iterator, Sequence
from functools import cache
from typing import IO, Any

from doit.dependency import UptodateCalculator
from doit.task import Task

from modbuild.diagnostics import BuildError
from modbuild.engine import freshness as fields
from modbuild.engine.cleaning import clean_project
from modbuild.engine.plan import upstream_of
from modbuild.engine.report import Progress, Report
from modbuild.engine.tasks import project_task_name, step_task_name
from modbuild.engine.tracked import TrackedProject
from modbuild.engine.workspace import Workspace
from modbuild.model import Step


def described_tasks(base: str, after: Sequence[str], workspace: Workspace, progress: Progress) -> Iterator[Task]:
    """A task for the workspace, for each project and for each step."""
    faults = workspace.all_diagnostics()
    try:
        edges = upstream_of(workspace.projects)
    except BuildError as fault:
        edges = {}
        faults += fault.diagnostics
    for diagnostic in faults:
        if diagnostic.severity == "error":
            progress.announce(diagnostic)
    verdict = _Verdict(workspace.projects, None)
    whole = Task(base, None, task_dep=after, uptodate=[verdict], has_subtask=True, doc="Build every mod")
    yield whole
    for tracked in workspace.projects:
        project = DescribedTask(project_task_name(base, tracked), base, tracked, None, progress)
        whole.task_dep.append(project.name)
        yield project
        for index, step in enumerate(tracked.project.steps):
            task = DescribedTask(step_task_name(base, tracked, step), base, tracked, step, progress)
            makers = dict.fromkeys(edges.get((tracked, index), ()))
            task.task_dep += [step_task_name(base, owner, owner.project.steps[at]) for owner, at in makers]
            task.targets = list(step.outputs) if edges or not faults else []
            task.project = project
            project.task_dep.append(task.name)
            # doit takes subtasks to be one level deep, so a step is also a child of the whole.
            whole.task_dep.append(task.name)
            yield task


class DescribedTask(Task):  # type: ignore[misc]
    """Stands for one step or, with None, for a whole project."""

    def __init__(self, name: str, base: str, tracked: TrackedProject, step: Step | None, progress: Progress) -> None:
        super().__init__(
            name,
            None,
            file_dep=[] if step is None else tracked.sources_of(step),
            uptodate=[_Verdict([tracked], step)],
            subtask_of=base,
            has_subtask=step is None,
            doc=tracked.found.path if step is None else None,
        )
        self.tracked = tracked
        self.step = step
        self.project = self
        self.progress = progress
        self._is_cleaned = False

    def clean(self, outstream: IO[str], dryrun: bool) -> None:
        """doit cleans a project before its steps, which then have nothing left to do."""
        if self.project._is_cleaned:
            return
        self._is_cleaned = True
        report = Report(dryrun)
        with contextlib.nullcontext() if dryrun else self.tracked.held(self.progress.announce):
            self.tracked.load()
            clean_project(self.tracked, None if self.step is None else [self.step], report)
        result = report.result()
        self.progress.conclude(result, verb="restored")
        if not result.ok:
            raise SystemExit(1)  # `doit clean` has no other way to fail


def forget(tasks: Sequence[DescribedTask]) -> None:
    """Make these steps, or all those of these projects, run again. Their outputs stay ours to clean."""
    for tracked in dict.fromkeys(task.tracked for task in tasks):
        steps = [task.step for task in tasks if task.tracked is tracked]
        with tracked.held(tasks[0].progress.announce):
            tracked.load()
            tracked.forget(list(tracked.records) if None in steps else [step.name for step in steps if step])


class _Verdict(UptodateCalculator):  # type: ignore[misc]
    """Our own judgement of one step or of whole projects, which doit prints if it is false."""

    def __init__(self, projects: Sequence[TrackedProject], step: Step | None) -> None:
        super().__init__()
        self._projects = projects
        self._step = step
        self._reason = ""

    def setup(self, dep_manager: Any, tasks_dict: Any) -> None:
        self._manager = dep_manager

    def __call__(self, task: Task) -> bool:
        self._reason = next(filter(None, map(self._why_stale, self._projects)), "")
        if self._step is not None:
            # doit goes on to compare each file_dep with its own database, so that is told what our record says.
            (tracked,) = self._projects
            reads = tracked.records[self._step.name][fields.READS] if self._step.name in tracked.records else None
            for path in task.file_dep:
                same = reads is not None and (path not in reads or reads[path] == tracked.disk.digest(path))
                state = _doit_state(self._manager.checker, path) if same and tracked.disk.is_file(path) else None
                self._manager.backend.set(task.name, path, state)
        return not self._reason

    def __str__(self) -> str:
        return self._reason

    def _why_stale(self, tracked: TrackedProject) -> str:
        if not tracked.is_buildable:
            return "the project has errors"
        return next(filter(None, map(tracked.why_stale, [self._step] if self._step else tracked.project.steps)), "")


@cache
def _doit_state(checker: Any, path: str) -> Any:
    return checker.get_state(path, None)
