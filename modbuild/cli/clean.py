"""`modbuild clean`."""

from typing import Any

from modbuild.cli.options import DIFF, DRY_RUN, JSON, RUN_OPTIONS, project_command, requests
from modbuild.cli.progress import ConsoleProgress
from modbuild.engine import api


@project_command("clean", *RUN_OPTIONS, DRY_RUN, DIFF, JSON)
def command(as_json: bool, **values: Any) -> int:
    """Remove what was built, and give game files their original bytes."""
    progress = ConsoleProgress(as_json)
    result = api.clean(requests(values, offline=True), progress=progress)
    return progress.finish(result, verb="restored")
