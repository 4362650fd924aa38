"""The door for doit: what a dodo.py calls."""

import sys
from collections.abc import Iterable
from typing import Any

from modbuild.api import PathLike, requests
from modbuild.cli.progress import ConsoleProgress
from modbuild.engine import dodo


def doit_config(**settings: Any) -> dict[str, Any]:
    """The `DOIT_CONFIG` of a dodo.py, with any `settings` of your own."""
    return dodo.config(ConsoleProgress()) | settings


def doit_tasks(
    *paths: PathLike,
    name: str = "mods",
    after: str | Iterable[str] = (),
    plugins: Iterable[object] = (),
    **options: Any,
) -> object:
    """The tasks of these projects, to assign to any variable in a dodo.py. Hooks in that file count as a plugin.

    `name` is the task that builds them all. `after` names tasks that must run before the projects are read.
    """
    caller = sys.modules.get(sys._getframe(1).f_globals["__name__"])
    before = [after] if isinstance(after, str) else list(after)
    everything = [*plugins, *filter(None, [caller])]
    return dodo.TaskSource(name, before, requests(paths, options), everything, ConsoleProgress())
