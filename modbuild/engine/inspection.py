"""What `explain` and `graph` tell of a workspace, without changing anything."""

import os
from dataclasses import replace
from typing import NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, nearest
from modbuild.engine import freshness as fields
from modbuild.engine.api import build_workspace
from modbuild.engine.config import FILE_NAME
from modbuild.engine.discovery import Discovery, Request
from modbuild.engine.faults import diagnose
from modbuild.engine.plan import plan
from modbuild.engine.report import Progress
from modbuild.engine.tracked import TrackedProject
from modbuild.engine.workspace import Workspace
from modbuild.files.disk import Disk
from modbuild.model import Step


class Verdict(NamedTuple):
    """Why a step is out of date or, if it is not, why it last ran."""

    project: str
    name: str
    outputs: tuple[str, ...]
    stale: bool
    reason: str


class Explanation(NamedTuple):
    steps: list[Verdict]
    origin: list[str]
    """What the project says of where the file comes from."""
    diagnostics: list[Diagnostic]


def focus(requests: list[Request], subject: str | None) -> tuple[Workspace, str | None]:
    """The workspace to ask, and the file to ask about. A subject that is a project stands for the whole of it.

    Without `requests` that lead to any project, the folders above the file are tried.
    """
    workspace = Workspace(requests)
    if subject is None:
        return workspace, None
    path = Disk().resolve(os.getcwd(), subject)

    def found_at(place: str) -> list[str]:
        return [
            one.path for one in Discovery([Request(place, requests[0].options)], workspace.registry, Disk()).projects
        ]

    around = [project for request in requests for project in found_at(request.path)]
    folder = os.path.dirname(path)
    while not around and folder != os.path.dirname(folder):
        around = [project for project in found_at(folder) if folder in (project, os.path.dirname(project))]
        if around:
            workspace.requests = [requests[0]._replace(path=folder)]
        folder = os.path.dirname(folder)
    # A lone script can be a project too, but only if no project is around it.
    is_project = path in around or ((not around or path in found_at(os.path.dirname(path))) and found_at(path))
    if is_project or os.path.isdir(path) or os.path.basename(path).lower() == FILE_NAME:
        workspace.requests = [requests[0]._replace(path=path)]
        return workspace, None
    return workspace, subject


def explain(workspace: Workspace, subject: str | None) -> Explanation:
    """Without a subject: the steps that are out of date, or if there are none, those that the last build ran."""
    workspace.load()
    diagnostics = [said for said in workspace.all_diagnostics() if said.severity == "error"]
    stale = {}
    for work in plan(workspace.projects):
        waits = f"it follows {work.upstream[0].step.name}, which is out of date" if work.upstream else ""
        stale[work.owner, work.step.name] = work.reason or waits

    def verdict(tracked: TrackedProject, step: Step) -> Verdict:
        reason = stale.get((tracked, step.name))
        was = reason or tracked.records[step.name][fields.REASON].replace(fields.NEVER_BUILT, "it was new")
        return Verdict(tracked.found.name, step.name, step.outputs, bool(reason), was)

    steps = [(tracked, step) for tracked in workspace.projects for step in tracked.project.steps]
    if subject is None:
        chosen = [(tracked, step) for tracked, step in steps if (tracked, step.name) in stale and not step.always]
        return Explanation([verdict(*pair) for pair in chosen or _last_built(workspace)], [], diagnostics)
    path = Disk().resolve(os.getcwd(), subject)
    chosen = [(tracked, step) for tracked, step in steps if _makes(step, subject, path)]
    asked = [output for _, step in chosen for output in step.outputs if _is_meant(output, subject, path)]
    origin: list[str] = []
    for tracked in workspace.projects:
        for one in asked or [path if os.path.exists(path) else subject]:
            try:
                origin += tracked.project.builder.explain(one, tracked.disk)
            except Exception as fault:
                diagnostics += diagnose(fault, tracked.found.path)
    chosen = chosen or [pair for pair in steps if any(_is_meant(one, subject, path) for one in pair[1].inputs)]
    if not (chosen or origin):
        chosen = [pair for pair in steps if any(_is_meant(one, subject, path) for one in pair[0].sources_of(pair[1]))]
    if not (chosen or origin or diagnostics):
        diagnostics.append(_unknown(subject, path, [output for _, step in steps for output in step.outputs]))
    return Explanation([verdict(*pair) for pair in chosen], origin, diagnostics)


def graph(workspace: Workspace, subject: str | None) -> tuple[list[tuple[str, str]], list[Diagnostic]]:
    """Each file with each file that is made from it. Around a subject, all that leads to it and all that follows it.

    Stale steps are run dry, since only that shows what they read.
    """
    workspace.requests = [old._replace(options=replace(old.options, dry_run=True)) for old in workspace.requests]
    build_workspace(workspace, Progress())
    diagnostics = [said for said in workspace.all_diagnostics() if said.severity == "error"]
    edges = {
        (source, output)
        for tracked in workspace.projects
        for step in tracked.project.steps
        for source in tracked.sources_of(step)
        for output in step.outputs
        if source != output
    }
    if subject is not None and not diagnostics:
        path = Disk().resolve(os.getcwd(), subject)
        files = {file for edge in edges for file in edge}
        centre = {path} & files or {file for file in files if _is_meant(file, subject, path)}
        if not centre:
            raise BuildError(_unknown(subject, path, list(files)))
        edges = _reached(edges, centre, 0) | _reached(edges, centre, 1)
    return sorted(edges), diagnostics


def _reached(edges: set[tuple[str, str]], start: set[str], end: int) -> set[tuple[str, str]]:
    """The edges met by entering each at `end` and leaving it at the other."""
    found: set[tuple[str, str]] = set()
    while new := {edge for edge in edges if edge[end] in start} - found:
        found |= new
        start = {edge[1 - end] for edge in new}
    return found


def _last_built(workspace: Workspace) -> list[tuple[TrackedProject, Step]]:
    times = [
        (tracked.records[step.name][fields.BUILD_TIME], tracked, step)
        for tracked in workspace.projects
        for step in tracked.project.steps
        if not step.always
    ]
    latest = max((time for time, _, _ in times), default=0)
    return [(tracked, step) for time, tracked, step in times if time == latest]


def _makes(step: Step, subject: str, path: str) -> bool:
    return step.name.lower() == subject.lower() or any(_is_meant(output, subject, path) for output in step.outputs)


def _is_meant(file: str, subject: str, path: str) -> bool:
    """The user may give a path, or only its last parts."""
    tail = os.sep + os.path.normpath(subject.replace("\\", "/")).lower()
    return file.lower() == path.lower() or file.lower().endswith(tail)


def _unknown(subject: str, path: str, files: list[str]) -> Diagnostic:
    guess = nearest(os.path.basename(path), map(os.path.basename, files))
    hint = f"Did you mean '{guess}'?" if guess else "If its project is elsewhere, name that with --project."
    return error(path, "unknown-file", f"no step reads or makes '{subject}'", hint=hint)
