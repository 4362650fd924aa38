"""Hand edits, game updates, and what the Mod Importer leaves behind."""

import os
import re
import shutil

import pytest

from tests.modfile.installs import IMPORTERS_MARKER, PACKAGE, SCRIPT, STOCK, UNITS, codes, files_in

IMPORTED = STOCK[SCRIPT] + f'\nImport "../Mods/Old/old.lua"\n-- {IMPORTERS_MARKER} '.encode()


@pytest.fixture
def modded(game):
    game.mod("A", f"Import a.lua; To {UNITS} {PACKAGE} New.pkg; Replace r", r="Speed = 5")
    game.install()
    return game


def saved_at(result):
    """The bytes of the one file that the messages say was saved."""
    (path,) = {found[1] for said in result.diagnostics if (found := re.search("saved as (.*)", said.message))}
    with open(path, "rb") as file:
        return file.read()


def test_backup_has_the_importers_layout(modded):
    backup = files_in(modded.content / "Backup", without=("modbuild-spare", "modbuild-record.json"))
    assert backup == STOCK | {"New.pkg.del": b""}
    assert modded.read(SCRIPT).endswith(b"\n-- MODIFIED by Mod Importer @ modbuild")


@pytest.mark.parametrize("lost", [".modbuild", "Mods"])
def test_clean_needs_nothing_but_backup(modded, lost):
    shutil.rmtree(modded.content / lost)
    result = modded.clean()
    assert (result.ok, modded.names(result.built), modded.names(result.removed)) == (True, set(STOCK), {"New.pkg"})
    assert modded.files() == STOCK
    assert not (modded.content / "Backup").exists()


def test_clean_is_not_stopped_by_a_broken_mod(modded):
    modded.mod("A", "Bogus")
    assert modded.clean().ok
    assert modded.files() == STOCK


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("action", ["build", "clean"])
def test_a_hand_edit_is_saved_aside_with_a_warning(modded, action, encoding):
    built = modded.read(SCRIPT)
    edited = f"{built.decode()}\nCheat()".encode(encoding)
    modded.write({SCRIPT: edited})
    result = getattr(modded, action)()
    assert (result.ok, codes(result), saved_at(result)) == (True, ["edited-by-hand"], edited)
    assert modded.read(SCRIPT) == (built if action == "build" else STOCK[SCRIPT])
    assert codes(modded.install()) == []


@pytest.mark.parametrize("name", STOCK)
@pytest.mark.parametrize("action", ["build", "clean"])
def test_a_game_update_becomes_the_original(modded, action, name):
    modded.write({name: "Version = 2"})
    result = getattr(modded, action)()
    assert (result.ok, codes(result), saved_at(result)) == (True, ["game-update"], STOCK[name])
    modded.clean()
    assert modded.files() == STOCK | {name: b"Version = 2"}
    assert modded.saved() == {STOCK[name]}


def test_a_file_that_the_game_now_ships_is_not_deleted(modded):
    modded.write({"New.pkg": "the game's"})
    modded.install()
    assert modded.read("New.pkg") == b"Speed = 5"
    modded.clean()
    assert modded.read("New.pkg") == b"the game's"


def test_verifying_the_game_or_deleting_a_file_just_installs_the_mods_again(modded):
    built = modded.everything()
    modded.write(STOCK)
    for name in (PACKAGE, "New.pkg"):
        (modded.content / name).unlink()
    assert codes(modded.install()) == []
    assert modded.everything() == built


@pytest.mark.parametrize("damage", [None, "other bytes"])
def test_a_lost_or_changed_backup_is_never_taken_for_the_original(modded, damage):
    (modded.content / "Backup" / SCRIPT).unlink()
    modded.write({f"Backup/{SCRIPT}": damage} if damage else {})
    before = modded.everything()
    assert codes(modded.build()) == ["unknown-original"]
    assert modded.everything() == before
    assert codes(modded.clean()) == ["unknown-original"]
    assert modded.read(PACKAGE) == STOCK[PACKAGE]
    modded.write({SCRIPT: STOCK[SCRIPT]})
    modded.install()
    assert modded.imports() == ["A/a.lua"]


