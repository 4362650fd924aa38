"""Games from GOG: its own installer's records on Windows, and elsewhere Heroic's and the usual folder."""

import contextlib
import os
from collections.abc import Iterator

from modbuild.games import windows

_HEROIC_HOMES = (
    "~/.config/heroic",
    "~/.var/app/com.heroicgameslauncher.hgl/config/heroic",
    "~/Library/Application Support/heroic",
)


def installed() -> Iterator[tuple[str, str]]:
    """The title and the folder of each game."""
    for product in windows.machine_subkeys(r"GOG.com\Games"):
        key = rf"GOG.com\Games\{product}"
        if folder := windows.machine_value(key, "path"):
            yield windows.machine_value(key, "gameName") or "", folder
            yield os.path.basename(folder), folder
    for folder in _folders():
        yield os.path.basename(os.path.normpath(folder)), folder


def _folders() -> list[str]:
    folders: list[str] = []
    for home in _HEROIC_HOMES:
        path = os.path.join(os.path.expanduser(home), "gog_store", "installed.json")
        with contextlib.suppress(OSError, ValueError, LookupError, TypeError), open(path, "rb") as file:
            import json

            folders += [str(game["install_path"]) for game in json.load(file)["installed"]]
    usual = os.path.expanduser("~/GOG Games")
    with contextlib.suppress(OSError):
        folders += [os.path.join(usual, name) for name in sorted(os.listdir(usual))]
    return folders
