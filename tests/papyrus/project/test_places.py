"""Paths on other people's disks."""

import json

import pytest

from tests.papyrus.project.mods import SOURCE, block, faults, posix_only, told

STEAM = "Q:\\Program Files (x86)\\Steam\\steamapps\\common\\"


@pytest.mark.parametrize("here", ["Scripts/Source", "Source/Scripts"])
@pytest.mark.parametrize(
    "written",
    [
        STEAM + "Skyrim Special Edition\\Data\\Scripts\\Source",
        STEAM + "Skyrim Special Edition\\data\\source\\scripts",
        "Q:/SteamLibrary/Skyrim Special Edition/Data/Scripts/Source/Base",
        "Q:\\Dev\\STOCK GAME\\Data\\Source\\Scripts",
        "/home/someone/.steam/steam/steamapps/common/Skyrim/Data/Scripts/Source",
        "%NO_SUCH_GAME_PATH%\\Data\\Scripts\\Source",
    ],
)
def test_a_path_into_the_authors_game_means_ours_in_either_spelling(mod, written, here):
    mod.scripts(f"../Game/Data/{here}", "Form")
    mod.project(block("Import", written), SOURCE)
    assert mod.imports(game_dir=mod.root.parent / "Game") == ["Source", f"../Game/Data/{here}"]


def test_the_games_sources_are_imported_last_without_being_named(mod):
    mod.scripts("../Game/Data/Scripts/Source/Base", "ScriptObject")
    mod.project(SOURCE, Game="fo4")
    mod.settings('[games]\nFallout4 = "../Game"')
    assert mod.imports() == ["Source", "../Game/Data/Scripts/Source/Base"]


def test_an_output_in_the_authors_game_goes_into_ours(mod):
    mod.scripts("../Game/Data/Source/Scripts", "Form")
    mod.project(SOURCE, Output=STEAM + "Skyrim Special Edition\\Data\\Scripts")
    assert "--game-dir" in told(mod.build())
    assert mod.built(game_dir=mod.root.parent / "Game") == ["../Game/Data/Scripts/Till.pex"]


def test_a_mods_own_data_folder_is_not_taken_for_the_games(mod):
    mod.scripts("../Game/Data/Scripts/Source", "Form")
    mod.project(block("Import", "Q:\\Mods\\SkyUI\\Data\\Scripts\\Source"), SOURCE, Output="Q:\\Mine\\Data\\Scripts")
    assert faults(mod.build(game_dir=mod.root.parent / "Game")) == [("bad-output", 1), ("missing-import", 2)]


def test_the_longest_prefix_wins_and_the_option_beats_the_settings(mod):
    for folder in ("Mods/SkyUI/Source", "Mods/Other", "UI/Source", "Given/SkyUI/Source", "Given/Other"):
        mod.scripts(folder, "Lib")
    mod.project(block("Import", "Q:\\Mods\\SkyUI\\source", "q:/mods/Other"), SOURCE)
    mod.settings("[paths]\n'Q:\\Mods' = '../work/Mods'\n'Q:\\Mods\\SkyUI\\' = '../work/UI'")
    assert mod.imports() == ["Source", "UI/Source", "Mods/Other"]
    assert mod.imports(map={"Q:\\MODS": mod.root / "Given"}) == ["Source", "Given/SkyUI/Source", "Given/Other"]


def test_a_prefix_matches_whole_names(mod):
    mod.project(block("Import", "Q:\\Mods2"), SOURCE)
    assert faults(mod.build(map={"Q:\\Mods": mod.root / "Source"})) == [("missing-import", 2)]


def test_show_prints_each_mapping(mod):
    mod.scripts("Lib", "Coins")
    mod.project(block("Import", "Q:\\Libs\\Lib"), SOURCE)
    (shown,) = json.loads(mod.cli("show", "--json", "--map", "Q:\\Libs=.").stdout)["projects"]
    assert shown["mappings"] == [{"from": "Q:\\Libs\\Lib", "to": str(mod.root / "Lib"), "by": "--map"}]


def test_a_missing_import_names_the_path_the_place_and_the_way_out(mod):
    mod.project(block("Import", "Q:\\Libs\\SkyUI"), SOURCE)
    (said,) = mod.build(map={"Q:\\Libs": mod.root}).diagnostics
    assert said.message == f"cannot find the import 'Q:\\Libs\\SkyUI': looked for {mod.root / 'SkyUI'}"
    assert '--map "Q:\\Libs\\SkyUI=DIR"' in said.hint
    assert "settings.toml" in said.hint


def test_an_unset_environment_variable_is_named_and_can_be_given(mod):
    mod.project(block("Import", "%NO_SUCH_MODS%\\Source"), SOURCE)
    assert "--var NO_SUCH_MODS=DIR" in told(mod.build())
    assert mod.imports(var={"NO_SUCH_MODS": str(mod.root)}) == ["Source"]


def test_a_game_without_its_sources_says_what_to_unpack(mod):
    mod.write({"../Game/Data/Skyrim.esm": ""})
    mod.project(block("Import", STEAM + "Skyrim Special Edition\\Data\\Source\\Scripts"), SOURCE)
    assert "Scripts.zip" in told(mod.build(game_dir=mod.root.parent / "Game"))


@posix_only
@pytest.mark.parametrize("written", ["C:\\Mods\\Inn", "c:/Mods", "C:", "\\\\server\\share", "%NO_SUCH_MODS%\\Inn"])
@pytest.mark.parametrize("keep_going", [False, True])
def test_a_windows_path_is_never_made_here(mod, written, keep_going):
    zips = f'<ZipFiles Output="{written}"><ZipFile RootDir="."><Include>*.psc</Include></ZipFile></ZipFiles>'
    mod.project(SOURCE, Output=written)
    assert faults(mod.build(keep_going=keep_going)) == [("bad-output", 1)]
    mod.project(SOURCE, zips, Zip="true", Asm="None")
    assert faults(mod.build(keep_going=keep_going)) == [("bad-output", 3)]
    assert {path.name for path in mod.root.iterdir()} <= {".modbuild", "Mod.ppj", "Source"}
