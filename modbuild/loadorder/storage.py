"""The load order as the game stores it: in modification times, or for Skyrim in loadorder.txt and plugins.txt."""

import os
from collections.abc import Callable, Iterable, Mapping
from itertools import pairwise
from typing import NamedTuple

from modbuild.diagnostics import BuildError, error
from modbuild.files.disk import Disk
from modbuild.loadorder import versions
from modbuild.loadorder.installation import Installation
from modbuild.loadorder.lines import split_lines
from modbuild.loadorder.settings import Settings, ini_entries

ACTIVE_FILE = "plugins.txt"
ORDER_FILE = "loadorder.txt"
MAX_LINES = 100_000

_SECOND = 1_000_000_000
_TIME_STEP = 60 * _SECOND


class State(NamedTuple):
    """All that decides an order. A game uses one of the two."""

    times: Mapping[str, int]
    """By the plugin's name."""
    files: Mapping[str, bytes | None]
    """By `ACTIVE_FILE` and `ORDER_FILE`; None for one that is absent."""


def uses_times(game: Installation) -> bool:
    since = game.layout.listed_since
    version = game.version(f"../{game.layout.executable}") if since else None
    return not since or bool(version and versions.compare(version, since) == "<")


def order_fact(game: Installation, times: Mapping[str, int], *, by_time: bool = False) -> str:
    """The plugins' files once they have `times`, in the order of those if they count. A sort can tell any change."""
    timed = [(times.get(each.name, each.time), os.path.basename(each.path)) for each in game.plugins.values()]
    twins = [os.path.basename(fault.path) for fault in game.faults]
    if not by_time and not uses_times(game):
        return "/".join([*(name for _, name in timed), *twins])
    timed.sort()
    gaps = [second[0] - first[0] for first, second in pairwise(timed)]
    ties = [f"{at}:{gap > 0}" for at, gap in enumerate(gaps) if gap < _SECOND]
    return "/".join([*(name for _, name in timed), *twins, *ties])


def spelling_fact(settings: Settings, disk: Disk) -> str:
    """The game's files that are spelt in another letter case: having read `plugins.txt` says nothing of those."""
    listings = [disk.listing(folder) for folder in (settings.app_data, settings.game_dir) if folder]
    names = (ACTIVE_FILE, ORDER_FILE, settings.layout.ini)
    return "/".join(found for each in listings for name in names for found in each.spellings(name) if found != name)


