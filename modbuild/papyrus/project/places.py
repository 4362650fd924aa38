"""From a path as its author wrote it, on their machine, to the place that it means on this one."""

import os
import re
from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from modbuild.files.disk import Disk
from modbuild.games.catalog import game_named
from modbuild.games.installs import Install, find_game, game_titled
from modbuild.games.settings import UserSettings
from modbuild.papyrus.project.document import Written
from modbuild.papyrus.project.faults import Faults
from modbuild.papyrus.project.layouts import LAYOUTS, base_sources, holds_scripts, unpack_hint
from modbuild.papyrus.project.slips import slip, split_missing, why_not_made
from modbuild.papyrus.project.variables import unset_name

# What mod lists call their private copy of the game.
_GAME_COPIES = ("stock game", "stock game folder", "stock folder", "game root")
_SOURCE_FOLDERS = (["scripts", "source"], ["source", "scripts"])


class Place(NamedTuple):
    path: str | None
    """None if it can mean nothing here, like `C:\\Mods` on Linux."""
    by: str = ""
    """What mapped it: `--map`, `settings` or `game`."""
    in_game: bool = False


def split(text: str) -> list[str]:
    """A path's parts, whichever slashes it has. An absolute POSIX path, or a network one, starts with ""."""
    parts = text.replace("\\", "/").split("/")
    return [part for at, part in enumerate(parts) if part != "." and (part or at == 0)]


def is_foreign(text: str) -> bool:
    """Whether it is a Windows drive or share, and this is not Windows."""
    return os.name != "nt" and ((text[1:2] == ":" and text[2:3] in "\\/") or text.startswith("\\\\"))


def is_url(text: str) -> bool:
    return text.lower().startswith(("https://", "http://", "ssh://", "git://", "file://"))


def is_inside(path: str, folder: str) -> bool:
    """Whether `path` is `folder` or lies below it."""
    return os.path.normcase(os.path.join(path, "")).startswith(os.path.normcase(os.path.join(folder, "")))


def is_top(folder: str) -> bool:
    """Whether it is the top of a disk."""
    return os.path.dirname(folder) == folder


def game_named_by(text: str) -> str | None:
    """The Papyrus game whose `Data` folder a path leads into."""
    parts = split(text)
    for at in range(1, len(parts)):
        if parts[at].lower() == "data" and (game := game_titled(parts[at - 1])) in LAYOUTS:
            return game
    return None


def below_game(text: str, for_reading: bool) -> list[str] | None:
    """What follows the game's folder in a path into it.

    A mod has a `Data` folder too. A guess is good enough for finding base scripts, but not for writing into the game.
    """
    parts = split(text)
    lower = [part.lower() for part in parts]
    for at in range(len(parts) - 1, -1, -1):
        named = game_titled(lower[at]) in LAYOUTS
        if named and lower[max(at - 2, 0) : at] == ["steamapps", "common"]:
            return parts[at + 1 :]
        if lower[at + 1 : at + 2] != ["data"]:
            continue
        if named or lower[at] in _GAME_COPIES:
            return parts[at + 1 :]
        elsewhere = lower[0][1:] == ":" or not lower[0] or unset_name(parts[0]) is not None
        of_a_mod = any(part.endswith("mods") for part in lower[: at + 1]) or re.match("skse|f4se|sfse", lower[at])
        if for_reading and elsewhere and not of_a_mod and lower[at + 2 : at + 4] in _SOURCE_FOLDERS:
            return parts[at + 1 :]
    return None


