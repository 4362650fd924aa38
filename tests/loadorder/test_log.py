"""What the text and JSON logs hold."""

import zlib

from tests.loadorder.installations import program_bytes


def text_log(game, *lists, **settings):
    game.sort(*lists, log=game.root / "log.txt", **settings)
    return (game.root / "log.txt").read_text("utf-8").splitlines()


def test_bosss_sections_in_order_and_without_the_empty_ones(game):
    def sections(lines):
        return [lines[at - 1] for at, line in enumerate(lines) if line.startswith("===")]

    assert sections(text_log(game, "")) == ["Summary", "Recognised Plugins"]
    game.add("Own.esp").put("obse_1_2_416.dll", program_bytes("0.0.21.4"))
    game.put("Data/OBSE/Plugins/Plain.dll", "123456789")
    lines = text_log(game, "", "FOR: Own.esp\nAPPEND: ERROR: Mine.", crc_display=True)
    assert sections(lines) == ["Summary", "User Rules", "OBSE Plugins", "Recognised Plugins", "Unrecognised Plugins"]
    assert "Recognised: 1, unrecognised: 1, inactive: 0, plugins: 2, warnings: 0, errors: 1, messages: 1" in lines
    assert f"OBSE  [Version 0.0.21.4]  [Checksum {zlib.crc32(program_bytes('0.0.21.4')):08X}]" in lines
    assert "Plain.dll  [Checksum CBF43926]" in lines


def test_links_as_text_and_no_control_codes(game):
    lines = text_log(game, 'SAY: "http://example.com"\nREQ: "file:notes.txt a label"\nINC: \x1b[2J')
    assert lines[-3:] == [
        '  Note: "http://example.com"',
        '  Requires: a label ("file:notes.txt")',
        "  Incompatible with: \ufffd[2J",
    ]


def test_what_moved_and_what_placed_each_plugin(game):
    game.add("Root.esm", "Own.esp", "Oak.esp", "Boat 1.esp", "Mine.esp")
    game.sort("BEGINGROUP: Trees\nOak.esp\nENDGROUP\nREGEX: Boat.*\nRoot.esm", "\nADD: Mine.esp\nAFTER: Boat 1.esp")
    assert game.log["moved"] == {"Own.esp": 3}
    assert game.log["placed_by"] == {
        "Oblivion.esm": "masterlist.txt line 1",
        "Root.esm": "masterlist.txt line 6; moved up because it is a master",
        "Oak.esp": "masterlist.txt line 3, in the group Trees",
        "Boat 1.esp": "masterlist.txt line 5 (REGEX: Boat.*)",
        "Mine.esp": "userlist.txt line 2 (ADD: Mine.esp, AFTER: Boat 1.esp)",
        "Own.esp": "neither list, so it follows the recognised plugins, in its earlier order",
    }


def test_the_keys_of_the_json_log(game):
    game.sort("")
    assert list(game.log) == [
        *("order", "global", "plugins", "unrecognised", "versions", "masters_moved", "rules_applied"),
        *("rules", "inactive", "moved", "placed_by", "problems", "checksums", "extender"),
    ]


def test_a_plugin_with_no_description_does_not_take_the_version_of_the_one_before(game):
    game.add("Oak.esp", description="v1.2").add("Ash.esp").sort("Oak.esp\nAsh.esp")
    assert game.log["versions"] == {"Oak.esp": "1.2"}
