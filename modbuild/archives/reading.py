"""Listing and extracting an archive, whose kind is told from its first bytes."""

import os
import re

from modbuild.archives import ba2, bsa
from modbuild.archives.index import Entry, Index, Source
from modbuild.diagnostics import BuildError, error
from modbuild.files.writes import fill_temporary, move_into_place

_READERS = {bsa.MAGIC: bsa.read_index, ba2.MAGIC: ba2.read_index}
_OTHER_KINDS = {
    b"\0\1\0\0": "a Morrowind BSA",
    b"PK\3\4": "a zip file",
    b"PK\5\6": "a zip file",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
}
# On Windows these name another place or a device. Dots and spaces at the end of a part are dropped there.
_UNSAFE_PART = re.compile(r'[. ]*|.*[<>:"|?*\x00-\x1f].*|(con|prn|aux|nul|com\d|lpt\d) *(\..*)?', re.I | re.S)


def read_index(source: Source) -> Index:
    """Raises `BuildError`."""
    magic = source.take(4)
    if magic not in _READERS:
        raise source.unsupported(_OTHER_KINDS.get(magic, "not a BSA or a BA2 archive"))
    source.at = 0
    return _READERS[magic](source)


def extract(source: Source, folder: str, overwrite: bool = False) -> list[str]:
    """Write each file below `folder`, and return their paths. Every name is checked before anything is written."""
    targets = {_target(entry, folder, source): entry for entry in read_index(source).entries}
    if taken := None if overwrite else next(filter(os.path.lexists, targets), None):
        hint = "Extract to another folder, or pass --force to replace it."
        raise BuildError(error(taken, "file-exists", "this file is already there", hint=hint))
    for path, entry in targets.items():
        _write(path, entry, source)
    return list(targets)


def _target(entry: Entry, folder: str, source: Source) -> str:
    parts = entry.name.removeprefix("./").split("/")
    if any(map(_UNSAFE_PART.fullmatch, parts)):
        message = f"the name {entry.name!r} is not a plain path inside the archive, so nothing was extracted"
        raise BuildError(error(source.path, "bad-member", message, hint="Do not trust this archive."))
    return os.path.join(folder, *parts)


def _write(path: str, entry: Entry, source: Source) -> None:
    move_into_place(fill_temporary(path, lambda file: file.writelines(source.contents(entry))), path)
