"""A game's files, as a sort sees them.

Every question is answered through a *fact*, a key whose value is text, and the answers are kept. The step depends on
exactly those, so it is out of date when anything that a condition looked at has changed, and not otherwise.
"""

import errno
import json
import os
import zlib
from functools import cached_property, lru_cache
from stat import S_ISREG
from typing import BinaryIO, NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, warning
from modbuild.files.disk import Disk, Listing
from modbuild.loadorder import versions
from modbuild.loadorder.headers import Header, read_header
from modbuild.loadorder.layouts import LAYOUTS, Layout
from modbuild.loadorder.lines import is_plugin_name

GHOST = ".ghost"
"""Wrye Bash adds this to an inactive plugin's name, to hide it from the game."""
BOSS_VERSION = "2.3.2.0"
"""The last BOSS. Every real list tells the users of an earlier one to update."""
MAX_PLUGINS = 20_000

_GAME_PLACEHOLDERS = ("TES3", "TES4", "TES5", "FO3", "FONV")
_EXTENDER_PLACEHOLDERS = frozenset(layout.extender for layout in LAYOUTS.values())
_CODE_PAGES = ("cp1252", "cp1251", "cp1250", "cp932", "gbk", "cp950", "cp949", "cp1253", "cp1254", "cp1257")
_ABSENT = "absent"


class Plugin(NamedTuple):
    name: str
    """As on disk, but without `.ghost`."""
    path: str
    time: int
    """When it was modified, in nanoseconds."""

    @property
    def is_ghost(self) -> bool:
        return self.path.lower().endswith(GHOST)


