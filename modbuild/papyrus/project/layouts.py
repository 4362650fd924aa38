"""Where each Papyrus game keeps its things."""

import os
from collections.abc import Iterable
from typing import NamedTuple

from modbuild.files.disk import Disk


class Layout(NamedTuple):
    flags: str
    sources: tuple[str, ...]
    """Folders that may hold the base scripts, in search order. Skyrim's script extender uses the first spelling."""
    zipped: str
    """The file in which the Creation Kit ships them."""
    namespaces: bool
    archive: str
    compilers: tuple[str, ...] = ("Papyrus Compiler/PapyrusCompiler.exe",)


_SKYRIM_SOURCES = ("Data/Scripts/Source", "Data/Source/Scripts")
_BASE_SCRIPTS = ("Form.psc", "ScriptObject.psc", "Quest.psc", "ObjectReference.psc")

LAYOUTS = {
    "skyrim": Layout("TESV_Papyrus_Flags.flg", _SKYRIM_SOURCES, "Data/Scripts.rar", False, "bsa"),
    "sse": Layout("TESV_Papyrus_Flags.flg", _SKYRIM_SOURCES, "Data/Scripts.zip", False, "bsa"),
    "fo4": Layout(
        "Institute_Papyrus_Flags.flg",
        ("Data/Scripts/Source", "Data/Scripts/Source/Base"),
        "Data/Scripts/Source/Base/Base.zip",
        True,
        "ba2",
    ),
    "starfield": Layout(
        "Starfield_Papyrus_Flags.flg",
        ("Data/Scripts/Source", "Data/Scripts/Source/Base"),
        "Tools/ContentResources.zip",
        True,
        "ba2",
        ("Tools/Papyrus Compiler/PapyrusCompiler.exe", "Papyrus Compiler/PapyrusCompiler.exe"),
    ),
}
STANDARD_FLAGS = {layout.flags.lower(): game for game, layout in LAYOUTS.items()}
"""A flags file's name, to the newest game that uses it."""


def base_sources(game: str, game_dir: str, disk: Disk) -> list[str]:
    """The folders in which this installation really has base scripts."""
    folders = (disk.resolve(game_dir, place) for place in LAYOUTS[game].sources)
    return [folder for folder in folders if holds_scripts(folder, disk)]


def has_base_scripts(folders: Iterable[str], disk: Disk) -> bool:
    """Whether the game's own scripts, or stand-ins for them, are in one of these folders."""
    return any(disk.listing(folder).find(name) for folder in folders for name in _BASE_SCRIPTS)


def official_compiler(game: str, game_dir: str, disk: Disk) -> str:
    """Where Bethesda's compiler is, or would be."""
    paths = [disk.resolve(game_dir, place) for place in LAYOUTS[game].compilers]
    return next(filter(disk.is_file, paths), paths[0])


def holds_scripts(folder: str, disk: Disk) -> bool:
    return any(name[-4:].lower() == ".psc" for name in disk.listing(folder).files)


def unpack_hint(game: str, game_dir: str) -> str:
    zipped = os.path.join(game_dir, *LAYOUTS[game].zipped.split("/"))
    return f"The base scripts come with the Creation Kit: install it, and unpack {zipped}."
