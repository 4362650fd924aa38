"""Each game's way of keeping its order."""

import os

import pytest

from tests.loadorder.installations import HISTORY, MASTERS, Game, plugin_bytes, program_bytes


@pytest.mark.parametrize("name", MASTERS)
def test_sort_read_back_and_revert(tmp_path, name):
    game = Game(tmp_path, name).add("Root.esm", "Own.esp", "Élm.esp").add("Ash.esp", ghost=True, active=False)
    before = game.add("Oak.esp").files()
    assert game.sort("Root.esm\nOak.esp\nAsh.esp\nÉlm.esp") == ["Root.esm", "Oak.esp", "Ash.esp", "Élm.esp", "Own.esp"]
    assert game.log["inactive"] == ["Ash.esp"]
    assert (game.data / "Ash.esp.ghost").exists()
    if name == "skyrim":
        assert game.active_file.read_bytes() == b"Root.esm\r\nOak.esp\r\n\xc9lm.esp\r\nOwn.esp\r\n"
    else:
        key = game.active_file.relative_to(tmp_path).as_posix()
        assert game.files()[key] == before[key]
        assert sorted(path.stat().st_mtime for path in game.data.iterdir()) == [
            1_100_001_000 + 60 * n for n in range(6)
        ]

    assert game.sort(revert="1") == ["Root.esm", "Own.esp", "Élm.esp", "Ash.esp", "Oak.esp"]
    assert {path: file for path, file in game.files().items() if not path.endswith(HISTORY)} == before


def test_equal_times_load_in_descending_order_of_name_and_are_made_unequal(game):
    game.add("ash.esp", "Elm.esp", "Oak.esp")
    for path in game.data.iterdir():
        os.utime(path, (1_000_000_000, 1_000_000_000))
    assert game.sort("") == ["Oak.esp", "Elm.esp", "ash.esp"]
    assert len({path.stat().st_mtime for path in game.data.iterdir()}) == 4


def test_an_order_that_is_right_is_left_alone(game):
    before = game.add("Oak.esp", "Ash.esp").files()
    game.sort("Oak.esp\nAsh.esp")
    assert game.files() == before


def test_many_unrecognised_plugins_keep_their_order(skyrim):
    names = [f"Tree {number * 37 % 61}.esp" for number in range(60)]
    assert skyrim.add(*names, "Oak.esp").sort("Oak.esp") == ["Oak.esp", *names]


def test_without_loadorder_txt_the_active_plugins_come_first(skyrim):
    skyrim.add("Off.esp", active=False).add("Ash.esp", "Oak.esp")
    (skyrim.app / "loadorder.txt").unlink()
    skyrim.active_file.write_bytes(b"# made by a mod manager\r\n\r\noak.ESP\r\nHidden.esp\r\nAsh.esp\r\n")
    before = skyrim.files()
    assert skyrim.sort("") == ["Oak.esp", "Ash.esp", "Off.esp"]
    assert skyrim.active_file.read_bytes() == b"Oak.esp\r\nAsh.esp\r\nHidden.esp\r\n"
    assert skyrim.clean().ok
    assert skyrim.files() == before


def test_an_early_skyrim_is_ordered_by_times(skyrim):
    skyrim.add("Oak.esp", "Ash.esp").put("TESV.exe", program_bytes("1.3.10.0"))
    assert skyrim.sort("Ash.esp\nOak.esp") == ["Oak.esp", "Ash.esp"]
    assert (skyrim.data / "Ash.esp").stat().st_mtime < (skyrim.data / "Oak.esp").stat().st_mtime


def test_oblivion_can_keep_plugins_txt_in_its_own_folder(game):
    game.add("Oak.esp", "Ash.esp").put("oblivion.INI", "[General]\r\nbUseMyGamesDirectory=0\r\n")
    game.put("Plugins.txt", "Oblivion.esm\r\nAsh.esp\r\n")
    game.sort("")
    assert game.log["inactive"] == ["Oak.esp"]


def test_names_in_the_code_page_of_another_windows_stay_switched_on(skyrim):
    skyrim.add("Oak.esp", masters=["Вяз.esp".encode("cp1251")]).add("Вяз.esp", active=False)
    skyrim.active_file.write_bytes(b"Oak.esp\r\n" + "Вяз.esp\r\n".encode("cp1251"))
    assert skyrim.sort("вяз.esp\nOak.esp") == ["Вяз.esp", "Oak.esp"]
    assert skyrim.active_file.read_bytes() == "Вяз.esp\r\nOak.esp\r\n".encode("cp1251")
    assert skyrim.faults() == []


