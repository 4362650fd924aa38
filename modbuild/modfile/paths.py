"""What a path in a modfile means, and whether a mod may use it.

A mod may read from `Content` and from any mod's folder, wherever a link puts that. It may write inside `Content` alone.
"""

import os
import re
from collections.abc import Iterable

from modbuild.files.disk import STATE_FOLDER, Disk
from modbuild.files.names import objection
from modbuild.files.writes import TEMPORARY_SUFFIX
from modbuild.modfile.layout import BACKUP, MODFILE, MODS, RECORD, SAVED, SPARE, path_of

_DRIVE = re.compile(r"[A-Za-z]:|//")
# A target at the top with one of the first three names would have its backup among our own files.
_OURS = re.compile(rf"(?:\A/(?:{RECORD}|{SAVED}|{SPARE})|/\{STATE_FOLDER}|\{TEMPORARY_SUFFIX})(?:/|\Z)", re.IGNORECASE)
_A_MODFILE = re.compile(rf"{MODS}/[^/]+/{re.escape(MODFILE)}", re.IGNORECASE)
_MAX_NAME_BYTES = 250  # which leaves room for ".del"
_MAX_PATH_CHARACTERS = 4096


class Refused(Exception):
    """A path that cannot be used. One that is merely out of bounds is skipped; any other is an error."""

    def __init__(self, code: str, reason: str, hint: str) -> None:
        super().__init__(reason)
        self.code, self.reason, self.hint = code, reason, hint


class Paths:
    """The paths of one `Content` folder."""

    def __init__(self, content: str, disk: Disk) -> None:
        self.content = content
        self.disk = disk
        self.twins: list[tuple[str, list[str]]] = []
        """Names that were met beside others that differ only in case: the one taken, and them all."""
        self._real_folders: dict[str, str] = {}
        self._root = self._real(content)
        self._readable = [self._root + os.sep]
        self._new_names: dict[str, str] = {}

    def allow(self, mod_folder: str) -> None:
        """Let mods read from a mod's folder, even if it is a link to somewhere else."""
        real = self._real(mod_folder) + os.sep
        if not real.startswith(self._root + os.sep):
            self._readable.append(real)

    def reserve(self, names: Iterable[str]) -> None:
        """Keep the spelling of files that were made before, even while they are missing."""
        for name in names:
            path = self.content
            for part in name.split("/"):
                path += os.sep + part
                self._new_names.setdefault(path.lower(), part)

    def is_link(self, path: str) -> bool:
        """Whether the last part of a path is a link or a junction."""
        folder, name = os.path.split(path)
        return os.path.normcase(self._real(path)) != os.path.normcase(os.path.join(self._real(folder), name))

    def source(self, folder: str, written: str) -> tuple[str, str]:
        """The path of a file that a modfile names, and its name from `Content`. `folder` is such a name too.

        The name keeps any `.` and `..`, as the Mod Importer's does, but is in the letter case of the disk.
        """
        written = self._relative(written, folder)
        path = self.content
        spelt = []
        for part in f"{folder}/{written}".split("/"):
            if part == "..":
                path = os.path.dirname(path)
            elif part not in ("", "."):
                part = self._spell(path, part) or part
                path = os.path.join(path, part)
            if part:
                spelt.append(part)
        self._within(path, self.content)
        real = self._real(path)
        if real.startswith(self._root + os.sep):
            self._within(real, self._root)
        elif not (real + os.sep).startswith(tuple(self._readable)):
            raise _outside("is a link to somewhere outside Content")
        return path, "/".join(spelt)

    def target(self, written: str) -> str:
        """The name from `Content` of a file to patch. Every spelling of one file gives the same name."""
        wanted = os.path.normpath(os.path.join(self.content, self._relative(written, "")))
        path = self.content
        for part in self._within(wanted, self.content):
            found = self._spell(path, part)
            if found is None:
                too_long = len(part.encode("utf-8", "replace")) > _MAX_NAME_BYTES
                if cause := "the name is too long" if too_long else objection(part):
                    raise Refused("bad-path", f"cannot be made: {cause}", "Choose another name.")
                found = self._new_names.setdefault(os.path.join(path, part).lower(), part)
            if self.disk.is_file(path):
                raise Refused("bad-path", f"goes through {os.path.basename(path)}, a file", "Correct the path.")
            path = os.path.join(path, found)
        if path == self.content or self.disk.is_folder(path):
            raise Refused("bad-path", "is a folder", "'To' takes the files to be changed.")
        name = "/".join(self._within(self._real(path), self._root))
        if _A_MODFILE.fullmatch(name):  # the next build would read it, and differ from this one
            raise Refused("outside-content", "is a mod's modfile", "Edit that modfile itself.")
        return name

    def is_writable(self, name: str) -> bool:
        """Whether a name from `Backup/` or the record really leads to a place inside `Content`."""
        try:
            return bool(self._within(self._real(path_of(self.content, name)), self._root))
        except Refused:
            return False

    def _relative(self, written: str, folder: str) -> str:
        if "\0" in written or len(written) > _MAX_PATH_CHARACTERS:
            raise Refused("bad-path", "cannot be the name of a file", "Correct the path.")
        written = written.replace("\\", "/")
        if not written.startswith("/") and not _DRIVE.match(written):
            return written
        if not os.path.isabs(written):
            raise _outside("is outside Content")
        self._within(os.path.normpath(written), self.content)
        return os.path.relpath(written, os.path.join(self.content, folder)).replace(os.sep, "/")

    def _spell(self, folder: str, name: str) -> str | None:
        if not (folder + os.sep).startswith(self.content + os.sep):
            return name
        found = self.disk.listing(folder).spellings(name)
        if len(found) < 2:
            return found[0] if found else None
        if name not in found:
            reason = f"could mean {' or '.join(found)}, whose names differ only in letter case"
            raise Refused("ambiguous-case", reason, "Remove or rename one of them.")
        self.twins.append((name, found))
        return name

    def _real(self, path: str) -> str:
        """`os.path.realpath`, looking at each folder once."""
        real = self._real_folders.get(path)
        if real is None:
            folder, name = os.path.split(path)
            plain = os.name == "posix" and name and not os.path.islink(path)  # a junction is no link to `islink`
            real = os.path.join(self._real(folder), name) if plain else os.path.realpath(path)
            self._real_folders[path] = real
        return real

    @staticmethod
    def _within(path: str, root: str) -> list[str]:
        if path == root:
            return []
        if not path.startswith(root + os.sep):
            raise _outside("is outside Content")
        parts = path[len(root) + 1 :].split(os.sep)
        if parts[0].lower() == BACKUP.lower():
            raise _outside("is inside Backup, where the game's originals are kept")
        if _OURS.search(path[len(root) :].replace(os.sep, "/")):
            raise _outside("is one of modbuild's own files")
        return parts


def _outside(reason: str) -> Refused:
    return Refused("outside-content", reason, "A mod can only use files in the game's Content folder.")