LEFTOVERS = {
    "marked, with a good backup": ({SCRIPT: IMPORTED, f"Backup/{SCRIPT}": STOCK[SCRIPT]}, {IMPORTED}),
    "unmarked, with a stale backup": ({f"Backup/{SCRIPT}": "old"}, {b"old"}),
    "unmarked, with a marked backup": ({f"Backup/{SCRIPT}": IMPORTED}, {IMPORTED}),
    "a binary file with a backup": ({PACKAGE: "a mod's", f"Backup/{PACKAGE}": STOCK[PACKAGE]}, {b"a mod's"}),
    "flagged": ({"Made.lua": "a mod's", "Backup/Made.lua.del": ""}, {b"a mod's"}),
    "a flag for nothing": ({"Backup/Made.lua.del": ""}, set()),
    "replaced, with a backup": ({UNITS: "Speed = 5", f"Backup/{UNITS}": STOCK[UNITS]}, set()),
    "a backup in another case": ({SCRIPT: IMPORTED, f"Backup/{SCRIPT.lower()}": STOCK[SCRIPT]}, {IMPORTED}),
}


@pytest.mark.parametrize("state", LEFTOVERS)
@pytest.mark.parametrize("build_first", [True, False])
def test_what_the_importer_left_is_taken_over(game, state, build_first):
    files, saved = LEFTOVERS[state]
    game.mod("A", f"Import a.lua; To {UNITS}; Replace r", r="Speed = 5")
    game.write(files)
    if build_first:
        game.install()
        assert game.imports() == ["A/a.lua"]
        assert game.install().built == ()
    assert game.clean().ok
    assert (game.files(), game.saved()) == (STOCK, saved)


@pytest.mark.parametrize("backup", [{}, {f"Backup/{SCRIPT}": IMPORTED}])
def test_a_marked_file_with_no_good_backup_names_the_remedy(game, backup):
    game.mod("A", "Import a.lua")
    game.write({SCRIPT: IMPORTED} | backup)
    before = game.everything()
    for result in (game.build(), game.clean()):
        assert (result.ok, codes(result)) == (False, ["unknown-original"])
        assert "Verify the game's files" in result.diagnostics[0].hint
    assert game.everything() == before


def test_an_unmarked_file_that_is_really_a_mods_is_doubted(game):
    game.mod("A", f"To {UNITS}; Replace r", r="Speed = 5")
    game.write({UNITS: "Speed = 5"})
    assert codes(game.install()) == ["doubtful-original"]


def test_the_backup_of_a_file_that_is_gone_stays(game):
    game.write({"Backup/Gone.lua": "old"})
    game.install()
    assert codes(game.clean()) == ["stranded-backup"]
    assert (game.files(), game.read("Backup/Gone.lua")) == (STOCK, b"old")


def test_the_importer_cannot_destroy_an_original_by_running_over_our_build(modded):
    # It takes the replaced file for a game update, and then backs up the mod's own bytes.
    modded.write({f"Backup/{UNITS}": "Speed = 5", SCRIPT: IMPORTED})
    modded.install()
    assert modded.imports() == ["A/a.lua"]
    modded.clean()
    assert modded.files() == STOCK


def test_amethysts_manifest_is_left_alone(modded):
    modded.write({"Backup/.amethyst-modimporter.json": "{}"})
    assert codes(modded.clean()) == []
    assert files_in(modded.content / "Backup") == {".amethyst-modimporter.json": b"{}"}


def test_a_hand_edit_of_a_large_file_is_known_by_its_marker(game):
    game.write({SCRIPT: "-- long\n" * 700_000})
    game.mod("A", "Import a.lua")
    game.install()
    game.write({SCRIPT: b"Cheat()\n" + game.read(SCRIPT) + b"\nCheat()"})
    assert codes(game.install()) == ["edited-by-hand"]


def test_what_a_file_manager_leaves_in_backup_is_not_an_original_unless_we_put_it_there(game):
    game.write({"desktop.ini": "stock", "Game/Thumbs.db": "new", "Backup/Game/Thumbs.db": "old"})
    before = game.files()
    game.mod("A", "To desktop.ini; Replace r", r="a mod's")
    game.install()
    assert game.clean().ok
    assert game.files() == before


