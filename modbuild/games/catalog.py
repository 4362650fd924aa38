"""The names of the games. What a format needs to know of a game is in that format's own table, under these names."""

from typing import NamedTuple


class Game(NamedTuple):
    name: str
    title: str
    aliases: tuple[str, ...] = ()


GAMES = (
    Game("skyrim", "Skyrim", ("tes5", "tesv", "skyrimle", "sle")),
    Game("sse", "Skyrim Special Edition", ("skyrimse", "skyrimae", "skyrimvr")),
    Game("fo4", "Fallout 4", ("fallout4vr",)),
    Game("starfield", "Starfield", ("sf1", "sf")),
    Game("oblivion", "Oblivion", ("tes4",)),
    Game("nehrim", "Nehrim"),
    Game("fallout3", "Fallout 3", ("fo3",)),
    Game("falloutnv", "Fallout: New Vegas", ("fnv", "fonv", "newvegas")),
    Game("morrowind", "Morrowind", ("tes3",)),
    Game("hades", "Hades"),
    Game("hades2", "Hades II", ("Hades II Technical Test",)),
    Game("pyre", "Pyre"),
    Game("transistor", "Transistor"),
)


def game_named(text: str) -> Game | None:
    """The game with this name, title or alias. Letter case, spaces and punctuation do not count."""
    wanted = _plain(text)
    return next((game for game in GAMES if wanted in map(_plain, (game.name, game.title, *game.aliases))), None)


def _plain(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