class Places:
    """Resolves the paths of one project, and remembers what it mapped."""

    def __init__(
        self,
        folder: str,
        game: str | None,
        game_dir: str | None,
        maps: Mapping[str, str],
        settings: UserSettings,
        disk: Disk,
        faults: Faults,
    ) -> None:
        self.folder = folder
        self.game = game
        self.disk = disk
        self.faults = faults
        self.mappings: dict[str, Place] = {}
        self._game_dir = game_dir
        self._settings = settings
        self._maps = [
            ([part.lower() for part in split(prefix)], target, by)
            for by, table in (("--map", maps), ("settings", settings.paths))
            for prefix, target in sorted(table.items(), key=lambda row: -len(split(row[0])))
        ]

    @cached_property
    def install(self) -> Install | None:
        return find_game(self.game, self._game_dir, self._settings) if self.game else None

    def find(self, text: str, *, for_reading: bool = True, base: str | None = None) -> Place:
        """The first of: a mapping of the user's, the path itself if it exists, and the game's folder."""
        place = self.mapped(text) or self._own(text, for_reading, base or self.folder)
        if place.by:
            self.mappings[text] = place
        return place

    def existing_folder(self, written: Written, what: str, base: str | None = None) -> str | None:
        """The folder, or None after reporting why not. `what` is `import`, `folder` or `RootDir`."""
        place = self.find(written.text, base=base)
        if place.path is not None and self.disk.is_folder(place.path):
            return None if self.refuse_whole_disk(written, place.path, what) else place.path
        self.report_missing(written, place, what)
        return None

    def refuse_whole_disk(self, written: Written, folder: str, what: str) -> bool:
        """`..\\..\\..` in a project that was moved, or an empty variable before a slash, would search everything."""
        if is_top(folder):
            message = f"the {what} '{written.text}' leads to {folder}, the top of the disk"
            hint = f'Put the project as deep as its author had it, or pass --map "{written.text}=DIR".'
            self.faults.error(written, "whole-disk", message, hint)
        return is_top(folder)

    def output_folder(self, written: Written, option: str) -> str | None:
        """A folder to write in, which need not exist yet, or None after reporting why there can be none."""
        place = self.find(written.text, for_reading=False)
        if place.path is None:
            message = f"cannot write to '{written.text}': {self._why_nowhere(written.text, place)}"
            self.faults.error(
                written, "bad-output", message, f"Pass {option} DIR. {self._way_out(written.text, place)}"
            )
            return None
        if self.disk.is_file(place.path):
            cause: str | None = f"{place.path} is a file"
        elif place.in_game and self.install and not self.disk.is_folder(self.install.folder):
            cause = f"it is in the game's folder, and {self.install.folder} is not there"
        else:
            cause = why_not_made(written.text, place.path, self.disk)
        if cause:
            message = f"cannot write to '{written.text}': {cause}"
            self.faults.error(written, "bad-output", message, f"Correct the path, or pass {option} DIR.")
        return None if cause else place.path

    def report_missing(self, written: Written, place: Place, what: str) -> None:
        text = written.text
        if place.path is None:
            cause = self._why_nowhere(text, place)
        elif self.disk.is_file(place.path) and what in ("import", "folder", "RootDir"):
            cause = f"{place.path} is a file, not a folder"
        else:
            cause = f"looked for {place.path}"
        code = "missing-" + {"RootDir": "folder", "flags file": "flags"}.get(what, what)
        hints = (slip(text, None if place.in_game else place.path, self.disk), self._way_out(text, place))
        self.faults.error(written, code, f"cannot find the {what} '{text}': {cause}", " ".join(filter(None, hints)))

    def mapped(self, text: str) -> Place | None:
        parts = split(text)
        lower = [part.lower() for part in parts]
        for prefix, target, by in self._maps:
            if prefix and lower[: len(prefix)] == prefix:
                rest = "/".join(parts[len(prefix) :])
                return Place(None if is_foreign(target) else self.disk.resolve(target, rest), by)
        return None

    def _own(self, text: str, for_reading: bool, base: str) -> Place:
        path = None
        if not is_foreign(text):
            home = text == "~" or text.startswith(("~/", "~\\"))
            path = self.disk.resolve(base, os.path.expanduser("~") + text[1:] if home else text)
            if self.disk.stat(path) is not None:
                return Place(path)
            drive = os.path.splitdrive(path)[0]
            if self._lacks_variable(text, path) or (drive and not self.disk.is_folder(drive + os.sep)):
                path = None
        rest = None if path is not None and is_inside(path, self.folder) else below_game(text, for_reading)
        if rest is None:
            return Place(path)
        if self.install is None:
            # Making the folders of somebody else's game would hide the mistake.
            return Place(path if for_reading else None, in_game=True)
        return Place(self._in_game(self.install.folder, rest, for_reading), "game", True)

    def _lacks_variable(self, text: str, path: str) -> bool:
        """A folder that is really called `$Mods` names none."""
        suspects = {part.lower() for part in split(text) if unset_name(part)}
        return bool(suspects) and not suspects <= set(split(split_missing(path, self.disk)[0].lower()))

    def _in_game(self, game_dir: str, rest: list[str], for_reading: bool) -> str:
        path = self.disk.resolve(game_dir, "/".join(rest))
        lower = [part.lower() for part in rest]
        if not for_reading or self.game is None or lower[1:3] not in _SOURCE_FOLDERS:
            return path
        if self.disk.is_file(path) or holds_scripts(path, self.disk):
            return path
        if lower[3:] in ([], ["base"]):
            return next(reversed(base_sources(self.game, game_dir, self.disk)), path)
        swapped = self.disk.resolve(game_dir, "/".join([rest[0], rest[2], rest[1], *rest[3:]]))
        return swapped if self.disk.stat(path) is None and self.disk.stat(swapped) is not None else path

    def _why_nowhere(self, text: str, place: Place) -> str:
        if place.in_game:
            return f"it is in the game's folder, and {self._title()} was not found in Steam, the registry or GOG"
        if name := unset_name(text):
            return f"the environment variable {name} is not set"
        return "this machine has no such drive"

    def _way_out(self, text: str, place: Place) -> str:
        by_map = f'--map "{text}=DIR"'
        if text.lower().endswith(".ppj"):
            return "Here -i names an import. Leave it out, or call modbuild-pyro, where it names the project."
        if place.in_game and self.install is None:
            return f"Pass --game-dir DIR, or name the game under [games] in {self._settings.path}, or pass {by_map}."
        if place.in_game and self.install and self.game and not base_sources(self.game, self.install.folder, self.disk):
            return f"{unpack_hint(self.game, self.install.folder)} Or pass {by_map}."
        if place.path is None and (name := unset_name(text)):
            return f"Set {name}, or pass --var {name}=DIR."
        start = "Correct the path, or map" if place.path is not None else "Map"
        return f"{start} it, or its start, to a folder here with {by_map} or under [paths] in {self._settings.path}."

    def _title(self) -> str:
        game = game_named(self.game or "")
        return game.title if game else "the game"