@pytest.mark.parametrize("rebuilds", [False, True])
def test_names_that_change_their_letter_case_keep_their_originals(game, rebuilds):
    game.mod("A", f"Import a.lua; To {UNITS} New/Made.pkg; Replace r", r="ours")
    game.install()
    for old, new in (("Scripts", "SCRIPTS"), (UNITS, "Game/UNITS.sjson"), ("New", "new")):
        (game.content / old).rename(game.content / new)
    if rebuilds:
        game.mod("A", f"Import b.lua; To {UNITS} New/Made.pkg; Replace r", r="newer")
        assert codes(game.install()) == []
        assert (game.imports("SCRIPTS/RoomManager.lua"), game.read("Game/UNITS.sjson")) == (["A/b.lua"], b"newer")
    assert codes(game.clean()) == []
    assert game.files() == {
        "SCRIPTS/RoomManager.lua": STOCK[SCRIPT],
        "Game/UNITS.sjson": STOCK[UNITS],
        PACKAGE: STOCK[PACKAGE],
    }
    assert not (game.content / "Backup").exists() and not (game.content / "new").exists()


def test_a_mod_that_another_patched_can_be_moved_out_and_back(game):
    game.mod("A", "Import a.lua", a_lua="a = 1")
    game.mod("B", "To Mods/A/a.lua; Import b.lua")
    game.install()
    home, away = game.content / "Mods/A", game.workspace.root / "A"
    home.rename(away)
    game.disable("B")
    game.install()
    assert not home.exists()
    away.rename(home)
    game.install()
    assert game.read("Mods/A/a.lua") == b"a = 1"


def test_a_mod_cannot_change_a_modfile(game):
    game.mod("A", "Import a.lua")
    game.mod("B", "To mods/a/MODFILE.txt; Replace r", r="Import other.lua")
    assert codes(game.install()) == ["outside-content"]
    assert game.read("Mods/A/modfile.txt") == b"Import a.lua"


@pytest.mark.parametrize(
    ("backed_up", "changed", "is_update"), [(60, 61, False), (60, 86_400, True), (-1, 61, True), (60, -1, True)]
)
def test_the_importer_over_a_file_that_is_replaced_and_then_patched(game, backed_up, changed, is_update):
    """It leaves no marker there, so only the times tell its work from a game update."""
    game.mod("A", f"To {UNITS}; Replace r; SJSON p", r="a = 1", p="b = 2")
    game.install()
    game.write({UNITS: "{ a = 1 b = 2 }"})
    recorded = (game.content / "Backup/modbuild-record.json").stat().st_mtime
    for name, seconds in ((f"Backup/{UNITS}", backed_up), (UNITS, changed)):
        os.utime(game.content / name, (recorded + seconds,) * 2)
    game.install()
    assert game.clean().ok
    assert game.read(UNITS) == (b"{ a = 1 b = 2 }" if is_update else STOCK[UNITS])


def test_one_note_stands_for_many_files_of_the_importers(game):
    names = [f"Scripts/{number}.lua" for number in range(5)]
    game.write({name: f"-- {name}\n-- {IMPORTERS_MARKER}" for name in names} | {f"Backup/{name}": "" for name in names})
    [said] = game.install().diagnostics
    assert said.path == str(game.content / "Backup/modbuild-saved") and said.message.startswith("5 files")
    assert len(game.saved()) == 5


def test_the_importer_twice_over_a_file_that_is_replaced_and_then_patched(game):
    game.mod("A", f"To {UNITS}; Replace r; SJSON p", r="a = 1", p="b = 2")
    game.install()
    later = (game.content / "Backup/modbuild-record.json").stat().st_mtime + 60
    for name in (f"Backup/{UNITS}", UNITS):
        game.write({name: "{ a = 1 b = 2 }"})
        os.utime(game.content / name, (later, later))
    assert game.clean().ok
    assert game.files() == STOCK
