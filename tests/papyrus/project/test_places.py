"""Paths on other people's disks."""

import json

import pytest

from tests.papyrus.project.mods import SOURCE, block, faults, posix_only, told, variables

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
    mod.project(SOURCE, zips, Zip="true")
    assert faults(mod.build(keep_going=keep_going)) == [("bad-output", 3)]
    assert {path.name for path in mod.root.iterdir()} <= {".modbuild", "Mod.ppj", "Source", "out"}


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("&quot;C:\\Mods&quot;", "quotes"),
        ("\u201cout\u201d", "quotes"),
        ("out\\NUL", "device"),
        pytest.param("C:out", "drive", marks=posix_only),
        pytest.param("@PROJECT_PATH\\C:\\Mods", "drive", marks=posix_only),
        pytest.param("\\No such folder\\out", "top of the disk", marks=posix_only),
    ],
)
def test_an_output_that_nobody_meant_is_refused(mod, written, cause):
    mod.project(SOURCE, Output=written)
    result = mod.build(dry_run=True)
    assert (faults(result), result.would_build) == ([("bad-output", 1)], ())
    assert cause in told(result)


def test_a_game_that_is_not_there_is_not_made(mod):
    mod.project(SOURCE, Output=STEAM + "Skyrim Special Edition\\Data\\Scripts")
    assert faults(mod.build(game_dir=mod.root / "Typo")) == [("bad-output", 1)]
    assert not (mod.root / "Typo").exists()


def test_the_games_data_folder_stands_for_the_game(mod):
    mod.scripts("../Game/Data/Scripts/Source/Base", "ScriptObject")
    mod.write({"../Game/Fallout4.exe": ""})
    mod.project(SOURCE, Game=None)
    summary = mod.load(game_dir=mod.root.parent / "Game/Data").summary
    assert (summary["game"], summary["game_dir"]) == ("fo4", str(mod.root.parent / "Game"))


def test_a_game_without_its_sources_is_named_though_no_import_leads_there(mod):
    mod.write({"../Game/Data/Skyrim.esm": ""})
    mod.project(SOURCE)
    assert "Scripts.zip" in told(mod.build(game_dir=mod.root.parent / "Game"))
    mod.scripts("Base", "Quest")
    assert not mod.build(game_dir=mod.root.parent / "Game", imports=[mod.root / "Base"]).diagnostics


@pytest.mark.parametrize(
    ("written", "hint"),
    [
        ('"Source"', "without quotes"),
        ("Source\\*.psc", "Wildcards"),
        ("Source;Base", "an element of its own"),
        ("Sorce\\Scripts", "Did you mean 'Source' for 'Sorce'?"),
    ],
)
@pytest.mark.parametrize("tag", ["Import", "Folder"])
def test_a_common_slip_in_a_path_is_named(mod, tag, written, hint):
    mod.project(block(tag, written), SOURCE)
    (said,) = mod.build().diagnostics
    assert (hint in said.hint, "--map" in said.hint) == (True, True)


@pytest.mark.parametrize("written", ["inn.flg", "Source\\Inn.flg"])
def test_a_flags_file_with_a_hidden_extension_is_named(mod, written):
    mod.write({"Source/Inn.flg.txt": "Flag Hidden 0"})
    mod.project(SOURCE, Flags=written)
    assert "There is a Inn.flg.txt" in told(mod.build())


@pytest.mark.parametrize("folder", ["$Mods", "100%Done%", "Ca$h"])
def test_a_real_folder_is_not_taken_for_a_variable(mod, folder):
    mod.write({f"{folder}/Readme.txt": ""})
    mod.project(SOURCE)
    assert mod.built(output=mod.root / folder / "New$er") == [f"{folder}/New$er/Till.pex"]


@pytest.mark.parametrize("written", ["$NO_SUCH_MODS/out", "out/v${NO_SUCH_MODS}", "%NO_SUCH_MODS%\\..\\New"])
def test_an_unset_variable_is_never_made_as_a_folder(mod, written):
    mod.project(SOURCE, Output=written)
    assert "NO_SUCH_MODS is not set" in told(mod.build())


def test_a_misspelt_var_is_not_passed_over(mod):
    mod.project(variables(Target="%TARGET%"), SOURCE, Output="@Target")
    assert "Did you mean" in told(mod.build(var={"Targt": "a"}))
    assert not mod.build(var={"TARGET": "a", "Unrelated": "b"}).diagnostics