class Storage:
    """Reads a `State` from the game, and turns states into orders and back. Orders are lists of `game.plugins` keys."""

    def __init__(self, game: Installation, app_data: str, read: Callable[[str], bytes]) -> None:
        self.game = game
        self.uses_times = uses_times(game)
        self._read = read
        self.folder = game.game_dir if self._keeps_to_its_folder() else app_data
        """Where plugins.txt is; "" if that is unknown."""
        if not self.folder and not self.uses_times:
            message = f"{game.layout.title} keeps its load order in %LOCALAPPDATA%, which is not set"
            hint = "Name the folder that holds Skyrim/plugins.txt: 'sort --app-data', or app-data in modbuild.toml."
            raise BuildError(error(game.game_dir, "no-app-data", message, hint=hint))

    def path(self, name: str) -> str:
        return self._path_in(self.folder, name)

    @property
    def active_path(self) -> str:
        layout = self.game.layout
        return self.path(ACTIVE_FILE if layout.app_folder else layout.ini) if self.folder else ""

    def state(self) -> State:
        if self.uses_times:
            return State({plugin.name: plugin.time for plugin in self.game.plugins.values()}, {})
        return State({}, {name: self.contents(self.path(name)) for name in (ORDER_FILE, ACTIVE_FILE)})

    def order(self, state: State) -> list[str]:
        """The order in which the game loads a state."""
        plugins = self.game.plugins
        keys = sorted(plugins, key=str.upper, reverse=True)
        keys.sort(key=lambda key: state.times.get(plugins[key].name, plugins[key].time))
        if not self.uses_times:
            listed = [*self._listed(state, ORDER_FILE), *self._listed(state, ACTIVE_FILE)]
            keys = self.completed(listed, keys)
        return self.game.masters_first(keys)

    def completed(self, names: Iterable[str], order: list[str]) -> list[str]:
        """Those of `names` that are installed, then the rest of `order`."""
        return [key for key in dict.fromkeys([*map(str.lower, names), *order]) if key in self.game.plugins]

    def active(self, state: State) -> frozenset[str] | None:
        """The installed plugins that are switched on; None if the game has no list of them."""
        data = state.files.get(ACTIVE_FILE) if state.files else self.contents(self.active_path)
        if data is None:
            return None
        if self.game.layout.app_folder:
            names = self._names(data, self.active_path)
        else:
            entries = ini_entries(data, self.active_path)
            names = [name for section, key, name in entries if section == "game files" and key.startswith("gamefile")]
        names += self.game.layout.always_active
        return frozenset(self.game.installed_name(name).lower() for name in names).intersection(self.game.plugins)

    def storing(self, order: list[str], present: State) -> State:
        """The state that holds `order`, with the same plugins switched on."""
        names = [self.game.plugins[key].name for key in order]
        if not self.uses_times:
            files = {ORDER_FILE: b"".join(name.encode("utf-8", "surrogateescape") + b"\r\n" for name in names)}
            return State({}, {**files, ACTIVE_FILE: self._active_file(order, present)})
        times = [present.times[name] for name in names]
        # Other tools read whole seconds, so times that are closer hold no order.
        if all(second - first >= _SECOND for first, second in pairwise(times)):
            return present
        return State({name: times[0] + position * _TIME_STEP for position, name in enumerate(names)}, {})

    def restoring(self, order: list[str], saved: State, present: State) -> State:
        """As `storing`, but with the very times or bytes of `saved` if they still mean the same."""
        if self.uses_times:
            exact = State({name: saved.times.get(name, time) for name, time in present.times.items()}, {})
        else:
            exact = State({}, {**present.files, **saved.files})
            if self._switched_on(exact) != self._switched_on(present):
                return self.storing(order, present)
        return exact if self.order(exact) == order else self.storing(order, present)

    def contents(self, path: str) -> bytes | None:
        try:
            return self._read(path) if path else None
        except (FileNotFoundError, NotADirectoryError):
            return None

    def _active_file(self, order: list[str], present: State) -> bytes | None:
        """Lines for plugins that are not installed stay, at the end: a mod manager may only have hidden them."""
        data = present.files[ACTIVE_FILE]
        if data is None:
            return None
        lines: dict[str, bytes] = {}
        for written in self._names(data, self.active_path):
            key = self.game.installed_name(written).lower()
            plugin = self.game.plugins.get(key)
            lines.setdefault(key, _narrow(plugin.name if plugin and key == written.lower() else written))
        lines.pop(self.game.layout.master.lower(), None)
        return b"".join(lines[key] + b"\r\n" for key in dict.fromkeys([*order, *lines]) if key in lines)

    def _switched_on(self, state: State) -> set[str]:
        return {name.lower() for name in self._listed(state, ACTIVE_FILE)} - {self.game.layout.master.lower()}

    def _listed(self, state: State, file: str) -> list[str]:
        return [self.game.installed_name(name) for name in self._names(state.files.get(file) or b"", self.path(file))]

    def _names(self, data: bytes, path: str) -> list[str]:
        """A line that starts with a blank or `#` is taken as it is if a plugin has that very name."""
        lines = map(str.rstrip, split_lines(data, path, MAX_LINES))
        return [
            line if line.lower() in self.game.plugins else line.lstrip()
            for line in lines
            if line.lower() in self.game.plugins or line.lstrip()[:1] not in ("", "#")
        ]

    def _keeps_to_its_folder(self) -> bool:
        layout = self.game.layout
        if not layout.app_folder or not layout.ini:
            return not layout.app_folder
        path = self._path_in(self.game.game_dir, layout.ini)
        entries = ini_entries(self.contents(path) or b"", path)
        return any(key == "busemygamesdirectory" and value == "0" for _, key, value in entries)

    def _path_in(self, folder: str, name: str) -> str:
        spellings = self.game.disk.listing(folder).spellings(name)
        if len(spellings) > 1:
            message = f"'{spellings[0]}' and '{spellings[1]}' differ only in letter case, so either may be the game's"
            path = os.path.join(folder, spellings[0])
            raise BuildError(error(path, "ambiguous-file", message, hint="Delete the one that is out of date."))
        return os.path.join(folder, spellings[0] if spellings else name)


def _narrow(name: str) -> bytes:
    try:
        return name.encode("cp1252", "surrogateescape")
    except UnicodeEncodeError:
        return name.encode("utf-8", "surrogateescape")
