"""Works out what the game's own version of a file is, and where its bytes are. Nothing here changes anything.

The evidence is our record, the copies and flags in `Backup/`, and the marker. Where there is no record, the Mod
Importer's rules decide.
"""

import os
from collections.abc import Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from modbuild.diagnostics import BuildError, error
from modbuild.files.disk import ABSENT, Disk
from modbuild.modfile import record
from modbuild.modfile.layout import BACKUP, FLAG, MODS, RECORD, SAVED, SPARE, path_of
from modbuild.modfile.marker import Marker, is_judged_by_marker, marker_in
from modbuild.modfile.paths import Paths

REMEDY = "Verify the game's files in Steam or Epic (or delete this one, if the game never had it), and run again."

_LITTER = (".ds_store", "thumbs.db", "desktop.ini")
_IMPORTERS_SECONDS = 600
"""Far longer than the importer takes over one file."""


class State(Enum):
    EXPECTED = "it is as the game or we left it"
    EDITED = "we made it, and somebody has changed it"
    UPDATED = "the game has a new version"
    IMPORTED = "the Mod Importer made it"


class Clues(NamedTuple):
    """What the mods say about a file that has no marker."""

    replacements: Sequence[str] = ()
    """The files that they copy over it."""
    patched_unmarked: bool = False
    """They replace it and then patch it, after which the importer leaves neither a marker nor a copy of any file."""


class Finding(NamedTuple):
    """One file of the game. A digest is `ABSENT` for no file."""

    name: str
    current: str
    original: str
    source: str
    """A file that holds the original, if there is one."""
    state: State


