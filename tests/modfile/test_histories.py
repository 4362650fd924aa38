"""After any history, a build gives what a first build would, and `clean` gives the game as it was last shipped."""

import os
import random
import shutil

import pytest

from tests.modfile.installs import PACKAGE, SCRIPT, STOCK, UNITS, Game, files_in

COMMANDS = [
    "Import a.lua",
    f"To {SCRIPT} New/made.lua; Top Import a.lua",
    f"To {UNITS}; SJSON p",
    f"To {UNITS}; SJSON empty",
    f"To {UNITS} {PACKAGE}; Replace p",
    f"To {SCRIPT} New/Deep/made.pkg; Replace p",
    "To New/made.lua; Replace p",
]


@pytest.mark.parametrize("seed", range(int(os.environ.get("MODBUILD_FUZZ", "600")) // 100))
def test_a_random_history(game, seed):
    chance = random.Random(seed)
    shipped = dict(STOCK)
    for turn in range(25):
        action, mod = chance.randrange(8), chance.choice("ABC")
        name = chance.choice([*STOCK, "New/made.lua"])
        if action < 3:
            game.mod(mod, "\n".join(chance.sample(COMMANDS, 2)), p=f"Turn = {turn}", empty="")
        elif action == 3:
            shutil.rmtree(game.content / chance.choice([f"Mods/{mod}", ".modbuild"]), ignore_errors=True)
        elif action == 4:
            shipped[name] = f"Version = {turn}".encode()
            game.write({name: shipped[name]})
        elif action == 5 and b"MODIFIED" in game.files().get(name, b""):
            game.write({name: game.read(name) + b"\nmine"})
        elif action == 6:
            game.write(shipped)
        if chance.random() < 0.2:
            assert game.clean().ok
            assert game.files() == shipped
        elif chance.random() < 0.7:
            game.install()
    game.install()
    first = Game(game.workspace, "First/Hades")
    first.write(shipped | {f"Mods/{name}": data for name, data in files_in(game.content / "Mods").items()})
    first.install()
    assert game.files() == first.files()
    assert game.clean().ok
    assert game.files() == shipped
