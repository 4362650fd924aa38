"""What a path was probably meant to be, when it leads nowhere or would make a folder that nobody wants."""

import os
import re

from modbuild.diagnostics import nearest
from modbuild.files.disk import Disk

DEVICE = r"(?:con|prn|aux|nul|com\d|lpt\d) *(?:\.[^/]*)?"

_QUOTES = '"\u2018\u2019\u201c\u201d'
_MAX_COMPARED = 1000


def slip(text: str, path: str | None, disk: Disk) -> str | None:
    """A hint for a path that was not found. `text` is as it was written, and `path` is where that led."""
    if text[:1] in _QUOTES:
        return "Write the path without quotes, even if it has spaces."
    if "*" in text:
        return "Wildcards are not read here. Name the folder alone, in <Imports> or <Folders>."
    if ";" in text:
        return "Give each path an element of its own."
    folder, missing = split_missing(path, disk) if path else ("", [])
    if not missing:
        return None
    listing = disk.listing(folder)
    if saved := listing.find(missing[0] + ".txt"):
        return f"There is a {saved}: the editor added .txt, which Windows hides. Rename it."
    is_file = len(missing) == 1 and missing[0].lower().endswith((".psc", ".flg"))
    meant = nearest(missing[0][:40], (listing.files if is_file else listing.folders)[:_MAX_COMPARED])
    return meant and f"Did you mean '{meant}' for '{missing[0]}'?"


def why_not_made(text: str, path: str, disk: Disk) -> str | None:
    """Why the folder `path`, which `text` led to, must not be made."""
    folder, missing = split_missing(path, disk)
    for part in missing:
        if part[0] in _QUOTES:
            return "the quotes would become part of the folder's name"
        if re.match("[A-Za-z]:", part):
            return f"it would be {path}, with a drive's letter in a folder's name"
        if re.fullmatch(DEVICE, part, re.IGNORECASE):
            return f"'{part}' is a device on Windows"
    if missing and text.startswith("\\") and folder == "/":
        return "its first backslash would put it at the top of the disk"
    return None


def split_missing(path: str, disk: Disk) -> tuple[str, list[str]]:
    """The last place on the way to `path` that exists, and the parts after it."""
    missing: list[str] = []
    while disk.stat(path) is None and (cut := os.path.split(path))[1]:
        path = cut[0]
        missing.insert(0, cut[1])
    return path, missing
