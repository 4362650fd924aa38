"""Where a game is installed: the option, then the user's settings, then Steam, the Windows registry and GOG.

It is asked on every build, so each store costs a few `stat` calls when it is absent, and nothing scans a disk.
"""

import os
from collections.abc import Iterator
from typing import NamedTuple

from modbuild.files.disk import Disk
from modbuild.games import gog, steam, windows
from modbuild.games.catalog import game_named
from modbuild.games.settings import UserSettings, user_settings


class Install(NamedTuple):
    folder: str
    source: str
    """`--game-dir`, `settings`, `Steam`, `registry` or `GOG`."""
    prefix: str | None = None
    """The Proton prefix, if Steam runs the game in one."""

    @property
    def app_data(self) -> str | None:
        """What `%LOCALAPPDATA%` is for the game under Proton."""
        return self.prefix and os.path.join(self.prefix, "drive_c", "users", "steamuser", "AppData", "Local")


class _Listing(NamedTuple):
    steam_ids: tuple[int, ...]
    bethesda_keys: tuple[str, ...] = ()
    program: str = ""
    """A file that only this game has in its folder."""


_STORES = {
    "skyrim": _Listing((72850,), ("Skyrim",), "TESV.exe"),
    "sse": _Listing((489830, 611670), ("Skyrim Special Edition", "Skyrim VR"), "SkyrimSE.exe"),
    "fo4": _Listing((377160, 611660), ("Fallout4", "Fallout 4 VR"), "Fallout4.exe"),
    "starfield": _Listing((1716740,), (), "Starfield.exe"),
    "oblivion": _Listing((22330,), ("Oblivion",), "Oblivion.exe"),
    "nehrim": _Listing((1014940,)),
    "fallout3": _Listing((22370, 22300), ("Fallout3",), "Fallout3.exe"),
    "falloutnv": _Listing((22380, 22490), ("FalloutNV",), "FalloutNV.exe"),
    "morrowind": _Listing((22320,), ("Morrowind",), "Morrowind.exe"),
    "hades": _Listing((1145360,)),
    "hades2": _Listing((1145350,)),
    "pyre": _Listing((462770,)),
    "transistor": _Listing((237930,)),
}
_EDITIONS = ("game of the year edition", "goty", "ultimate edition", "legendary edition")
_SERIES = ("the elder scrolls iii", "the elder scrolls iv", "the elder scrolls v")


def find_game(game: str, game_dir: str | None = None, settings: UserSettings | None = None) -> Install | None:
    """The game's folder. One that the user gave is returned even if it is not there, for the caller to say so.

    Raises `BuildError` if the user's settings are damaged.
    """
    if chosen := game_dir or (settings or user_settings()).games.get(game):
        folder = _above_data(chosen) if _STORES[game].program else chosen
        return Install(folder, "--game-dir" if game_dir else "settings", _prefix(game, folder))
    return next((install for install in _candidates(game) if os.path.isdir(install.folder)), None)


def game_in(folder: str, disk: Disk) -> str | None:
    """The game that a folder holds, by its program or else by the folder's name."""
    folder = _above_data(folder)
    listing = disk.listing(folder)
    for game, store in _STORES.items():
        if store.program and listing.find(store.program):
            return game
    return game_titled(os.path.basename(folder))


def game_titled(title: str) -> str | None:
    """The game that a store or a folder calls `title`, such as "Fallout 4 GOTY"."""
    title = title.lower().replace(":", "").strip()
    for series in _SERIES:
        title = title.removeprefix(series + " ")
    for edition in _EDITIONS:
        title = title.removesuffix(edition)
    game = game_named(title.replace("anniversary", "special"))
    return game.name if game else None


def _above_data(folder: str) -> str:
    """People often name a game's `Data` folder for the game's own."""
    above, name = os.path.split(folder)
    is_data = name.lower() == "data" and not any(os.path.isdir(os.path.join(folder, d)) for d in ("Data", "data"))
    return above if is_data and os.path.isdir(folder) else folder


def _candidates(game: str) -> Iterator[Install]:
    store = _STORES[game]
    for library in steam.libraries():
        for app in store.steam_ids:
            if folder := steam.app_folder(library, app):
                yield Install(folder, "Steam", steam.proton_prefix(library, app))
    for key in store.bethesda_keys:
        if folder := windows.machine_value(rf"Bethesda Softworks\{key}", "Installed Path"):
            yield Install(os.path.normpath(folder), "registry")
    for app in store.steam_ids:
        key = rf"Microsoft\Windows\CurrentVersion\Uninstall\Steam App {app}"
        if folder := windows.machine_value(key, "InstallLocation"):
            yield Install(os.path.normpath(folder), "registry")
    for title, folder in gog.installed():
        if game_titled(title) == game:
            yield Install(os.path.normpath(folder), "GOG")


def _prefix(game: str, folder: str) -> str | None:
    """A folder that the user gave may still be <library>/steamapps/common/<game>."""
    library = os.path.normpath(os.path.join(folder, "..", "..", ".."))
    return next(filter(None, (steam.proton_prefix(library, app) for app in _STORES[game].steam_ids)), None)
