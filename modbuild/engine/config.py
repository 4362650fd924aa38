"""modbuild.toml: the projects of a workspace, and their options."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, nearest, warning
from modbuild.files.disk import Disk
from modbuild.files.toml import read_toml
from modbuild.games.catalog import GAMES, game_named
from modbuild.interfaces.project import ProjectType
from modbuild.model import Options

FILE_NAME = "modbuild.toml"
FORMAT = 1

_TOP_KEYS = ("version", "options", "project")
_ENTRY_KEYS: dict[str, type] = {"path": str, "type": str, "name": str}
_OPTION_KEYS: dict[str, type] = {
    "jobs": int,
    "keep_going": bool,
    "game": str,
    "game_dir": str,
    "ignore": list,
    "fatal": list,
}
_TYPE_NAMES = {str: "text in quotes", int: "a whole number", bool: "true or false", list: "a list of texts in quotes"}


class Entry(NamedTuple):
    """One `[[project]]`."""

    path: str
    kind: str | None
    name: str | None
    options: Mapping[str, Any]
    line: int


class Config:
    """A modbuild.toml that has been read and checked. Raises `BuildError` if it is wrong."""

    def __init__(self, path: str, disk: Disk, types: Mapping[str, ProjectType]) -> None:
        self.path = path
        self.folder = os.path.dirname(path)
        self.warnings: list[Diagnostic] = []
        self._disk = disk
        self._types = types
        table, text = read_toml(disk.read(path), path, "bad-config")
        self._lines = text.split("\n")
        self._check_top(table)
        self.options = self._options(table.get("options", {}), self._line_of("options", 1), None)
        starts = [number for number, line in enumerate(self._lines, 1) if re.match(r"\s*\[\[\s*project\s*]]", line)]
        starts += [1] * len(table.get("project", ()))
        self.entries = [self._entry(row, line) for row, line in zip(table.get("project", ()), starts, strict=False)]

    def beneath(self, given: Options, entry: Entry | None = None) -> Options:
        """The file's options, wherever the command line left one out."""
        values = {**self.options, **(entry.options if entry else {})}
        settings = {key: value for key, value in values.items() if key not in _OPTION_KEYS}
        return replace(
            given,
            jobs=given.jobs or values.get("jobs", 0),
            keep_going=given.keep_going or values.get("keep_going", False),
            game=given.game or values.get("game"),
            game_dir=given.game_dir or values.get("game_dir"),
            ignore=given.ignore | frozenset(values.get("ignore", ())),
            fatal=given.fatal | frozenset(values.get("fatal", ())),
            settings={**settings, **given.settings},
            base=self.folder,
        )

    def _check_top(self, table: dict[str, Any]) -> None:
        version = table.get("version", FORMAT)
        self._check_type("version", version, int, 1)
        if version != FORMAT:
            message = f"the file has version {version!r}, and this modbuild knows version {FORMAT}"
            raise self._wrong("version", 1, message, "Upgrade modbuild.")
        for key in table:
            if key not in _TOP_KEYS:
                guess = nearest(key, _TOP_KEYS)
                hint = f"Did you mean '{guess}'?" if guess else "Options go under [options] or under a [[project]]."
                raise self._wrong(key, 1, f"unknown key '{key}'", hint)
        if not isinstance(table.get("options", {}), dict):
            raise self._wrong("options", 1, "'options' must be a table", "Write [options] on a line of its own.")
        projects = table.get("project", [])
        if not isinstance(projects, list) or not all(isinstance(project, dict) for project in projects):
            raise self._wrong("project", 1, "'project' must be a list of tables", "Start each with [[project]].")

    def _entry(self, row: dict[str, Any], line: int) -> Entry:
        for key in _ENTRY_KEYS.keys() & row.keys():
            self._check_type(key, row[key], str, line)
        kind = row.get("type")
        if kind is not None and kind not in self._types:
            guess = nearest(kind, self._types)
            hint = f"Did you mean '{guess}'? " if guess else ""
            hint += f"The types are {', '.join(sorted(self._types))}."
            raise self._wrong("type", line, f"unknown project type '{kind}'", hint)
        path = self._disk.resolve(self.folder, row.get("path", "."))
        if self._disk.stat(path) is None:
            raise self._wrong("path", line, f"there is no project at {path}", f"A path is relative to {FILE_NAME}.")
        options = self._options({key: value for key, value in row.items() if key not in _ENTRY_KEYS}, line, kind)
        return Entry(path, kind, row.get("name"), options, line)

    def _options(self, table: dict[str, Any], line: int, kind: str | None) -> dict[str, Any]:
        types = [self._types[kind]] if kind else self._types.values()
        known = set(_OPTION_KEYS).union(*(project_type.settings for project_type in types))
        options = {}
        for written, value in table.items():
            key = written.replace("-", "_")
            if key not in known:
                guess = nearest(key, known | _ENTRY_KEYS.keys())
                hint = f"Did you mean '{guess.replace('_', '-')}'?" if guess else "Remove it."
                at = self._line_of(written, line)
                self.warnings.append(
                    warning(self.path, "unknown-option", f"unknown key '{written}'", line=at, hint=hint)
                )
                continue
            if key in _OPTION_KEYS:
                self._check_type(written, value, _OPTION_KEYS[key], line)
            options[key] = value
        if "game" in options:
            game = game_named(options["game"])
            if game is None:
                hint = f"The games are {', '.join(game.name for game in GAMES)}."
                raise self._wrong("game", line, f"unknown game '{options['game']}'", hint)
            options["game"] = game.name
        if "game_dir" in options:
            options["game_dir"] = self._disk.resolve(self.folder, os.path.expanduser(str(options["game_dir"])))
        return options

    def _check_type(self, key: str, value: Any, wanted: type, line: int) -> None:
        if type(value) is not wanted or (isinstance(value, list) and not all(isinstance(item, str) for item in value)):
            raise self._wrong(key, line, f"'{key}' cannot be {value!r}", f"It must be {_TYPE_NAMES[wanted]}.")

    def _line_of(self, key: str, start: int) -> int:
        """tomllib keeps no positions, so a key is looked for from the start of its table."""
        pattern = re.compile(rf"[\s\[\"']*{re.escape(key)}[\s\"']*[=\]]")
        return next((at for at, line in enumerate(self._lines[start - 1 :], start) if pattern.match(line)), start)

    def _wrong(self, key: str, start: int, message: str, hint: str) -> BuildError:
        return BuildError(error(self.path, "bad-config", message, line=self._line_of(key, start), hint=hint))
