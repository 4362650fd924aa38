"""`modbuild build`."""

from typing import Any

from modbuild.cli.options import DIFF, DRY_RUN, JSON, RUN_OPTIONS, project_command, requests
from modbuild.cli.progress import ConsoleProgress
from modbuild.engine import api


@project_command("build", *RUN_OPTIONS, DRY_RUN, DIFF, JSON)
def command(as_json: bool, **values: Any) -> int:
    """Bring projects up to date.

    Each PATH is a project file, or a folder to search. The default is the current folder.
    """
    progress = ConsoleProgress(as_json)
    return progress.finish(api.build(requests(values), progress=progress))
