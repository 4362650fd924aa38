"""Where each game takes its scripts from, and how the game is known from the folder above `Content`."""

import os

from modbuild.games.catalog import game_named

DEFAULT_TARGETS = {
    "hades": ("Scripts/RoomManager.lua",),
    "hades2": ("Scripts/RoomLogic.lua",),
    "pyre": ("Scripts/Campaign.lua", "Scripts/MPScripts.lua"),
    "transistor": ("Scripts/AllCampaignScripts.txt",),
}

# macOS keeps Content in Resources, and the Windows Store in a second Content.
_WRAPPERS = ("resources", "content")
_WRAPPER_DEPTH = 3


def game_in(folder: str) -> str | None:
    """The game that is installed in `folder`, the one that holds `Content`, going by its name."""
    if os.path.basename(folder).lower() not in _WRAPPERS:
        return _named(folder)
    for _ in range(_WRAPPER_DEPTH):
        folder = os.path.dirname(folder)
        if game := _named(folder.removesuffix(".app")):
            return game
    return "hades"


def _named(folder: str) -> str | None:
    game = game_named(os.path.basename(folder))
    return game.name if game and game.name in DEFAULT_TARGETS else None