class Originals:
    """What `Backup/` held when it was read. Raises `BuildError` if that cannot be trusted."""

    def __init__(self, paths: Paths) -> None:
        disk = paths.disk
        self.content = paths.content
        self.folder = disk.resolve(self.content, BACKUP)
        self.record_path = os.path.join(self.folder, RECORD)
        self.record = record.Record({})
        self.copies: dict[str, list[str]] = {}
        """For each name, its backup and its spare, as far as they exist."""
        self.flags: dict[str, str] = {}
        self.folders: list[str] = []
        """`Backup` and those in it, each before its subfolders."""
        if disk.listing(self.folder).find(RECORD):
            self.record_path = disk.resolve(self.folder, RECORD)
            self.record = self._respelt(record.parse(disk.read(self.record_path), self.record_path), disk)
        for name in sorted(self._walk(paths, self.folder, ""), key=lambda name: name.startswith(SPARE + "/")):
            path = path_of(self.folder, name)
            if name.startswith(SPARE + "/"):
                self.copies.setdefault(self._spelt(name.removeprefix(SPARE + "/"), disk), []).append(path)
            elif name.endswith(FLAG):
                self.flags[self._spelt(name.removesuffix(FLAG), disk)] = path
            else:
                self.copies.setdefault(self._spelt(name, disk), []).append(path)

    def target(self, name: str) -> str:
        return path_of(self.content, name)

    def changed(self, disk: Disk) -> set[str]:
        """The files that we or the importer may have changed. Like it, we leave a backup of a file that is gone."""
        names = {name for name in self.record.files.keys() | self.flags.keys() if not self._left_with_mod(name, disk)}
        return names | {name for name in self.copies.keys() - names if digest(self.target(name), disk)}

    def find(self, name: str, clues: Clues, disk: Disk) -> Finding:
        """Raises `BuildError` if the original cannot be known."""
        target = self.target(name)
        current = digest(target, disk)
        entry = self.record.files.get(name)
        if entry is None:
            original, state = self._by_importers_rules(name, current, clues, disk)
        else:
            original, state = self._by_record(name, entry, current, clues, disk)
        if original == ABSENT:
            return Finding(name, current, original, "", state)
        for source in (target, *self.copies.get(name, ())):
            if digest(source, disk) == original:
                return Finding(name, current, original, source, state)
        backup = path_of(self.folder, name)
        raise _unknown(target, f"its backup, {backup}, {'has changed' if name in self.copies else 'is gone'}")

    def is_in_order(self, finding: Finding, disk: Disk) -> bool:
        """Whether `Backup/` holds what it should for this file, and nothing else."""
        name = finding.name
        copies = self.copies.get(name, ())
        if name not in self.record.files:
            return not copies and name not in self.flags
        if finding.state is not State.EXPECTED or any(digest(path, disk) != finding.original for path in copies):
            return False
        if finding.current == finding.original:
            return True
        return self.backup_of(name) in copies if finding.original else name in self.flags

    def backup_of(self, name: str) -> str:
        """Where a file's original belongs. A name that would pass for a flag has only the spare."""
        spare = self.spare_of(name)
        existing = [path for path in self.copies.get(name, ()) if path.lower() != spare.lower()]
        return spare if name.endswith(FLAG) else existing[0] if existing else path_of(self.folder, name)

    def spare_of(self, name: str) -> str:
        spare = path_of(self.folder, f"{SPARE}/{name}")
        return next((path for path in self.copies.get(name, ()) if path.lower() == spare.lower()), spare)

    def _left_with_mod(self, name: str, disk: Disk) -> bool:
        """Whether this is a mod's own file, patched by another, whose folder has been taken out of `Mods`."""
        parts = name.split("/", 2)
        if len(parts) < 3 or parts[0].lower() != MODS.lower() or name not in self.copies:
            return False
        return not disk.is_folder(self.target("/".join(parts[:2])))

    def _by_record(self, name: str, entry: record.Entry, current: str, clues: Clues, disk: Disk) -> tuple[str, State]:
        if current in (entry.original, ABSENT, *entry.written):
            return entry.original, State.EXPECTED
        marker = marker_in(self.target(name), disk)
        if marker is Marker.OURS:
            return entry.original, State.EDITED
        remade = marker is None and clues.patched_unmarked and self._follows_a_new_backup(name, disk)
        if marker is None and not remade and not is_replacement(self.target(name), clues, disk):
            return current, State.UPDATED
        # The importer has run over our build. Its backup is a newer original, unless it took a mod's file for one.
        for path in self.copies.get(name, ())[:1]:
            modded = (*entry.written, current)
            if not (digest(path, disk) in modded or is_replacement(path, clues, disk) or marker_in(path, disk)):
                return digest(path, disk), State.IMPORTED
        return entry.original, State.IMPORTED

    def _follows_a_new_backup(self, name: str, disk: Disk) -> bool:
        """Whether a file was backed up after we wrote the record, and changed just after that, as by the importer."""
        paths = (self.record_path, self.flags.get(name) or self.backup_of(name), self.target(name))
        recorded, kept, changed = (status.st_mtime if (status := disk.stat(path)) else 0 for path in paths)
        return recorded < kept <= changed <= kept + _IMPORTERS_SECONDS

    def _by_importers_rules(self, name: str, current: str, clues: Clues, disk: Disk) -> tuple[str, State]:
        if name in self.flags:
            return ABSENT, State.IMPORTED
        target = self.target(name)
        backup = next(iter(self.copies.get(name, ())), None)
        kept = digest(backup, disk) if backup and not marker_in(backup, disk) else ABSENT
        if current == ABSENT:
            return kept, State.IMPORTED if backup else State.EXPECTED
        marked = marker_in(target, disk)
        modded = marked or is_replacement(target, clues, disk)
        if kept and (modded or clues.patched_unmarked or not is_judged_by_marker(name)):
            return kept, State.IMPORTED
        if marked or (modded and backup):
            raise _unknown(target, "it is modded, and " + ("so is its backup" if backup else "it has no backup"))
        return current, State.UPDATED if kept not in (ABSENT, current) else State.EXPECTED

    def _walk(self, paths: Paths, folder: str, prefix: str) -> Iterator[str]:
        listing = paths.disk.listing(folder)
        if not listing.exists:
            return
        if paths.is_link(folder):
            message = "this is a link, and the game's originals must be kept inside Content"
            raise BuildError(error(folder, "outside-content", message, hint="Put the folder itself in its place."))
        self.folders.append(folder)
        for name in listing.files:
            is_litter = name.lower() in (*_LITTER, FLAG) and prefix + name not in self.record.files
            if not is_litter and (prefix + name).lower() != RECORD:
                yield prefix + name
        for name in listing.folders:
            if prefix + name != SAVED:
                yield from self._walk(paths, os.path.join(folder, name), f"{prefix}{name}/")

    def _respelt(self, stored: record.Record, disk: Disk) -> record.Record:
        """An update or a player may change the letter case of a name, and on Windows it is still the same file."""
        files = dict(stored.files)
        for name in stored.files:
            if (spelt := self._spelt(name, disk)) not in files:
                files[spelt] = files.pop(name)
        return record.Record(files, frozenset(self._spelt(name, disk) for name in stored.folders))

    def _spelt(self, name: str, disk: Disk) -> str:
        """On Windows the importer spells a backup as some modfile did, which need not be as the game does."""
        if name in self.record.files:
            return name
        return disk.resolve(self.content, name)[len(self.content) + 1 :].replace(os.sep, "/")


def digest(path: str, disk: Disk) -> str:
    """As `Disk.digest`, but a file that cannot be read raises `OSError`: it must never pass for one that is absent."""
    found = disk.digest(path)
    if found == ABSENT:
        try:
            disk.read(path)
        except (FileNotFoundError, NotADirectoryError):
            return ABSENT
    return found or disk.digest(path)


def is_replacement(path: str, clues: Clues, disk: Disk) -> bool:
    """Whether a file is a copy of one that a mod puts in its place."""
    return any(digest(other, disk) == digest(path, disk) for other in clues.replacements)


def _unknown(target: str, reason: str) -> BuildError:
    message = f"the original of this file cannot be known: {reason}; verify the game's files to get it back"
    return BuildError(error(target, "unknown-original", message, hint=REMEDY))
