"""What the command line asks of the engine."""

import contextlib
import gc
from collections.abc import Iterable, Iterator

from modbuild.engine.build import Build
from modbuild.engine.discovery import Request
from modbuild.engine.report import Progress, Report
from modbuild.engine.workspace import Workspace
from modbuild.model import BuildResult


def build(
    requests: Iterable[Request],
    *,
    plugins: Iterable[object] = (),
    progress: Progress | None = None,
    remember: bool = True,
) -> BuildResult:
    """Bring the projects up to date. Without `remember`, no state is read or kept."""
    return build_workspace(Workspace(requests, plugins, remember), progress or Progress())


def build_workspace(workspace: Workspace, progress: Progress) -> BuildResult:
    with without_collector(), Build(workspace, progress) as one:
        if one.needs_scheduling:
            from modbuild.engine.runner import run_build

            progress.begin(len(one.works))
            try:
                run_build(one)
            finally:
                progress.end()
        else:
            for work in one.works:
                one.ran(work, one.run_here(work))
            one.conclude()
    return one.result()


def clean(
    requests: Iterable[Request], *, plugins: Iterable[object] = (), progress: Progress | None = None
) -> BuildResult:
    """Remove what was built, and give game files their original bytes. `built` lists the files that were restored."""
    from modbuild.engine.cleaning import clean_project

    workspace = Workspace(requests, plugins)
    report = Report(workspace.is_dry)
    with without_collector(), contextlib.ExitStack() as locks:
        workspace.load(None if report.dry else locks, (progress or Progress()).announce)
        report.diagnostics += workspace.diagnostics
        for tracked in workspace.projects:
            clean_project(tracked, None, report)
    return report.result()


@contextlib.contextmanager
def without_collector() -> Iterator[None]:
    """A build makes millions of objects and few cycles, so looking for cycles would take a third of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
