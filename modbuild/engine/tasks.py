"""A build's steps as doit tasks.

    mods                      everything
    mods:Inn                  one project
    mods:Inn/Till.pex         one step

A step of an `in_place` project has a hidden task that runs it. Its visible task commits it, and waits for the hidden
tasks of the whole project, so that one failure anywhere changes nothing.
"""

import os
from collections.abc import Iterator
from enum import Enum
from typing import Any

from doit.task import Task

from modbuild.engine.build import Build
from modbuild.engine.plan import Work
from modbuild.engine.tracked import TrackedProject
from modbuild.model import Step


class Role(Enum):
    GROUP = "stands for other tasks"
    RUN = "runs a step"
    COMMIT = "commits a step"


# doit's constructor checks twenty arguments, which takes longer than compiling a small script. So what it would set is
# inherited instead.
_BlankTask = type("BlankTask", (Task,), vars(Task("blank", None)))


class BuildTask(_BlankTask):  # type: ignore[misc,valid-type]
    """A task that only `StepRunner` can run."""

    def __init__(self, name: str, build: Build, role: Role, work: Work | None, task_dep: list[str]) -> None:
        self.name = name
        self.task_dep = task_dep
        self.build = build
        self.role = role
        self.work = work
        self.has_subtask = role is Role.GROUP

    @property
    def actions(self) -> list[Any]:
        """doit's reporter shows a task only if it has any."""
        return [] if self.role is Role.GROUP else [self.role]


def project_task_name(base: str, tracked: TrackedProject) -> str:
    return _allowed(f"{base}:{tracked.found.name}")


def step_task_name(base: str, tracked: TrackedProject, step: Step) -> str:
    return _allowed(f"{base}:{tracked.found.name}/{step.name}")


def build_tasks(base: str, build: Build) -> Iterator[BuildTask]:
    """The tasks for the works of a build, the one called `base` first."""
    names = {work: step_task_name(base, work.owner, work.step) for work in build.works}
    groups = [project_task_name(base, tracked) for tracked in build.workspace.projects]
    yield BuildTask(base, build, Role.GROUP, None, groups)
    for group, tracked in zip(groups, build.workspace.projects, strict=True):
        # The longest go first, so that no worker is left alone with one at the end.
        works = sorted((work for work in build.works if work.owner is tracked), key=lambda work: -work.step.cost)
        task = BuildTask(group, build, Role.GROUP, None, [names[work] for work in works])
        task.owner = tracked
        yield task
        if tracked.project.in_place:
            yield BuildTask(f"_{group}", build, Role.GROUP, None, [f"_{names[work]}" for work in works])
        for work in works:
            upstream = [names[maker] for maker in work.upstream]
            if tracked.project.in_place:
                yield BuildTask(f"_{names[work]}", build, Role.RUN, work, upstream)
                task = BuildTask(names[work], build, Role.COMMIT, work, [f"_{group}"])
            else:
                task = BuildTask(names[work], build, Role.RUN, work, upstream)
            task.targets = work.step.outputs
            yield task


def path_key(path: str) -> str:
    """A user's tasks name files as they like; ours are absolute."""
    return os.path.normcase(os.path.abspath(path))


def _allowed(name: str) -> str:
    """doit reads `=` as a variable and `*` as a pattern."""
    return name.replace("=", "%3D").replace("*", "%2A")
