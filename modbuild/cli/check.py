"""`modbuild check`."""

from dataclasses import replace
from typing import Any

from modbuild.cli.options import DRY_RUN, JSON, RUN_OPTIONS, project_command, requests
from modbuild.cli.progress import ConsoleProgress
from modbuild.engine import api


@project_command("check", *RUN_OPTIONS, DRY_RUN, JSON)
def command(as_json: bool, **values: Any) -> int:
    """Report errors and likely mistakes, and write nothing."""
    progress = ConsoleProgress(as_json)
    result = api.build(requests(values, check=True, dry_run=True), progress=progress)
    return progress.finish(replace(result, would_build=(), would_remove=()), verb="checked")
