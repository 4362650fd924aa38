"""`modbuild watch`."""

from typing import Any

import click

from modbuild.cli.options import DIFF, DRY_RUN, JSON, RUN_OPTIONS, project_command, requests
from modbuild.cli.progress import ConsoleProgress
from modbuild.engine.workspace import Workspace

POLL = click.Option(["--poll"], is_flag=True, help="Look for changes by polling, as network drives and WSL need.")


@project_command("watch", *RUN_OPTIONS, DRY_RUN, DIFF, POLL, JSON)
def command(as_json: bool, poll: bool, **values: Any) -> int:
    """Build, then rebuild on every save, until Ctrl-C."""
    from modbuild.engine.watching import watch_workspace

    watch_workspace(Workspace(requests(values)), poll, ConsoleProgress(as_json))
    return 0
