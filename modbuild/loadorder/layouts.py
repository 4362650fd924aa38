"""Where each game keeps its plugins and its load order."""

from typing import NamedTuple

MAX_ACTIVE = 255
"""A record's ID holds its plugin's position in one byte, and the save game takes the last value."""


class Layout(NamedTuple):
    game: str
    title: str
    master: str
    executable: str
    extender: str
    """The script extender's name, which is also its folder in Data."""
    extender_file: str
    app_folder: str
    """The folder of plugins.txt, in %LOCALAPPDATA%. Empty if the active plugins are in `ini`."""
    boss_folders: tuple[str, ...]
    """Its folder inside BOSS's, as the program names it and as the program's manual does."""
    data: str = "Data"
    ini: str = ""
    always_active: tuple[str, ...] = ()
    listed_since: str = ""
    """The version of the executable from which the order is in loadorder.txt and not in modification times."""


# A game is recognised by its master file, in this order: Nehrim's Data may hold Oblivion.esm too.
_ROWS = (
    Layout(
        "nehrim", "Nehrim", "Nehrim.esm", "Oblivion.exe", "OBSE", "obse_1_2_416.dll", "Oblivion", ("Nehrim",),
        ini="Oblivion.ini",
    ),
    Layout(
        "oblivion", "Oblivion", "Oblivion.esm", "Oblivion.exe", "OBSE", "obse_1_2_416.dll", "Oblivion", ("Oblivion",),
        ini="Oblivion.ini",
    ),
    Layout(
        "skyrim", "Skyrim", "Skyrim.esm", "TESV.exe", "SKSE", "skse_loader.exe", "Skyrim", ("Skyrim",),
        always_active=("Skyrim.esm", "Update.esm"), listed_since="1.4.26.0",
    ),
    Layout(
        "falloutnv", "Fallout: New Vegas", "FalloutNV.esm", "FalloutNV.exe", "NVSE", "nvse_loader.exe", "FalloutNV",
        ("FalloutNV", "Fallout New Vegas"),
    ),
    Layout(
        "fallout3", "Fallout 3", "Fallout3.esm", "Fallout3.exe", "FOSE", "fose_loader.exe", "Fallout3",
        ("Fallout3", "Fallout 3"),
    ),
    Layout(
        "morrowind", "Morrowind", "Morrowind.esm", "Morrowind.exe", "MWSE", "MWSE.dll", "", ("Morrowind",),
        data="Data Files", ini="Morrowind.ini",
    ),
)  # fmt: skip

LAYOUTS = {layout.game: layout for layout in _ROWS}
