"""Undoes builds."""

from collections.abc import Sequence
from dataclasses import replace

from modbuild.engine import freshness as fields
from modbuild.engine.context import Recorder, run_step
from modbuild.engine.report import Report
from modbuild.engine.tracked import TrackedProject
from modbuild.files.disk import ABSENT
from modbuild.model import Step


def clean_project(tracked: TrackedProject, steps: Sequence[Step] | None, report: Report) -> None:
    """Undo some steps, or for None all that was built. The project's own errors do not stand in the way."""
    project = tracked.project
    _clean_variant(tracked, steps, report)
    if steps is None and not (project.variant or project.in_place) and tracked.was_understood:
        for variant in tracked.other_variants():
            tracked.adopt(replace(project, variant=variant, steps=()))
            _clean_variant(tracked, None, report)
        tracked.adopt(project)


def _clean_variant(tracked: TrackedProject, steps: Sequence[Step] | None, report: Report) -> None:
    project, options = tracked.project, replace(tracked.found.options, dry_run=report.dry)
    if not report.dry:
        tracked.outputs.take_over_claims()
    if steps is None:
        names, paths = list(tracked.records), list(tracked.outputs.digests)
    else:
        names = [step.name for step in steps]
        paths = [path for step in steps for path in step.outputs]
        paths += [path for name in names if name in tracked.records for path in tracked.records[name][fields.OUTPUTS]]
    if project.in_place:
        context = Recorder(tracked.disk, options, {})
        report.add(context.call(lambda: project.builder.clean(steps, context), project.path), options)
        if not report.dry:
            tracked.outputs.disown(paths)
    else:
        if not tracked.was_understood:
            # It may be a project whose builder alone could have given the originals back.
            report.say(project.diagnostics, options)
        paths += _recognised(tracked, project.steps if steps is None else steps)
        removed, diagnostics = tracked.outputs.remove(dict.fromkeys(paths), report.dry)
        report.removed += removed
        report.say(diagnostics, options)
    if not report.dry:
        tracked.forget(names)
        tracked.outputs.prune_folders()


def _recognised(tracked: TrackedProject, steps: Sequence[Step]) -> list[str]:
    """With the state deleted or unsaved, an output is known for ours by holding the bytes that its step would write."""
    found: list[str] = []
    pretending = replace(tracked.found.options, dry_run=True, diff=False)
    for step in steps:
        recorded = tracked.outputs.digests
        strangers = [path for path in step.outputs if tracked.disk.digest(path) not in (ABSENT, recorded.get(path))]
        if strangers and not step.always:
            context = Recorder(tracked.disk, pretending, {}, staged=True)
            made = run_step(tracked.project.builder, step, context, tracked.project.path, in_place=True).outputs
            ours = {path: made[path] for path in strangers if made.get(path) == tracked.disk.digest(path)}
            tracked.outputs.wrote(ours)
            found += ours
    return found
