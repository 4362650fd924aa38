"""Seventeen faults of Mod Importer 1.6.1. Each test gives the input on which it goes wrong."""

import json

import pytest

from modbuild.modfile.merges import map_layout
from modbuild.modfile.merges.formats import Sjson
from modbuild.modfile.merges.sjson import Document
from tests.modfile.installs import PACKAGE, SCRIPT, STOCK, UNITS, codes, source
from tests.modfile.merges.things import a_map


def sjson(game, base, *patches):
    game.write({UNITS: base})
    for number, patch in enumerate(patches):
        game.mod(f"M{number}", f"To {UNITS}; SJSON p", p=patch)
    game.install()
    return Document(source(game.read(UNITS))).file.root.plain()


@pytest.mark.parametrize("name", [SCRIPT, UNITS])
def test_01_replacing_a_text_file_keeps_its_backup(game, name):
    game.mod("A", f"To {name}; Replace r", r="the mod's")
    game.install()
    game.install(force=True)
    game.disable("A")
    game.clean()
    assert game.files() == STOCK


def test_02_a_base_file_is_never_replaced_by_its_patch(game):
    assert sjson(game, "zh-CN = 0//45\n", "a = 1") == {"zh-CN": 0, "a": 1}
    game.write({UNITS: "\nb = ?"})
    (said,) = game.build().diagnostics
    assert (said.severity, said.path, said.line) == ("error", str(game.content / UNITS), 2)
    assert game.read(UNITS) == b"\nb = ?"


def test_03_list_items_stay_apart(game):
    values = sjson(game, 'n = [1,2] s = [""]', 'n = ["_append",3] s = ["_append""a"]', 's = ["_append" ""]')
    assert values == {"n": [1, 2, 3], "s": ["", "a", ""]}


def test_04_xml_keeps_its_spaces_and_its_text(game):
    game.write({"t.xml": '<r><t a="two words">text</t></r>'})
    game.mod("A", "To t.xml; XML p", p='<r><t b="x y">text</t></r>')
    game.install()
    assert game.read("t.xml").startswith(b'<r><t a="two words" b="x y">text</t></r>\n')


def test_05_an_update_of_a_binary_file_is_not_rolled_back(game):
    game.mod("A", f"To {PACKAGE}; Replace r", r="the mod's")
    game.install()
    game.write({PACKAGE: "version 2"})
    game.install()
    game.clean()
    assert game.read(PACKAGE) == b"version 2"


def test_06_a_comment_ends_after_an_even_run_of_stars(game):
    assert sjson(game, "/* one **/ a = 1 /* two */", "b = 2") == {"a": 1, "b": 2}


def test_07_an_unknown_id_changes_no_object_of_a_map(game):
    game.write({"m.thing_bin": a_map(1, 2)})
    game.mod("A", "To m.thing_bin; Map p", p=json.dumps({"_replace": [{"Id": 9, "Name": "x"}]}))
    assert codes(game.install()) == ["unknown-id"]
    assert map_layout.read(game.read("m.thing_bin")) == map_layout.read(a_map(1, 2))


def test_08_two_spellings_are_one_target(game):
    game.mod("A", f"To {SCRIPT}; Import a.lua; To ./Game/../{SCRIPT.upper()}; Import b.lua")
    game.install()
    assert game.imports() == ["A/a.lua", "A/b.lua"]


def test_09_keywords_do_not_end_up_as_data(game):
    patch = 'a = ["_append" 1] b = {_replace = true c = "_delete" d = ["_replace" 2]} e = ["_search" [{} 1]]'
    assert sjson(game, "", patch) == {"a": [1], "b": {"d": [2]}}


def test_10_a_search_survives_odd_children_and_replaces_in_every_hit(game):
    base = "l = [ {} 3 {k = 1} {k = 2 o = {x = 1}} {k = 2 o = {x = 2}} ]"
    patch = 'l = ["_search" [ {k = 1} "_delete" {k = 2} {o = {_replace = true y = 0}} ]]'
    assert sjson(game, base, patch) == {"l": [{}, 3, {"k": 2, "o": {"y": 0}}, {"k": 2, "o": {"y": 0}}]}


def test_11_top_import_keeps_its_order_over_several_files_and_targets(game):
    game.mod("A", f"To {SCRIPT} b.lua; Priority 5; Top Import 3 4 5; Priority 1; Top Import 1 2")
    game.install()
    assert game.imports() == game.imports("b.lua") == [f"A/{number}" for number in range(1, 6)]


def test_12_a_line_comment_does_not_hide_the_end_of_a_block_comment(game):
    game.mod("A", "-: see :: below :-\nImport a.lua")
    game.install()
    assert game.imports() == ["A/a.lua"]


def test_13_top_import_keeps_the_bom_first_and_the_line_ends(game):
    game.write({SCRIPT: "\ufeffa = 1\r\n"})
    game.mod("A", "Top Import a.lua")
    game.install()
    assert game.read(SCRIPT).decode().startswith('\ufeffImport "../Mods/A/a.lua"\r\na = 1\r\n\r\n--')


def test_14_scope_goes_by_folders_and_not_by_prefixes(game):
    game.mod("A", "To ../Content2/x BackupStuff/x; Replace r", r="the mod's")
    assert codes(game.install()) == ["outside-content"]
    assert game.read("BackupStuff/x") == b"the mod's"
    assert not (game.content.parent / "Content2").exists()


def test_15_a_name_with_del_is_cleaned_up_and_csv_merges(game):
    game.write({"t.csv": "a,b\n", "stock.del": "stock"})
    before = game.files()
    game.mod("A", "To a.delta.lua new.del stock.del; Replace r; To t.csv; CSV r", r="<0,1>\nc")
    game.install()
    assert game.read("t.csv").startswith(b"a,c\n")
    game.clean()
    assert game.files() == before


@pytest.mark.parametrize("line", ["Bogus", f"To {UNITS}; SJSON gone.sjson", "To gone.sjson; SJSON p"])
def test_16_a_bad_line_is_named_and_leaves_the_other_mods_installed(game, line):
    game.mod("A", "Import a.lua")
    game.install()
    game.mod("B", f"Import b.lua\n{line}", p="")
    done = game.cli("build")
    assert done.returncode == 1
    assert "modfile.txt(2," in done.stderr
    assert game.imports() == ["A/a.lua"]


def test_17_a_target_is_parsed_and_written_once_and_then_not_at_all(game, monkeypatch):
    calls = []
    for name in ("load", "dump"):
        real = getattr(Sjson, name)
        monkeypatch.setattr(Sjson, name, lambda *given, real=real: calls.append(real.__name__) or real(*given))
    for number in range(20):
        game.mod(f"M{number}", f"To {UNITS}; SJSON p", p=f"Key{number} = 1")
    game.install(jobs=1)
    assert game.install(jobs=1).built == ()
    assert calls == ["load", "dump"]
