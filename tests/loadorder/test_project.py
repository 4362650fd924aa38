"""When a load order is out of date."""

import os
import time

import pytest

from tests.loadorder.installations import Game, plugin_bytes, program_bytes
from tests.loadorder.test_history import rearrange

MASTERLIST = """\
IF FILE("Textures/Bark.dds") GLOBAL SAY: file
IF CHECKSUM("Leaves.bsa", CBF43926) GLOBAL SAY: checksum
IF VERSION("Tools/Saw.exe", "2", >) GLOBAL SAY: version
IF REGEX("Meshes/Twig\\d\\.nif") GLOBAL SAY: pattern
IFNOT ACTIVE("Oak.esp") GLOBAL SAY: inactive
IF FILE("Absent.esp") && IF CHECKSUM("Huge.bsa", 1) GLOBAL SAY: never
Ash.esp
Oak.esp
Absent.esp
  IF CHECKSUM("Huge.bsa", 1) SAY: never
"""


@pytest.fixture(params=["oblivion", "skyrim"])
def game(request, tmp_path):
    game = Game(tmp_path, request.param).add("Oak.esp", "Ash.esp", "Own.esp")
    game.put("Data/Leaves.bsa", "987654321")
    game.put("Data/Huge.bsa", "unread")
    game.put("Data/Tools/Saw.exe", program_bytes("1.0.0.0"))
    game.sort(MASTERLIST, "")
    return game


def rewrite(game, name, data):
    """Keeping the modification time, as a mod manager does to keep the order."""
    path = game.data / name
    modified = path.stat().st_mtime_ns
    path.write_bytes(data)
    os.utime(path, ns=(modified, modified))


CHANGES = {
    "masterlist": lambda game: game.masterlist.write_text("Oak.esp"),
    "userlist": lambda game: game.userlist.write_text("ADD: Own.esp\nBEFORE: Ash.esp"),
    "new plugin": lambda game: game.add("New.esm"),
    "removed plugin": lambda game: (game.data / "Ash.esp").unlink(),
    "ghosted plugin": lambda game: (game.data / "Ash.esp").rename(game.data / "Ash.esp.ghost"),
    "master flag": lambda game: rewrite(game, "Own.esp", plugin_bytes(game.name, master=True)),
    "plugin's records": lambda game: rewrite(game, "Own.esp", plugin_bytes(game.name) + b"GRUP"),
    "order": lambda game: rearrange(game, ["Own.esp", "Oak.esp", "Ash.esp"]),
    "log": lambda game: game.log_file.write_text("{}"),
    "file": lambda game: game.put("Data/textures/bark.DDS"),
    "checksum": lambda game: rewrite(game, "Leaves.bsa", b"123456789"),
    "version": lambda game: rewrite(game, "Tools/Saw.exe", program_bytes("3.0.0.0")),
    "pattern": lambda game: game.put("Data/Meshes/Twig1.nif"),
    "inactive": lambda game: game.active_file.write_bytes(b"Ash.esp\r\n"),
}


@pytest.mark.parametrize("change", CHANGES)
def test_a_change_is_sorted_once_and_ends_as_a_forced_sort_does(game, change):
    assert game.run().up_to_date == 1
    CHANGES[change](game)
    assert str(game.log_file) in game.run().built
    outcome = game.files(), game.log
    held = [change] if f"SAY: {change}" in MASTERLIST else []
    assert [message["text"] for message in game.log["global"]] == held
    assert game.run().up_to_date == 1
    assert game.run(options={"force": True}).ok
    assert (game.files(), game.log) == outcome


def test_what_no_condition_needed_does_not_count(game):
    game.put("Data/Huge.bsa", "changed")
    game.put("Data/Textures/Moss.dds")
    game.put("Data/Meshes/Rock.nif")
    game.masterlist.touch()
    assert game.run().up_to_date == 1


def test_a_checksum_is_kept_from_one_sort_to_the_next(game, monkeypatch):
    time.sleep(0.1)  # nothing is kept about a file that was saved a moment ago
    assert game.run(options={"force": True}).ok
    monkeypatch.setattr("modbuild.loadorder.installation.zlib", None)
    game.put("Data/Textures/Bark.dds")
    assert game.run().built
