"""Which folders in `Mods` are mods, and what to say of those that were meant to be."""

import os
from collections.abc import Iterator

from modbuild.diagnostics import Diagnostic, warning
from modbuild.files.disk import Disk, Listing
from modbuild.modfile.layout import MODFILE, MODS
from modbuild.modfile.paths import Paths

_ARCHIVES = (".zip", ".7z", ".rar")
# An archive is unpacked into a folder of its own name, and may hold Content/Mods/NAME.
_MAX_UNPACKED_DEPTH = 3


def find_mods(paths: Paths) -> tuple[dict[str, str], list[Diagnostic]]:
    """Each mod's name with the name of its modfile from `Content`, and warnings."""
    disk = paths.disk
    top = disk.listing(disk.resolve(paths.content, MODS))
    mods, warnings = {}, []
    for mod in top.folders:
        listing = disk.listing(os.path.join(top.path, mod))
        paths.allow(listing.path)
        if found := listing.find(MODFILE):
            mods[mod] = f"{os.path.basename(top.path)}/{mod}/{found}"
        elif found := listing.find(MODFILE + ".txt"):
            message = f"the mod {mod} is not installed, because this file is called {found} and not {MODFILE}"
            hint = "Windows hides the last '.txt'. Turn on 'File name extensions' in Explorer, and rename it."
            warnings.append(warning(os.path.join(listing.path, found), "misnamed-modfile", message, hint=hint))
        elif not mod.startswith(".") and (path := _buried(listing, disk)):
            message = f"this mod is not installed, because its folder is not directly in {MODS}"
            hint = f"Move the folder {os.path.basename(os.path.dirname(path))} up into {MODS}."
            warnings.append(warning(path, "misplaced-mod", message, hint=hint))
    return mods, [*warnings, *_loose(top, disk, has_mods=bool(mods))]


def _buried(listing: Listing, disk: Disk) -> str | None:
    """The modfile at the end of a chain of lone folders. A folder of several mods is one where they are put aside."""
    for _ in range(_MAX_UNPACKED_DEPTH):
        folders = [name for name in listing.folders if not name.startswith((".", "__MACOSX"))]
        if len(folders) != 1 or not os.access(path := os.path.join(listing.path, folders[0]), os.R_OK):
            break
        listing = disk.listing(path)
        if found := listing.find(MODFILE):
            return os.path.join(path, found)
    return None


def _loose(top: Listing, disk: Disk, has_mods: bool) -> Iterator[Diagnostic]:
    for name in top.files:
        path = os.path.join(top.path, name)
        if name.lower() == MODFILE:
            message = f"this mod is not installed, because it has no folder of its own in {MODS}"
            yield warning(path, "misplaced-mod", message, hint="Make one, and move the mod's files into it.")
        elif name.lower().endswith(_ARCHIVES) and not has_mods:
            yield warning(path, "misplaced-mod", "a mod in an archive is not installed", hint="Unpack it here.")
        elif disk.stat(path) is None:
            message = "this link leads nowhere, so no mod is installed from it"
            yield warning(path, "misplaced-mod", message, hint="Make the link again, or remove it.")
