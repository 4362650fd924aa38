"""Changes a game's files in an order in which a kill, a power cut or a failed write at any point loses nothing.

1. Whatever would be lost is saved aside.
2. Each original is copied into `Backup/`.
3. The record lists the old and the new bytes of each file.
4. Each new file is written beside its target, so a full disk is met before the game has changed.
5. The builder renames them into place.
6. Tidying forgets the old bytes, and drops the backup of each file that is its original again.

Each stage is on the disk before the next begins.
"""

import contextlib
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import IO, NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, note, warning
from modbuild.files import writes
from modbuild.files.disk import ABSENT, Disk, signature_of
from modbuild.modfile import record
from modbuild.modfile.layout import FLAG, SAVED, path_of
from modbuild.modfile.marker import is_judged_by_marker
from modbuild.modfile.originals import Finding, Originals, State, digest

# A file system flushes files that wait together in one go, and one by one they would take most of a build.
_THREADS = 8
_MAX_NOTES = 3


class Bytes(NamedTuple):
    """What a file is to hold: `data`, or else a copy of `source`. With the digest `ABSENT` there is to be no file."""

    digest: str
    source: str = ""
    data: bytes | None = None

    def pour(self, file: IO[bytes]) -> None:
        if self.data is not None:
            file.write(self.data)
            return
        with open(self.source, "rb") as source:
            shutil.copyfileobj(source, file, 1 << 20)


class Change(NamedTuple):
    """What is to become of one file of the game."""

    found: Finding
    new: Bytes
    marked: bool = False
    expendable: frozenset[str] = frozenset()
    """Digests of files that the mods still have, so that nothing is lost with them."""


class Backups:
    """One batch of changes. After `keep`, `originals` is out of date."""

    def __init__(self, originals: Originals, disk: Disk) -> None:
        self.originals = originals
        self.disk = disk

    def forecast(self, changes: Sequence[Change], dry: bool) -> tuple[dict[str, Bytes], list[Diagnostic]]:
        """The files to save aside, by their new paths, and what to tell the user."""
        aside: dict[str, Bytes] = {}
        said = []
        for change in changes:
            found = change.found
            target = self.originals.target(found.name)
            entry = self.originals.record.files.get(found.name)
            safe = {ABSENT, found.original, change.new.digest, *change.expendable, *(entry.written if entry else ())}
            for path in (target, *self.originals.copies.get(found.name, ())):
                held = found.current if path == target else digest(path, self.disk)
                if held not in safe:
                    safe.add(held)
                    saved = self._place_aside(found.name, held)
                    aside[saved] = Bytes(held, path)
                    where = f"{'would be' if dry else 'is'} saved as {saved}"
                    said.append(_explain(found, target, where, is_target=path == target))
            if found.state is State.UPDATED and found.name not in self.originals.copies:
                said.append(note(target, "game-update", "the game now has this file, which becomes the original"))
        return aside, _summed_up(said, os.path.join(self.originals.folder, SAVED), dry)

    def keep(self, changes: Sequence[Change]) -> None:
        """Stages 2 and 3."""
        originals = self.originals
        files, folders = dict(originals.record.files), set(originals.record.folders)
        copies: dict[str, Bytes] = {}
        flags, stale = [], []
        for found, new, marked, replacements in changes:
            name = found.name
            modded = tuple(
                dict.fromkeys(each for each in (found.current, new.digest) if each not in (found.original, ABSENT))
            )
            if not (
                modded
                or new.digest != found.current
                or name in files
                or name in originals.copies
                or name in originals.flags
            ):
                continue
            files[name] = record.Entry(found.original, modded)
            wanted = set()
            if found.original and found.current == new.digest == found.original:
                pass
            elif found.original:
                wanted.add(originals.backup_of(name))
                # The importer deletes the backup of a file with no marker, and itself marks none that it replaces.
                if is_judged_by_marker(name) and (replacements or not marked) and new.digest != found.original:
                    wanted.add(originals.spare_of(name))
            elif new.digest:
                folders.update(self._missing_folders(name))
                flags += [] if name in originals.flags else [path_of(originals.folder, name + FLAG)]
            copies.update({path: Bytes(found.original, found.source) for path in wanted})
            stale += [path for path in originals.copies.get(name, ()) if path not in wanted and path != found.source]
            stale += [originals.flags[name]] if found.original and name in originals.flags else []
        self.save({path: held for path, held in copies.items() if digest(path, self.disk) != held.digest})
        self._save_record(record.Record(files, frozenset(folders)))
        for path in stale:
            self._remove(path)
        # A flag only repeats the record for the importer's sake, so it need not wait for the disk.
        for path in flags:
            os.makedirs(os.path.dirname(path), exist_ok=True)
            open(path, "wb").close()
            self.disk.forget(path)

    def save(self, files: Mapping[str, Bytes]) -> None:
        """Write files in `Backup/` durably."""
        for path, temporary in stage(files, Disk()).items():
            self.disk.forget(path)
            writes.move_into_place(temporary, path)
        self._sync(list(files))

    def tidy(self) -> None:
        """Stage 6. It goes by the disk alone, so it also finishes for a run that was killed."""
        originals, disk = self.originals, self.disk
        old = originals.record
        targets = [originals.target(name) for name in old.files]
        for folder in {*map(os.path.dirname, targets), *originals.folders}:
            writes.sweep(folder)
        for folder, _, _ in os.walk(os.path.join(originals.folder, SAVED)):
            writes.sweep(folder)
        files = dict(old.files)
        spent: list[str] = []
        for (name, entry), target in zip(old.files.items(), targets, strict=True):
            current = digest(target, disk)
            copies = originals.copies.get(name, [])
            if current in entry.written:
                files[name] = entry._replace(written=(current,))
            elif current == entry.original and all(digest(path, disk) == current for path in copies):
                spent += [*copies, *([originals.flags[name]] if name in originals.flags else [])]
                del files[name]
        if files != old.files:
            self._sync(targets)
            for path in spent:
                self._remove(path)
        used = {folder for name in files for folder in _folders_of(name)} if old.folders else set()
        for name in sorted(old.folders - used, reverse=True):
            self._prune(originals.target(name))
        self._save_record(record.Record(files, old.folders & used))
        for folder in reversed(originals.folders):
            self._prune(folder)

    def _save_record(self, new: record.Record) -> None:
        path = self.originals.record_path
        if new == self.originals.record:
            return
        self.disk.forget(path)
        if new.files:
            writes.write_file(path, record.dump(new), durable=True)
            writes.sync_folder(self.originals.content)
        else:
            self._sync([*self.originals.flags.values(), *(p for ps in self.originals.copies.values() for p in ps)])
            self._remove(path)

    def _place_aside(self, name: str, held: str) -> str:
        """Named after its bytes, so that nothing saved is ever overwritten and nothing is saved twice."""
        path = path_of(self.originals.folder, f"{SAVED}/{held[:8]}/{name}")
        number = 1
        while digest(path, self.disk) not in (ABSENT, held):
            number += 1
            path = path_of(self.originals.folder, f"{SAVED}/{held[:8]}-{number}/{name}")
        return path

    def _missing_folders(self, name: str) -> list[str]:
        return [folder for folder in _folders_of(name) if self.disk.stat(self.originals.target(folder)) is None]

    def _sync(self, paths: Sequence[str]) -> None:
        """Make the names of these files durable, and those of the folders above them."""
        content = self.originals.content
        names = {os.path.dirname(path)[len(content) :].replace(os.sep, "/") + "/" for path in paths}
        for folder in sorted({folder for name in names for folder in _folders_of(name)}):
            writes.sync_folder(content + folder.replace("/", os.sep))

    def _remove(self, path: str) -> None:
        self.disk.forget(path)
        writes.remove_file(path)

    def _prune(self, folder: str) -> None:
        with contextlib.suppress(OSError):  # it is not empty
            os.rmdir(folder)
            self.disk.forget(folder)


