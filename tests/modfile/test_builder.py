"""What a build redoes, and what it does about errors."""

import json
import shutil
from pathlib import Path

import pytest

import modbuild
from tests.modfile.installs import PACKAGE, SCRIPT, STOCK, UNITS, codes, files_in


@pytest.fixture
def modded(game):
    game.mod("A", f"Import a.lua\nTo {UNITS}\nSJSON p.sjson", a_lua="", p_sjson="Speed = 2")
    game.mod("B", f"Import b.lua\nTo {PACKAGE} New/Deep/b.pkg\nReplace b.pkg", b_lua="", b_pkg=b"\0B")
    game.install()
    return game


@pytest.mark.parametrize(
    ("edits", "rebuilt"),
    [
        ({}, set()),
        ({"Mods/A/a.lua": "print(1)"}, set()),
        ({"Mods/A/p.sjson": "Speed = 3"}, {UNITS}),
        ({"Mods/B/b.pkg": "other"}, {PACKAGE, "New/Deep/b.pkg"}),
        ({"Mods/A/modfile.txt": f":: note\nImport a.lua\nTo {UNITS}\nSJSON p.sjson"}, set()),
        ({"Mods/A/modfile.txt": f"Priority 200; Import a.lua\nTo {UNITS}\nSJSON p.sjson"}, {SCRIPT}),
        ({"Mods/C/modfile.txt": "Import c.lua"}, {SCRIPT}),
    ],
)
def test_an_edit_rebuilds_its_targets_alone_and_as_a_clean_build_would(modded, edits, rebuilt):
    modded.write(edits)
    assert modded.names(modded.install().built) == rebuilt
    incremental = modded.everything()
    modded.clean()
    shutil.rmtree(modded.content / ".modbuild")
    modded.install()
    assert modded.everything() == incremental


def test_removing_a_mod_restores_what_it_touched(modded):
    shutil.rmtree(modded.content / "Mods/B")
    assert modded.names(modded.install().removed) == {"New/Deep/b.pkg"}
    assert (modded.read(PACKAGE), modded.imports()) == (STOCK[PACKAGE], ["A/a.lua"])
    modded.disable("A")
    modded.install()
    assert modded.files() == STOCK
    assert not (modded.content / "New").exists()
    assert not (modded.content / "Backup").exists()
    assert modded.install().built == ()


def test_a_patch_that_another_mod_replaces_is_read_as_it_was_shipped(game):
    game.mod("A", f"To {UNITS}; SJSON p.sjson", p_sjson="Speed = 2")
    game.mod("B", "To Mods/A/p.sjson; Replace q.sjson", q_sjson="Speed = 3")
    game.install()
    assert game.install().built == ()
    assert b"Speed = 2" in game.read(UNITS)


def test_a_new_file_can_be_patched(game):
    game.mod("A", "To Game/New.sjson; Replace n.sjson", n_sjson="A = 1")
    game.mod("B", "To game/new.sjson; SJSON p.sjson", p_sjson="B = 2")
    game.install()
    assert game.read("Game/New.sjson") == b"A = 1\nB = 2\n/* MODIFIED by Mod Importer @ modbuild */"


