"""Which game, lists and log a sort is about: what the user said, and for the rest what an existing BOSS folder has."""

import os
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from modbuild.diagnostics import BuildError, error
from modbuild.files.disk import Disk
from modbuild.files.text import decode
from modbuild.loadorder.layouts import LAYOUTS, Layout
from modbuild.model import Options

LANGUAGES = {"english": "cp1252", "spanish": "cp1252", "german": "cp1252", "russian": "cp1251", "chinese": "gbk"}
"""Each with the code page of a Windows in that language."""
LOG_FORMATS = {".html": "html", ".htm": "html", ".txt": "text", ".json": "json"}
LOG_EXTENSIONS = {"html": ".html", "text": ".txt", "json": ".json"}
REVERT_LEVELS = ("1", "2", "undo")
HISTORY_FILE = "modbuild-saved-orders.json"

_NOT_LOGS = ("masterlist.txt", "userlist.txt", "plugins.txt", "loadorder.txt", HISTORY_FILE)
_GAME_FILES = (".esp", ".esm", ".ghost", ".bsa", ".ini", ".exe", ".dll")


class Settings(NamedTuple):
    layout: Layout
    game_dir: str
    app_data: str
    """The game's own folder in %LOCALAPPDATA%; "" if that is unknown."""
    boss_dir: str
    masterlist: str
    userlist: str
    """Empty if there is none."""
    creates_userlist: bool
    """The userlist is in a BOSS folder, where a missing one is made empty."""
    language: str
    log: str
    log_format: str
    shows_checksums: bool
    trial_run: bool
    revert: str


def read_settings(path: str, options: Options, disk: Disk) -> Settings:
    """`path` is a masterlist, or a folder: the game's, BOSS's, or one that holds masterlist.txt."""
    given = _Given(path, options, disk)
    home = path if disk.is_folder(path) else os.path.dirname(path)
    layout, game_dir, proton = _find_game(path, home, options, disk)
    boss_dir = given.path("boss_dir") or (home if is_boss_folder(home, disk) else disk.resolve(game_dir, "BOSS"))
    lists = _lists_folder(boss_dir, layout, disk)

    masterlist = given.path("masterlist") or (path if path != home else "")
    userlist = given.path("userlist")
    if not masterlist and disk.listing(home).find("masterlist.txt"):
        masterlist = disk.resolve(home, "masterlist.txt")
        if not userlist and home != lists and disk.listing(home).find("userlist.txt"):
            userlist = disk.resolve(home, "userlist.txt")
    masterlist = masterlist or disk.resolve(lists, "masterlist.txt")
    has_lists = disk.is_folder(lists)
    creates_userlist = has_lists and not userlist
    if creates_userlist:
        userlist = disk.resolve(lists, "userlist.txt")

    log_format = given.choice("format", LOG_EXTENSIONS)
    log = given.path("log") or os.path.join(
        lists if has_lists else home, "BOSSlog" + LOG_EXTENSIONS[log_format or "html"]
    )
    log_format = LOG_FORMATS.get(os.path.splitext(log)[1].lower(), log_format)
    if not log_format:
        raise given.fault(f"the format of the log '{log}' cannot be told", "End its name in .html, .txt or .json.")
    if log in (masterlist, userlist) or os.path.basename(log).lower() in _NOT_LOGS or log.lower().endswith(_GAME_FILES):
        raise given.fault(f"the log would replace '{log}'", "Give the log another name.")

    language = given.choice("language", LANGUAGES) or boss_setting(boss_dir, "sLanguage", disk).lower()
    local = given.path("app_data")
    if local and not disk.is_folder(local):
        raise given.fault(f"there is no folder '{local}'", "--app-data stands for %LOCALAPPDATA%.")
    if local and _is_games_own(local, layout, disk):
        local = os.path.dirname(local)
    local = local or proton or os.environ.get("LOCALAPPDATA", "")
    return Settings(
        layout=layout,
        game_dir=game_dir,
        app_data=disk.resolve(os.path.abspath(local), layout.app_folder) if local and layout.app_folder else "",
        boss_dir=boss_dir,
        masterlist=masterlist,
        userlist=userlist,
        creates_userlist=creates_userlist,
        language=language if language in LANGUAGES else "english",
        log=log,
        log_format=log_format,
        shows_checksums=given.switch("crc_display"),
        trial_run=given.switch("trial_run"),
        revert=given.choice("revert", REVERT_LEVELS),
    )


def _is_games_own(folder: str, layout: Layout, disk: Disk) -> bool:
    """Whether the folder given for %LOCALAPPDATA% is the game's one inside that."""
    listing = disk.listing(folder)
    is_named = os.path.basename(folder).lower() == layout.app_folder.lower()
    return is_named and bool(listing.find("plugins.txt")) and not listing.find(layout.app_folder)


def boss_setting(boss_dir: str, key: str, disk: Disk) -> str:
    """A value from BOSS.ini, or ""."""
    name = disk.listing(boss_dir).find("BOSS.ini")
    if not name:
        return ""
    path = os.path.join(boss_dir, name)
    return next((value for _, found, value in ini_entries(disk.read(path), path) if found == key.lower()), "")


