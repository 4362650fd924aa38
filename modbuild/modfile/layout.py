"""What is where in a game's `Content` folder, and how one is recognised."""

import os

from modbuild.files.disk import Disk

CONTENT = "Content"
MODS = "Mods"
MODFILE = "modfile.txt"
BACKUP = "Backup"
FLAG = ".del"
"""`Backup/X.del` says that the game had no `X`."""

# Ours, in Backup. The Mod Importer leaves them alone because Content has nothing of the same name.
RECORD = "modbuild-record.json"
SAVED = "modbuild-saved"
SPARE = "modbuild-spare"


def is_content(folder: str, disk: Disk) -> bool:
    """Whether mods are installed into this folder, or have been."""
    listing = disk.listing(folder)
    mods, backup = listing.find(MODS), listing.find(BACKUP)
    if os.path.basename(folder).lower() == CONTENT.lower() and (mods or backup):
        return True
    if backup and disk.listing(os.path.join(folder, backup)).find(RECORD):
        return True
    installed = disk.listing(os.path.join(folder, mods)).folders if mods else []
    return any(disk.listing(os.path.join(folder, mods or "", mod)).find(MODFILE) for mod in installed)


def content_above(folder: str) -> str | None:
    """The `Content` folder, if `folder` is a mod's or is inside one."""
    found = []
    while (parent := os.path.dirname(folder)) != folder:
        if os.path.basename(parent).lower() == MODS.lower():
            found.append(os.path.dirname(parent))
        folder = parent
    named = [each for each in found if os.path.basename(each).lower() == CONTENT.lower()]
    return named[-1] if named else None


def content_in(game_folder: str | None, disk: Disk) -> str | None:
    """The `Content` folder of a game, given as either."""
    folders = [disk.resolve(game_folder, CONTENT), game_folder] if game_folder else []
    return next((folder for folder in folders if is_content(folder, disk)), None)


def path_of(root: str, name: str) -> str:
    """The path of a name that has forward slashes."""
    return root + os.sep + name.replace("/", os.sep)