FAULTS = {
    "modfile": ({"Mods/C/modfile.txt": "Import c.lua\nBogus"}, "modfile.txt", 2),
    "missing patch": ({"Mods/C/modfile.txt": f"Import c.lua\nTo {UNITS}\nSJSON no"}, "modfile.txt", 3),
    "missing target": ({"Mods/C/modfile.txt": "Import c.lua\nTo no\nXML c", "Mods/C/c": "<a/>"}, "modfile.txt", 3),
    "patch": ({"Mods/C/modfile.txt": f"Import c.lua\nTo {UNITS}\nSJSON c", "Mods/C/c": "\n\nA = ?"}, "c", 3),
    "base": ({"Mods/C/modfile.txt": "Import c.lua\nTo x\nXML c", "Mods/C/c": "<a/>", "x": "<a>\n</b>"}, "x", 2),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_an_error_names_its_line_and_changes_nothing(modded, fault):
    files, name, line = FAULTS[fault]
    modded.write(files | {"Mods/B/b.pkg": "newer"})
    before = modded.everything()
    result = modded.build()
    assert not result.ok
    assert [(Path(said.path).name, said.line) for said in result.diagnostics] == [(name, line)]
    assert modded.everything() == before


@pytest.mark.parametrize("fault", FAULTS)
def test_keep_going_leaves_the_faulty_mod_out_whole(modded, fault):
    modded.write(FAULTS[fault][0] | {"Mods/B/b.pkg": "newer"})
    for _ in range(2):
        result = modded.build(keep_going=True)
        assert not result.ok
        assert "mod-left-out" in codes(result)
        assert (modded.imports(), modded.read(PACKAGE)) == (["A/a.lua", "B/b.lua"], b"newer")
        assert b"Speed = 2" in modded.read(UNITS)


def test_keep_going_takes_out_an_installed_mod_that_has_broken(modded):
    modded.write({"Mods/A/p.sjson": "Speed = ?"})
    modded.build(keep_going=True)
    assert (modded.imports(), modded.read(UNITS)) == (["B/b.lua"], STOCK[UNITS])
    modded.write({"Mods/A/p.sjson": "Speed = 2"})
    modded.install()
    assert modded.imports() == ["A/a.lua", "B/b.lua"]


def test_a_dry_run_shows_the_difference_and_changes_nothing(modded):
    modded.write({"Mods/A/p.sjson": "Speed = 3"})
    modded.disable("B")
    before = modded.everything()
    result = modded.install(diff=True)
    assert "-  Speed = 2\n+  Speed = 3\n" in result.diffs[str(modded.content / UNITS)]
    assert modded.names(result.would_remove) == {"New/Deep/b.pkg"}
    assert modded.clean(dry_run=True).ok
    assert modded.everything() == before


def test_explain_lists_the_mods_that_made_a_file_in_order(modded):
    modded.mod("C", f"Priority 5; To {UNITS}\nSJSON c.sjson", c_sjson="Speed = 9")
    assert json.loads(modded.cli("explain", "units.sjson", "--json").stdout)["origin"] == [
        "Game/Units.sjson is made by these mods, in order:",
        "  1. C: SJSON Mods/C/c.sjson (priority 5, line 2 of Mods/C/modfile.txt)",
        "  2. A: SJSON Mods/A/p.sjson (priority 100, line 3 of Mods/A/modfile.txt)",
    ]


def test_explain_lists_top_imports_as_they_stand_in_the_file(game):
    game.mod("A", "Import a.lua; Top Import one.lua two.lua")
    game.install()
    origin = json.loads(game.cli("explain", SCRIPT, "--json").stdout)["origin"]
    assert [line.split("Mods/")[1].split()[0] for line in origin[1:]] == game.imports()


@pytest.mark.parametrize("method", ["spawn", None])
@pytest.mark.parametrize("sample", ["hades", "pyre"])
def test_workers_build_a_sample_as_one_process_does(workspace, samples, sample, method, monkeypatch):
    for copy in ("one", "two"):
        shutil.copytree(samples / sample, workspace.root / copy)
    assert workspace.build("one", jobs=1).ok
    monkeypatch.setenv("MODBUILD_ALWAYS_PARALLEL", "1")
    if method:
        monkeypatch.setenv("MODBUILD_START_METHOD", method)
    assert workspace.cli("build", "two", "-j", "2").returncode == 0
    assert files_in(workspace.root / "one") == files_in(workspace.root / "two") != files_in(samples / sample)


class Shout(modbuild.MergeFormat):
    command = "Shout"

    def merge(self, document, patch):
        return document + patch.text.upper() * (1 // len(patch.text))


class Plugin:
    def __init__(self, merge_format, version="1"):
        self.merge_format, self.__version__ = merge_format, version

    @modbuild.hookimpl
    def modbuild_merge_formats(self):
        return [self.merge_format]


def test_a_new_version_of_a_plugin_rebuilds_what_it_made(modded):
    modded.mod("C", f"To {SCRIPT}; Shout c", c="x")
    modded.workspace.plugins = [Plugin(Shout())]
    modded.install()
    assert b'b.lua"X\n-- MODIFIED' in modded.read(SCRIPT)
    assert modded.install().built == ()
    modded.workspace.plugins = [Plugin(Shout(), "2")]
    assert modded.names(modded.install().built) == {SCRIPT}


def test_a_format_that_raises_is_named_and_changes_nothing(game):
    game.mod("C", f"To {PACKAGE}; Replace c; To {SCRIPT}; Shout c", c="")
    game.workspace.plugins = [Plugin(Shout())]
    (said,) = game.build().diagnostics
    assert "the plugin Plugin 1 failed in 'Shout': ZeroDivisionError" in said.message
    assert game.files() == STOCK


@pytest.mark.parametrize("command", ["Include", "SJSON"])
def test_a_format_cannot_take_a_command_that_is_in_use(game, command):
    thief = Shout()
    thief.command = command
    game.workspace.plugins = [Plugin(thief)]
    assert codes(game.build()) == ["plugin-clash"]