class Installation:
    def __init__(self, layout: Layout, game_dir: str, disk: Disk) -> None:
        self.layout = layout
        self.game_dir = game_dir
        self.disk = disk
        self.data = os.path.join(game_dir, disk.listing(game_dir).find(layout.data) or layout.data)
        self.facts: dict[str, str] = {}
        self.faults: list[Diagnostic] = []
        self._headers: dict[str, Header] = {}

    @cached_property
    def plugins(self) -> dict[str, Plugin]:
        """By their names in lower case, and in the order of those."""
        plugins: dict[str, Plugin] = {}
        files = [file for file in self.disk.listing(self.data).files if is_plugin_name(_unghosted(file))]
        if len(files) > MAX_PLUGINS:
            message = f"there are more plugins here than the limit, {MAX_PLUGINS:,}"
            raise BuildError(error(self.data, "too-large", message, hint="Move some to another folder."))
        for file in files:
            name, path = _unghosted(file), os.path.join(self.data, file)
            if (status := self._status(path)) is None:
                continue
            first = plugins.setdefault(name.lower(), Plugin(name, path, status.st_mtime_ns))
            if first.path != path:
                other = os.path.basename(first.path)
                cause = "differs only in letter case from" if other.lower() == file.lower() else "is a ghost of"
                message = f"this {cause} '{other}', so only that one is sorted"
                self.faults.append(warning(path, "same-plugin", message, hint="Delete or rename one of them."))
        return plugins

    def header(self, key: str) -> Header:
        """The header of the installed plugin with this name in lower case."""
        if key not in self._headers:
            self._headers[key] = _header_from(self._ask("header", os.path.basename(self.plugins[key].path)))
        return self._headers[key]

    def is_master(self, key: str) -> bool:
        return self.header(key).is_master or key == self.layout.master.lower()

    def plugin_version(self, key: str) -> str:
        return versions.version_in(self.header(key).description)

    def masters_first(self, order: list[str]) -> list[str]:
        """The game's own master, the other masters, then the rest, each in the order given."""
        return sorted(order, key=lambda key: (key != self.layout.master.lower(), not self.is_master(key)))

    def installed_name(self, written: str) -> str:
        """The plugin meant by a name that was decoded as Windows-1252, though Windows wrote it in its own code page."""
        if written.lower() not in self.plugins and not written.isascii():
            for code_page in ("utf-8", *_CODE_PAGES):
                try:
                    name = written.encode("cp1252", "surrogateescape").decode(code_page, "surrogateescape")
                except UnicodeError:
                    continue
                if name.lower() in self.plugins:
                    return name
        return written

    def code_page_of(self, data: bytes, usual: str) -> str:
        """The code page in which a list spells most of the installed plugins, and `usual` if that does not tell."""
        names = [plugin.name for plugin in self.plugins.values() if not plugin.name.isascii()][:100]
        return max((usual, *_CODE_PAGES), key=lambda page: sum(name.encode(page, "replace") in data for name in names))

    def exists(self, file: str) -> bool:
        """`file`, here and below, is as a condition names it: a placeholder, or a path from Data."""
        return self._ask("file", file) != _ABSENT

    def checksum(self, file: str) -> str:
        """The CRC-32 in hexadecimal, or "" if there is no such file."""
        return self._ask("checksum", file).removeprefix(_ABSENT)

    def version(self, file: str) -> str | None:
        """None if there is no such file, and "" if it has no version."""
        answer = self._ask("version", file)
        return None if answer == _ABSENT else answer[1:-1]

    def names(self, folder: str, text: str) -> list[str]:
        """The names in a folder that hold `text`, which is in lower case."""
        answer = self._ask("names", f"{folder}*{text}")
        return answer.split("/") if answer else []

    def answer(self, key: str) -> str:
        """The present value of a fact."""
        kind, _, subject = key.partition(":")
        if kind == "names":
            folder, _, text = subject.rpartition("*")
            path = self.locate(folder) if folder else self.data
            names = _names_in(self.disk.listing(path)) if path else []
            return "/".join([name for lowered, name in names if text in lowered])
        if kind == "header":
            path = os.path.join(self.data, subject)
            return self.disk.skim(path, "header", _header_text) if self._status(path) else _ABSENT
        if subject == "BOSS" and kind != "checksum":
            return f"'{BOSS_VERSION}'"
        path = self.locate(subject)
        if kind == "file":
            return "present" if path else _ABSENT
        if not path or self._status(path) is None:
            return _ABSENT
        if kind == "checksum":
            return self.disk.skim(path, "crc32", _checksum)
        read_version = _plugin_version if is_plugin_name(_unghosted(path)) else versions.executable_version
        return f"'{self.disk.skim(path, 'version', read_version)}'"

    def locate(self, file: str) -> str:
        """The path of a file or folder that a condition names, or "" if it is not there."""
        layout = self.layout
        if file == "BOSS":
            file = "../BOSS/BOSS.exe"
        elif file in _GAME_PLACEHOLDERS:
            file = f"../{layout.executable}"
        elif file in _EXTENDER_PLACEHOLDERS:
            file = f"../{layout.extender_file}"
        file = file.replace("\\", "/")
        if file.startswith("/"):  # on Windows it could name another machine
            return ""
        if "/" not in file and file.lower().endswith(".dll") and self.locate(f"{layout.extender}/Plugins"):
            file = f"{layout.extender}/Plugins/{file}"
        path = self.data
        for part in file.split("/"):
            if part == "..":
                path = os.path.dirname(path)
            elif part not in ("", "."):
                listing = self.disk.listing(path)
                found = listing.find(part) or (listing.find(part + GHOST) if is_plugin_name(part) else None)
                if found is None:
                    return ""
                path = os.path.join(path, found)
        return path if file else ""

    def _ask(self, kind: str, subject: str) -> str:
        key = f"{kind}:{subject}"
        if key not in self.facts:
            self.facts[key] = self.answer(key)
        return self.facts[key]

    def _status(self, path: str) -> os.stat_result | None:
        """None unless it is an ordinary file. A fault is raised: to take it for absence would drop a plugin."""
        try:
            status = self.disk.stat(path) or os.stat(path)
        except OSError as fault:
            if fault.errno not in (errno.ENOENT, errno.ENOTDIR, errno.ELOOP):
                raise
            return None
        return status if S_ISREG(status.st_mode) else None


@lru_cache(maxsize=8)
def _names_in(listing: Listing) -> list[tuple[str, str]]:
    """Each entry in lower case and as it is. Kept, since hundreds of patterns ask about one folder."""
    return [(name.lower(), name) for name in map(_unghosted, listing.files + listing.folders)]


def _header_text(file: BinaryIO) -> str:
    """With the file's size, so that another release of a plugin is a change even if its header is the same."""
    return json.dumps([*read_header(file), file.seek(0, os.SEEK_END)])


def _header_from(text: str) -> Header:
    is_master, description, masters, damage, _size = json.loads(text)
    return Header(is_master, description, tuple(masters), damage)


def _plugin_version(file: BinaryIO) -> str:
    return versions.version_in(read_header(file).description)


def _checksum(file: BinaryIO) -> str:
    crc = 0
    while chunk := file.read(1024 * 1024):
        crc = zlib.crc32(chunk, crc)
    return f"{crc:08X}"


def _unghosted(file: str) -> str:
    stem = file[: -len(GHOST)]
    return stem if file[-len(GHOST) :].lower() == GHOST and is_plugin_name(stem) else file
