"""Building from a Python program. Each option of the command line is a keyword, with `_` for `-`."""

import os
from collections.abc import Iterable
from dataclasses import fields
from typing import Any

from modbuild.engine import api as engine
from modbuild.engine.discovery import Request
from modbuild.games.catalog import game_named
from modbuild.model import BuildResult, Options

PathLike = str | os.PathLike[str]


def build(*paths: PathLike, plugins: Iterable[object] = (), **options: Any) -> BuildResult:
    """As `modbuild build`. Faults in the projects are in the result; nothing is printed."""
    return engine.build(requests(paths, options), plugins=plugins)


def clean(*paths: PathLike, plugins: Iterable[object] = (), **options: Any) -> BuildResult:
    """As `modbuild clean`."""
    return engine.clean(requests(paths, {"offline": True} | options), plugins=plugins)


def requests(paths: Iterable[PathLike], keywords: dict[str, Any]) -> list[Request]:
    """One request for each path. A keyword that is not a field of `Options` is a setting of some kind of project."""
    given = {key: _plain(value) for key, value in keywords.items() if value is not None}
    if "game" in given:
        game = game_named(given["game"])
        if game is None:
            raise ValueError(f"unknown game {given['game']!r}")
        given["game"] = game.name
    if "game_dir" in given:
        given["game_dir"] = os.path.abspath(given["game_dir"])
    for key in given.keys() & {"ignore", "fatal"}:
        given[key] = frozenset([given[key]] if isinstance(given[key], str) else given[key])
    if given.get("diff") or given.get("check"):
        given["dry_run"] = True
    common = {field.name: given.pop(field.name) for field in fields(Options) if field.name in given}
    common["settings"] = common.get("settings", {}) | given
    common.setdefault("base", os.getcwd())
    options = Options(**common)
    return [Request(os.path.abspath(path), options) for path in paths or [os.curdir]]


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    return os.path.abspath(value) if isinstance(value, os.PathLike) else value
