import io
import struct

import pytest

from modbuild.loadorder.headers import Header, read_header
from tests.loadorder.installations import MASTERS, plugin_bytes


@pytest.mark.parametrize("name", MASTERS)
def test_each_games_header_is_read_and_nothing_after_it(name):
    data = plugin_bytes(name, True, "Café", ["Root.esm", "Oak.esp"])
    file = io.BytesIO(data + b"GRUP" * 1000)
    assert read_header(file) == Header(True, "Café", ("Root.esm", "Oak.esp"))
    assert file.tell() == len(data)


@pytest.mark.parametrize("size", [70_000, 3_000_000])
def test_a_long_field_is_no_damage(size):
    body = plugin_bytes("skyrim", masters=["Root.esm"])[24:] + b"XXXX\4\0" + struct.pack("<I", size)
    body += b"ONAM\0\0" + b"\xff" * size
    assert read_header(io.BytesIO(b"TES4" + struct.pack("<I16x", len(body)) + body)) == Header(masters=("Root.esm",))


def test_empty_and_damaged_plugins_are_sorted_and_reported(game):
    game.add("Empty.esm", content=b"").add("Text.esp", content=b"<html>not found</html>")
    game.add("Cut.esp", content=plugin_bytes("oblivion", True)[:-3]).add("Light.esl")
    assert game.run("Text.esp\nEmpty.esm\nCut.esp").ok
    assert game.log["order"][1:] == ["Cut.esp", "Text.esp", "Empty.esm"]
    assert game.faults() == [("damaged-plugin", 1)] * 3


def test_masters_that_are_missing_inactive_or_late(game):
    game.add("Off.esm", active=False).add("Late.esp").add("Oak.esp", masters=["Gone.esm", "OFF.esm", "Late.esp"])
    game.add("Fine.esp", masters=["oblivion.esm", "Oak.esp"]).add(
        "Idle.esp", active=False, masters=["Gone.esm", "Off.esm"]
    )
    game.sort("Oak.esp\nLate.esp")
    codes = ["missing-master", "inactive-master", "late-master"]
    assert sorted(code for code, _ in game.faults()) == sorted(codes)
    found = [(each["plugin"], each["code"]) for each in game.log["problems"]]
    assert found == [*(("Oak.esp", code) for code in codes), ("Idle.esp", "missing-master")]


def test_more_active_plugins_than_the_game_loads(game):
    game.add(*(f"Tree {number}.esp" for number in range(254))).add("Off.esp", active=False).sort("")
    assert game.faults() == []
    game.add("Last.esp").sort()
    assert game.faults() == [("too-many-plugins", 1)]
