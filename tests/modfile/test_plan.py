"""Which patch goes into which file, and in what order."""

import os
import sys

import pytest

from tests.modfile.installs import SCRIPT, STOCK, UNITS, Game, codes, files_in

needs_links = pytest.mark.skipif(sys.platform == "win32", reason="making a link needs a privilege on Windows")
needs_case = pytest.mark.skipif(sys.platform != "linux", reason="the file system must tell letter cases apart")


@pytest.mark.parametrize(
    ("folder", "targets"),
    [
        ("HADES", ["RoomManager.lua"]),
        ("Resources", ["RoomManager.lua"]),
        ("Content", ["RoomManager.lua"]),
        ("Hades II", ["RoomLogic.lua"]),
        ("Hades2", ["RoomLogic.lua"]),
        ("Hades II Technical Test", ["RoomLogic.lua"]),
        ("Hades II/Content", ["RoomLogic.lua"]),
        ("Pyre", ["Campaign.lua", "MPScripts.lua"]),
        ("Transistor", ["AllCampaignScripts.txt"]),
    ],
)
def test_the_folder_above_content_picks_the_default_targets(workspace, folder, targets):
    game = Game(workspace, folder)
    game.mod("A", "Import a.lua")
    assert game.names(game.install().built) == {f"Scripts/{name}" for name in targets}


def test_an_unknown_game_matters_only_without_to(workspace):
    game = Game(workspace, "Bastion")
    game.mod("A", f"To {SCRIPT}; Import a.lua")
    game.install()
    game.mod("B", "Import b.lua")
    assert codes(game.build()) == ["unknown-game"]
    game.install(game="hades")
    assert game.imports() == ["A/a.lua", "B/b.lua"]


@pytest.mark.parametrize("start", [".", "Hades", "Hades/Content/Mods/A", "Hades/Content/Mods/A/modfile.txt"])
def test_the_game_is_found_from_above_and_from_a_mod(game, start):
    game.mod("A", "Import a.lua")
    assert game.names(game.workspace.build(start).built) == {SCRIPT}


def test_a_modfile_outside_any_game_needs_the_games_folder(game):
    game.mod("A", "Import a.lua")
    game.workspace.write({"mine/modfile.txt": "Import a.lua"})
    assert codes(game.workspace.build("mine/modfile.txt")) == ["no-content"]
    assert game.workspace.build("mine/modfile.txt", game_dir=game.content.parent).ok
    assert game.imports() == ["A/a.lua"]


def test_mods_and_folder_entries_come_in_name_order_whatever_their_case(game):
    game.mod("beta", "Import lua")
    game.mod("Gamma", "Import g.lua")
    game.mod("alpha", "Import a.lua")
    game.write({f"Mods/beta/lua/{name}.lua": "" for name in "bCA"})
    game.install()
    assert game.imports() == ["alpha/a.lua", "beta/lua/A.lua", "beta/lua/b.lua", "beta/lua/C.lua", "Gamma/g.lua"]


def test_paths_ignore_case_and_the_direction_of_slashes(game):
    game.write({"Mods/A/MODFILE.TXT": "Include SUB\\MORE.txt", "Mods/A/sub/p.sjson": "Speed = 2"})
    game.write({"Mods/A/sub/more.txt": "To game\\UNITS.sjson; SJSON P.SJSON"})
    assert game.names(game.install().built) == {UNITS}
    assert b"Speed = 2" in game.read(UNITS)


def test_a_folder_of_patches_is_merged_in_order(game):
    game.mod("A", f"To {UNITS}; SJSON data")
    game.write({"Mods/A/data/B.sjson": "Speed = 3", "Mods/A/data/a.sjson": "Speed = 2 Luck = 1"})
    game.install()
    assert b"Speed = 3\n  Luck = 1" in game.read(UNITS)


@needs_case
def test_names_that_differ_only_in_case_are_an_error_if_neither_is_meant(game):
    game.mod("A", f"To {UNITS}; SJSON PATCH.sjson", Patch_sjson="Speed = 2", patch_sjson="Speed = 3")
    assert codes(game.build()) == ["ambiguous-case"]


