"""`modbuild show`."""

from collections.abc import Iterator, Mapping
from typing import Any

import click

from modbuild.cli.options import DRY_RUN, JSON, RUN_OPTIONS, project_command, requests
from modbuild.cli.output import diagnostic_json, print_diagnostics, print_json
from modbuild.diagnostics import has_errors
from modbuild.engine.workspace import Workspace


@project_command("show", *RUN_OPTIONS, DRY_RUN, JSON)
def command(as_json: bool, **values: Any) -> int:
    """Print projects as they were understood. Builds nothing, runs no command and fetches nothing."""
    workspace = Workspace(requests(values, offline=True, dry_run=True))
    workspace.load()
    diagnostics = workspace.all_diagnostics()
    projects = [
        {"name": tracked.found.name, "type": tracked.found.type.name, "path": tracked.found.path}
        | dict(tracked.project.summary)
        for tracked in workspace.projects
        if tracked.was_understood
    ]
    print_diagnostics(diagnostics)
    if as_json:
        print_json({"projects": projects, "diagnostics": [diagnostic_json(said) for said in diagnostics]})
    elif projects:
        click.echo("\n\n".join("\n".join(_outline(project)) for project in projects))
    return 1 if has_errors(diagnostics) else 0


def _outline(value: Any) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, item in value.items():
            if isinstance(item, Mapping | list | tuple) and item:
                yield f"{key}:"
                yield from (f"  {line}" for line in _outline(item))
            else:
                yield f"{key}: {next(_outline(item), 'none')}"
    elif isinstance(value, list | tuple):
        for item in value:
            yield from (("  " if number else "- ") + line for number, line in enumerate(_outline(item)))
    elif value is not None:
        yield ("no", "yes")[value] if isinstance(value, bool) else str(value)
