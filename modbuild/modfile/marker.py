"""The comment that says a file is modded. It has the Mod Importer's words, so each tool knows the other's work."""

import re
from enum import Enum

from modbuild.diagnostics import BuildError
from modbuild.files.disk import Disk
from modbuild.files.text import decode

_WORDS = "MODIFIED by Mod Importer @ "
# Where the importer has the time, which would make every build differ.
_SIGNATURE = "modbuild"
# A marker is put at the end, and a game's packages and films are far too large to search whole.
_MAX_SEARCHED_BYTES = 4 << 20
_JUDGED_BY_MARKER = re.compile(r"\.(?:lua|xml|sjson|csv)", re.IGNORECASE)


class Marker(Enum):
    OURS = "modbuild wrote the file"
    IMPORTERS = "the Mod Importer wrote the file"


def with_marker(data: bytes, comment: str) -> bytes:
    """`data` and then the marker: on a line of its own in text, and straight after binary data."""
    marker = comment.replace("{}", _WORDS + _SIGNATURE)
    try:
        text = decode(data, "")
    except BuildError:
        text = None
    if text is None or "\0" in text.raw:
        return data + marker.encode()
    return data + (text.newline + marker).encode(text.encoding)


def marker_in(path: str, disk: Disk) -> Marker | None:
    """Whose marker comes last in a file, if it has any. An editor may have added to the file, or saved it as UTF-16."""
    status = disk.stat(path)
    if status is None or status.st_size <= _MAX_SEARCHED_BYTES:
        data = disk.read(path)
    else:
        with open(path, "rb") as file:
            file.seek(status.st_size - _MAX_SEARCHED_BYTES)
            data = file.read()
    for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le"):
        if (at := data.rfind(_WORDS.encode(encoding))) >= 0:
            return Marker.OURS if data.startswith((_WORDS + _SIGNATURE).encode(encoding), at) else Marker.IMPORTERS
    return None


def is_judged_by_marker(name: str) -> bool:
    """Whether the importer takes this file for a game update, and drops its backup, when it finds no marker in it."""
    return bool(_JUDGED_BY_MARKER.search(name))