def test_without_app_data_times_are_sorted_with_a_warning(game):
    assert game.add("Oak.esp", "Ash.esp").sort("Ash.esp", app_data=None) == ["Ash.esp", "Oak.esp"]
    assert game.faults() == [("no-active-list", 1)]


def test_without_app_data_skyrim_is_refused(skyrim, monkeypatch):
    assert not skyrim.add("Oak.esp", "Ash.esp").run("Ash.esp", app_data=None).ok
    assert skyrim.faults() == [("no-app-data", 1)]
    monkeypatch.setenv("LOCALAPPDATA", str(skyrim.local))
    assert skyrim.sort(app_data=None) == ["Ash.esp", "Oak.esp"]


def test_two_files_for_one_plugin_are_named(skyrim):
    skyrim.add("Oak.esp").put("Data/Oak.esp.ghost", plugin_bytes("skyrim"))
    assert skyrim.sort("") == ["Oak.esp"]
    assert skyrim.faults() == [("same-plugin", 1)]


def test_two_spellings_of_plugins_txt_are_not_guessed_between(skyrim):
    (skyrim.app / "Plugins.txt").write_bytes(b"")
    if len(list(skyrim.app.iterdir())) == 2:
        pytest.skip("this file system ignores letter case")
    assert not skyrim.run("").ok
    assert skyrim.faults() == [("ambiguous-file", 1)]


FORMS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "trailing blanks and tabs": lambda text: text.replace("\n", " \t\n").encode(),
    "upper case": lambda text: text.upper().encode(),
}


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("file", ["masterlist.txt", "userlist.txt", "plugins.txt", "loadorder.txt"])
def test_files_as_people_save_them(tmp_path, file, form):
    game = Game(tmp_path / "Jeux vidéo 游戏", "skyrim").add("Élm.esp", "Oak.esp", "Über.esp", "Yew.esp", "Zoë.esp")
    texts = {
        game.masterlist: 'Skyrim.esm\nBEGINGROUP: Là\nOak.esp\nIF ACTIVE("Über.esp") SAY: É\nENDGROUP: Là\nÉlm.esp\n',
        game.userlist: "ADD: Über.esp\nTOP: Là\n",
        game.active_file: "Élm.esp\nOak.esp\nÜber.esp\n",
        game.app / "loadorder.txt": "Skyrim.esm\nZoë.esp\nYew.esp\n",
    }
    for path, text in texts.items():
        path.write_bytes(FORMS[form](text) if path.name == file else text.encode())
    assert game.sort() == ["Über.esp", "Oak.esp", "Élm.esp", "Zoë.esp", "Yew.esp"]
    assert game.active_file.read_bytes() == "Über.esp\r\nOak.esp\r\nÉlm.esp\r\n".encode("cp1252")
    assert (game.messages("Oak.esp"), game.faults()) == (["SAY: É"], [])


@pytest.mark.parametrize("form", FORMS)
def test_morrowind_ini_as_people_save_it(tmp_path, form):
    game = Game(tmp_path, "morrowind").add("Élm.esp", "Oak.esp")
    text = "[Other]\nGameFile0=Oak.esp\n[Game Files]\nGameFile0=Morrowind.esm\n;GameFile1=Oak.esp\nGameFile1=Élm.esp\n"
    game.active_file.write_bytes(FORMS[form](text))
    game.sort("")
    assert game.log["inactive"] == ["Oak.esp"]


def test_a_file_system_that_keeps_times_to_two_seconds(game, monkeypatch):
    real = os.utime
    game.add("Oak.esp", "Ash.esp")
    monkeypatch.setattr(os, "utime", lambda path, ns: real(path, ns=(ns[1] - ns[1] % 2_000_000_000,) * 2))
    assert game.sort("Ash.esp\nOak.esp") == ["Ash.esp", "Oak.esp"]
    assert game.run().up_to_date == 1
    assert game.sort(revert="1") == ["Oak.esp", "Ash.esp"]


def test_paths_in_another_letter_case(skyrim):
    skyrim.add("Oak.esp", "Ash.esp").data.rename(skyrim.folder / "DATA")
    skyrim.active_file.rename(skyrim.app / "Plugins.TXT")
    assert skyrim.run("Ash.esp", app_data=skyrim.root / "LOCAL").ok
    assert (skyrim.app / "Plugins.TXT").read_bytes() == b"Ash.esp\r\nOak.esp\r\n"


def test_a_doubled_extension_is_named(game):
    (game.root / "masterlist.txt.txt").write_text("Oak.esp")
    assert "masterlist.txt.txt" in game.run().diagnostics[0].hint
