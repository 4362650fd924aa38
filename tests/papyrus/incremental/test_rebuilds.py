"""What each kind of edit rebuilds."""

import os

import pytest

INN = {"Barkeep", "InnQuest", "Till"}


def test_a_touch_rebuilds_nothing(inn):
    for path in inn.root.rglob("*.psc"):
        os.utime(path)
    assert inn.rebuilt() == set()


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("Takings += coins", "Takings += 2 * coins"),
        ("cash box.", "strongbox."),
        ("Form Property Gold Auto", "\n; moved down\nForm Property Gold Auto\nInt hidden Conditional"),
        ("Takings Auto", "Takings = 9 Auto"),
    ],
)
def test_what_no_other_script_can_see_rebuilds_one_script(inn, old, new):
    inn.edit("Source/Till.psc", old, new)
    assert inn.rebuilt() == {"Till"}


def test_changing_a_default_argument_rebuilds_the_callers(inn):
    before = (inn.root / "Scripts/Barkeep.pex").read_bytes()
    inn.edit("Source/Till.psc", "Int coins = 1", "Int coins = 7")
    assert inn.rebuilt() == {"Till", "Barkeep"}
    assert (inn.root / "Scripts/Barkeep.pex").read_bytes() != before


def test_a_default_in_an_import_rebuilds_the_callers_and_no_stranger(inn):
    inn.edit("Base/ObjectReference.psc", "aiCount = 1", "aiCount = 2")
    assert {"Till"} <= inn.rebuilt() <= {"Till", "Barkeep"}


def test_a_mistake_in_the_body_of_an_import_harms_no_user(inn):
    path = inn.root / "Base/Debug.psc"
    path.write_text(path.read_text() + "\nFunction Broken() Global\nIf ) 'what\nEndFunction\n")
    assert inn.rebuilt() == {"Barkeep"}
    inn.edit("Base/Debug.psc", "'what", "nope(")
    assert inn.rebuilt() == set()


def test_a_new_file_that_shadows_an_import_is_noticed_and_so_is_its_going(inn):
    inn.write({"Source/DEBUG.psc": "ScriptName Debug\nFunction Notification(String s, Int n = 3) Global Native"})
    assert inn.rebuilt() == {"DEBUG", "Barkeep"}
    (inn.root / "Source/DEBUG.psc").unlink()
    assert inn.rebuilt() == {"Barkeep"}
    assert not (inn.root / "Scripts/DEBUG.pex").exists()


def test_an_option_or_a_flags_file_rebuilds_everything(inn):
    assert inn.rebuilt(optimize=True) == INN
    inn.write({"Mine.flg": "Flag Hidden 0 Flag Conditional 1"})
    assert inn.rebuilt(flags=inn.root / "Mine.flg") == INN
    inn.edit("Mine.flg", "1", "2")
    assert inn.rebuilt(flags=inn.root / "Mine.flg") == INN


def test_an_edit_that_keeps_size_and_time_is_noticed(inn):
    before = (inn.root / "Source/Till.psc").stat()
    inn.edit("Source/Till.psc", "Int coins = 1", "Int coins = 2")
    os.utime(inn.root / "Source/Till.psc", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert inn.rebuilt() == {"Till", "Barkeep"}


def test_a_damaged_output_is_built_again(inn):
    inn.write({"Scripts/Till.pex": "cut"})
    assert inn.rebuilt() == {"Till"}


def test_a_deleted_source_takes_its_output_and_no_other_file(inn):
    inn.write({"Scripts/Theirs.pex": "not ours"})
    (inn.root / "Source/InnQuest.psc").unlink()
    assert inn.rebuilt() == set()
    assert {path.stem for path in (inn.root / "Scripts").iterdir()} == {"Barkeep", "Till", "Theirs"}


def test_a_bad_script_stops_no_other_and_fails_until_it_is_mended(inn):
    inn.edit("Source/Till.psc", "Return True", "Return Nope")
    inn.edit("Source/InnQuest.psc", "= 100", "= 200")
    assert inn.refused() == inn.refused() == {("Till", "undefined-name")}
    assert {path.stem for path in (inn.root / "Scripts").iterdir()} == {"Barkeep", "InnQuest"}
    inn.edit("Source/Till.psc", "Return Nope", "Return True")
    assert inn.rebuilt() == {"Till"}


def test_two_imports_that_differ_only_in_case_are_named(inn):
    if (inn.root / "base").exists():
        pytest.skip("this file system ignores case")
    inn.write({"Base/debug.psc": "ScriptName Debug"})
    assert inn.refused() == {("Barkeep", "bad-import")}


def test_warnings_are_repeated_silenced_or_made_fatal_and_never_about_imports(inn):
    inn.edit("Source/Till.psc", "Return True", "Takings == 1\nReturn True")
    inn.edit("Base/Debug.psc", "Function", "Int unused\nFunction")
    for _ in range(2):
        assert [found.code for found in inn.workspace.build().diagnostics] == ["unused-comparison"]
    assert inn.workspace.build(ignore="unused-comparison").diagnostics == ()
    assert inn.refused(fatal="unused-comparison") == {("Till", "unused-comparison")}


def test_check_writes_nothing(inn):
    before = (inn.root / "Scripts/Till.pex").read_bytes()
    inn.edit("Source/Till.psc", "Return True", "Takings == 1\nReturn True")
    done = inn.workspace.cli("check")
    assert done.returncode == 0 and "Till.psc(14,13): warning: " in done.stderr
    assert (inn.root / "Scripts/Till.pex").read_bytes() == before


def test_a_callee_that_becomes_debug_only_rebuilds_its_callers(harbour):
    harbour.rebuilt(release=True)
    assert b"Row" in (harbour.root / "Scripts/Harbour/Pilot.pex").read_bytes()
    harbour.edit("Source/Harbour/Boat.psc", "strokes = 1)", "strokes = 1) DebugOnly")
    assert harbour.rebuilt(release=True) == {"Boat", "Pilot"}
    assert b"Row" not in (harbour.root / "Scripts/Harbour/Pilot.pex").read_bytes()


def test_a_custom_event_that_goes_fails_its_listeners(harbour):
    harbour.edit("Source/Harbour/Boat.psc", "Landed", "Moored")
    assert harbour.refused() == {("Pilot", "unknown-event")}


def test_importing_a_namespace_s_own_folder_names_the_right_one(harbour):
    harbour.write({"Lib/Maps/Chart.psc": "ScriptName Maps:Chart"})
    harbour.edit("Source/Harbour/Pilot.psc", "Event OnInit", "Maps:Chart chart\nEvent OnInit")
    harbour.edit("Harbour.ppj", "<Imports>", "<Imports><Import>Lib/Maps</Import>")
    [found] = harbour.workspace.build().diagnostics
    assert f"holds the namespace, {harbour.root / 'Lib'}," in found.hint


def test_a_function_that_becomes_private_fails_its_callers(dock):
    dock.edit("Source/Dock/Hangar.psc", "Claim()", "Claim() Private")
    assert dock.refused() == {("Tower", "no-access")}
