"""The per-user settings: where things are on this machine, kept out of projects so that projects can be shared."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

from modbuild.diagnostics import BuildError, Diagnostic, error, nearest, warning
from modbuild.files.disk import Disk
from modbuild.files.toml import read_toml
from modbuild.games.catalog import GAMES, game_named

FORMAT_VERSION = 1
_TABLES = ("games", "paths", "variables")


@dataclass(frozen=True)
class UserSettings:
    """settings.toml. Folders are absolute."""

    path: str
    games: Mapping[str, str] = field(default_factory=dict)
    """A game's name in the catalog, to its folder."""
    paths: Mapping[str, str] = field(default_factory=dict)
    """The start of a path as a project writes it, to a folder here."""
    variables: Mapping[str, str] = field(default_factory=dict)
    warnings: tuple[Diagnostic, ...] = ()


def settings_path() -> str:
    folder = os.environ.get("MODBUILD_CONFIG_DIR")
    if not folder:
        from platformdirs import user_config_dir

        folder = user_config_dir("modbuild", appauthor=False)
    return os.path.abspath(os.path.join(folder, "settings.toml"))


def cache_folder() -> str:
    """Where to keep what can be fetched or worked out again."""
    folder = os.environ.get("MODBUILD_CACHE_DIR")
    if not folder:
        from platformdirs import user_cache_dir

        folder = user_cache_dir("modbuild", appauthor=False)
    return os.path.abspath(folder)


def user_settings(disk: Disk | None = None) -> UserSettings:
    """This user's settings, which are empty if there is no file. Raises `BuildError`."""
    path = settings_path()
    try:
        data = (disk or Disk()).read(path)
    except (FileNotFoundError, NotADirectoryError):
        return UserSettings(path)
    except OSError as fault:
        raise BuildError(error(path, "bad-settings", f"cannot read the settings: {fault.strerror}")) from None
    return parse_settings(data, path)


def parse_settings(data: bytes, path: str) -> UserSettings:
    document, text = read_toml(data, path, "bad-settings")

    def line_of(word: str) -> int:
        return text.count("\n", 0, max(text.find(word), 0)) + 1

    def refuse(word: str, message: str, hint: str) -> BuildError:
        return BuildError(error(path, "bad-settings", message, line=line_of(word), hint=hint))

    version = document.pop("version", FORMAT_VERSION)
    if type(version) is not int or version < 1:
        raise refuse("version", "'version' must be a whole number", f"Write: version = {FORMAT_VERSION}")
    if version > FORMAT_VERSION:
        message = f"these settings are in format {version}, and this modbuild knows only format {FORMAT_VERSION}"
        raise BuildError(error(path, "newer-format", message, line=line_of("version"), hint="Upgrade modbuild."))

    warnings = []

    def ignore(word: str, kind: str, known: tuple[str, ...]) -> None:
        meant = nearest(word, known)
        hint = f"Did you mean '{meant}'?" if meant else f"Known: {', '.join(known)}."
        warnings.append(warning(path, "unknown-setting", f"unknown {kind} '{word}'", line=line_of(word), hint=hint))

    for name, table in document.items():
        if name not in _TABLES:
            ignore(name, "setting", _TABLES)
        elif not isinstance(table, dict):
            raise refuse(name, f"'{name}' must be a table", f"Write [{name}] on a line of its own.")
        else:
            for key, value in table.items():
                if not isinstance(value, str) or not (key + value).replace("\xa0", " ").isprintable():
                    hint = "Put it in single quotes, in which a backslash is only a backslash."
                    raise refuse(key, f"the value of '{key}' must be plain text", hint)

    def folder(value: str) -> str:
        return os.path.normpath(os.path.join(os.path.dirname(path), os.path.expanduser(value.replace("\\", "/"))))

    games = {}
    for name, value in document.get("games", {}).items():
        if game := game_named(name):
            games[game.name] = folder(value)
        else:
            ignore(name, "game", tuple(game.name for game in GAMES))
    paths = {prefix: folder(value) for prefix, value in document.get("paths", {}).items()}
    return UserSettings(path, games, paths, document.get("variables", {}), tuple(warnings))