def test_a_hidden_second_extension_is_named(game):
    game.write({"Mods/A/modfile.txt.txt": "Import a.lua"})
    assert codes(game.install()) == ["misnamed-modfile"]


@needs_links
def test_a_mods_folder_may_be_a_link(game):
    game.workspace.write({"mine/modfile.txt": f"Import a.lua; To {UNITS}; SJSON p.sjson", "mine/p.sjson": "Speed = 2"})
    (game.content / "Mods/Linked").symlink_to(game.workspace.root / "mine")
    assert game.install().diagnostics == ()
    assert game.imports() == ["Linked/a.lua"]
    game.workspace.write({"mine/p.sjson": "Speed = 3"})
    assert game.names(game.install().built) == {UNITS}


@pytest.mark.parametrize(
    "target", ["../x.lua", "Backup/x.lua", "backup\\x.lua", "/x.lua", "Z:\\x.lua", "a/.modbuild/x", "modbuild-spare/x"]
)
def test_a_target_out_of_bounds_is_skipped_with_a_warning(game, target):
    game.mod("A", f"\nTo {target}; Import a.lua")
    before = game.everything()
    (said,) = game.install(dry_run=True).diagnostics
    assert (said.code, said.line) == ("outside-content", 2)
    game.install()
    assert game.everything() == before


@needs_links
def test_nothing_is_written_through_a_link_that_leaves_content(game):
    game.workspace.write({"elsewhere/x.lua": "mine"})
    (game.content / "Out").symlink_to(game.workspace.root / "elsewhere")
    game.mod("A", "To Out/x.lua Out/new.lua; Import a.lua")
    game.write({"Backup/Out/x.lua.del": ""})
    assert set(codes(game.install())) == {"outside-content"}
    assert game.clean().ok
    assert files_in(game.workspace.root / "elsewhere") == {"x.lua": b"mine"}


@pytest.mark.parametrize(
    "target", ["Game", f"{SCRIPT}/x", "Game/nul.lua", "Game/a?.lua", "Game/x.", "x" * 300, "n n/b"]
)
def test_a_target_that_cannot_be_a_file_on_windows_is_an_error(game, target):
    game.mod("A", f"To {target}; Import a.lua")
    assert codes(game.build()) == ["bad-path"]
    assert game.files() == STOCK


def test_a_missing_include_is_skipped_with_a_warning(game):
    game.mod("A", "Include gone.txt; Import a.lua")
    assert codes(game.install()) == ["missing-include"]
    game.write({"Mods/A/gone.txt": "Import b.lua"})
    assert codes(game.install()) == []
    assert game.imports() == ["A/b.lua", "A/a.lua"]


def test_an_include_cycle_is_an_error(game):
    game.mod("A", "Include b.txt", b_txt="\nInclude ./MODFILE.txt")
    (said,) = game.build().diagnostics
    assert (said.code, os.path.basename(said.path), said.line) == ("include-cycle", "b.txt", 2)


@pytest.mark.parametrize(("depth", "times"), [(100, 1), (40, 2)])
def test_includes_have_limits(game, depth, times):
    game.mod("A", "Include 0.txt")
    game.write({f"Mods/A/{number}.txt": f"Include {number + 1}.txt\n" * times for number in range(depth)})
    assert "too-deep" in codes(game.build())


def test_the_number_of_patches_has_a_limit(game):
    game.mod("A", "To " + f"{SCRIPT} " * 1000 + "\nImport " + "a.lua " * 201)
    assert codes(game.build()) == ["too-large"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such names")
def test_a_file_name_cannot_end_its_lua_string(game):
    game.mod("A", "Import lua")
    game.write({'Mods/A/lua/a" print(1) --\n.lua': ""})
    game.install()
    assert game.imports() == ['A/lua/a\\" print(1) --\\010.lua']
