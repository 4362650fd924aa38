"""`modbuild explain`."""

import os
from typing import Any

import click

from modbuild.cli.options import JSON, PROJECTS, RUN_OPTIONS, SUBJECT, project_command, requests
from modbuild.cli.output import diagnostic_json, print_diagnostics, print_json


@project_command("explain", SUBJECT, PROJECTS, *RUN_OPTIONS, JSON, paths=False)
def command(subject: str | None, as_json: bool, **values: Any) -> int:
    """Say why steps are or were out of date, and where a file comes from.

    FILE is an output, a source or a plugin, by its path or its name alone. Give the options that you build with.
    """
    from modbuild.engine.inspection import explain, focus

    steps, origin, diagnostics = explain(*focus(requests(values, offline=True, dry_run=True), subject))
    print_diagnostics(diagnostics)
    if as_json:
        said = [diagnostic_json(diagnostic) for diagnostic in diagnostics]
        print_json({"steps": [step._asdict() for step in steps], "origin": origin, "diagnostics": said})
        return int(bool(diagnostics))
    several = len({step.project for step in steps}) > 1
    here = os.path.join(os.getcwd(), "")
    for stale, title in ((True, "Out of date:"), (False, "Up to date. Last built because:")):
        lines = [
            f"  {f'{step.project}/' if several else ''}{step.name}: {step.reason.replace(here, '')}"
            for step in steps
            if step.stale == stale
        ]
        if lines:
            click.echo("\n".join([title, *lines]))
    if origin or not (steps or diagnostics):
        click.echo("\n".join(origin) or "There is nothing to build.")
    return int(bool(diagnostics))