def stage(files: Mapping[str, Bytes], disk: Disk) -> dict[str, str]:
    """Write each file durably under a temporary name beside its path, and give those names. Tidying sweeps them up.

    A copy is read back and checked, unless its source still has the signature under which `disk` hashed it.
    """
    if len(files) < 2:
        return {path: _fill(disk, path, held) for path, held in files.items()}
    from concurrent.futures import ThreadPoolExecutor

    threads = ThreadPoolExecutor(_THREADS)
    try:
        return dict(zip(files, threads.map(partial(_fill, disk), files, files.values()), strict=True))
    finally:
        threads.shutdown(cancel_futures=True)


def changed_meanwhile(path: str) -> BuildError:
    return BuildError(error(path, "changed-meanwhile", "this file changed while it was being used", hint="Run again."))


def _fill(disk: Disk, path: str, held: Bytes) -> str:
    temporary = writes.fill_temporary(path, held.pour, durable=True)
    if held.data is not None or disk.known.get(held.source) == (signature_of(os.stat(held.source)), held.digest):
        return temporary
    if digest(temporary, Disk()) != held.digest:
        writes.discard(temporary)
        raise changed_meanwhile(held.source)
    return temporary


def _folders_of(name: str) -> Iterator[str]:
    at = name.find("/")
    while at >= 0:
        yield name[:at]
        at = name.find("/", at + 1)


def _summed_up(said: list[Diagnostic], folder: str, dry: bool) -> list[Diagnostic]:
    """Taking over from the importer saves every file that it changed, and one note will do for them all."""
    routine = [each for each in said if each.code == "saved-aside"]
    if len(routine) <= _MAX_NOTES:
        return said
    message = (
        f"{len(routine):,} files that are taken for the Mod Importer's work {'would be' if dry else 'are'} saved here"
    )
    hint = "If the game was updated since the importer last ran, verify the game's files."
    return [*(each for each in said if each.code != "saved-aside"), note(folder, "saved-aside", message, hint=hint)]


def _explain(found: Finding, target: str, where: str, is_target: bool) -> Diagnostic:
    if not is_target and found.state is State.UPDATED:
        message = (
            f"this file has no marker, so it is taken for a game update and is the new original; the old one {where}"
        )
        return note(target, "game-update", message)
    if not is_target:
        return note(target, "saved-aside", f"Backup had a version of this file that is not its original, which {where}")
    if found.state is State.EDITED:
        message = f"this file was edited by hand, and is made again from the original; the edited version {where}"
        return warning(target, "edited-by-hand", message, hint="Put the change in a mod, so that it lasts.")
    message = f"this file is taken for the Mod Importer's work, and is undone; the version that was there {where}"
    return note(target, "saved-aside", message, hint="If it came from a game update, verify the game's files.")