def ini_entries(data: bytes, path: str) -> Iterator[tuple[str, str, str]]:
    """Section, key and value, the first two in lower case. The games' own files are too loose for `configparser`."""
    section = ""
    for line in decode(data, path).text.split("\n"):
        line = line.strip()
        if line.startswith("["):
            section = line[1:].partition("]")[0].strip().lower()
        elif "=" in line and line[0] not in ";#":
            key, _, value = line.partition("=")
            yield section, key.strip().lower(), value.strip()


class _Given:
    """`Options.settings`, which from modbuild.toml may hold values of any type."""

    def __init__(self, project: str, options: Options, disk: Disk) -> None:
        self._values = options.settings
        self._base = options.base or os.getcwd()
        self._source = os.path.join(options.base, "modbuild.toml") if options.base else project
        self._disk = disk

    def path(self, key: str) -> str:
        value = self._typed(key, str, "a path in quotes")
        return self._disk.resolve(self._base, os.path.expanduser(value)) if value else ""

    def switch(self, key: str) -> bool:
        return bool(self._typed(key, bool, "true or false"))

    def choice(self, key: str, choices: Collection[str]) -> str:
        value = str(self._values.get(key, "")).lower()
        if value and value not in choices:
            raise self.fault(f"'{value}' is not a choice for '{key}'", f"The choices are {', '.join(choices)}.")
        return value

    def fault(self, message: str, hint: str) -> BuildError:
        return BuildError(error(self._source, "bad-setting", message, hint=hint))

    def _typed(self, key: str, kind: type, wanted: str) -> Any:
        value = self._values.get(key)
        if value is not None and not isinstance(value, kind):
            raise self.fault(f"'{key.replace('_', '-')}' cannot be {value!r}", f"It must be {wanted}.")
        return value


def _games_in(folder: str, disk: Disk) -> list[Layout]:
    """The games whose master file the folder's Data holds."""
    return [
        layout
        for layout in LAYOUTS.values()
        if (data := disk.listing(folder).find(layout.data))
        and any(disk.listing(os.path.join(folder, data)).find(layout.master + end) for end in ("", ".ghost"))
    ]


def _find_game(path: str, home: str, options: Options, disk: Disk) -> tuple[Layout, str, str | None]:
    """The game, its folder, and its %LOCALAPPDATA% under Proton."""
    from modbuild.games.installs import find_game

    names = ", ".join(LAYOUTS)
    if options.game and options.game not in LAYOUTS:
        message = f"BOSS lists cannot sort the game '{options.game}'"
        raise BuildError(error(path, "unknown-game", message, hint=f"They serve {names}."))
    game, folder = options.game, options.game_dir
    # Without --game-dir, `home` may be the game's folder, BOSS's folder in it, or a game's folder in that.
    for near in [folder] if folder else [home, os.path.dirname(home), os.path.dirname(os.path.dirname(home))]:
        present = [layout.game for layout in _games_in(near, disk)]
        if present and (game is None or game in present):
            game, folder = game or present[0], near
            break
        if present and folder:
            message = f"this folder holds {LAYOUTS[present[0]].title}, not {LAYOUTS[game or ''].title}"
            raise BuildError(error(near, "wrong-game", message, hint=f"Pass --game {present[0]}, or another folder."))

    candidates = [game] if game else [] if folder else list(LAYOUTS)
    installs = {name: install for name in candidates if (install := find_game(name, folder))}
    if len(installs) != 1:
        message = f"several games are installed: {', '.join(installs)}" if installs else "no game to sort was found"
        hint = f"Pass --game-dir, the folder that holds Data, and --game, one of {names}."
        raise BuildError(error(folder or path, "no-game", message, hint=hint))
    [(game, install)] = installs.items()
    layout = LAYOUTS[game]
    listing = disk.listing(install.folder)
    if not listing.find(layout.data):
        message = f"there is no folder '{layout.data}' here" if listing.exists else "there is no such folder"
        raise BuildError(error(install.folder, "no-game", message, hint=f"Pass {layout.title}'s folder as --game-dir."))
    if listing.find("SkyrimSE.exe") or listing.find("SkyrimVR.exe"):
        message = "this is Skyrim Special Edition, which keeps its load order in another form"
        raise BuildError(error(install.folder, "wrong-game", message, hint=f"BOSS lists serve {names}."))
    return layout, install.folder, install.app_data


def is_boss_folder(folder: str, disk: Disk) -> bool:
    listing = disk.listing(folder)
    return os.path.basename(folder).lower() == "boss" or bool(listing.find("BOSS.exe") or listing.find("BOSS.ini"))


def _lists_folder(boss_dir: str, layout: Layout, disk: Disk) -> str:
    """The game's folder in BOSS's, which need not exist. Of two, the one with a masterlist."""
    folders = [disk.resolve(boss_dir, name) for name in layout.boss_folders]
    return max(folders, key=lambda at: (bool(disk.listing(at).find("masterlist.txt")), disk.listing(at).exists))
