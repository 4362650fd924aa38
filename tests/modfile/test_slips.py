"""Mistakes that the Mod Importer carries out in silence."""

import pytest

from tests.modfile.installs import PACKAGE, SCRIPT, UNITS, codes


@pytest.mark.parametrize(
    ("modfile", "words"),
    [
        ("\nReplace a.pkg", f"has no 'To', so Mods/A/a.pkg goes into the script {SCRIPT}"),
        (f"To {UNITS}\nImport a.lua", "not a script"),
        (f"To Content/{PACKAGE}\nReplace a.pkg", f"goes into Content/Content/{PACKAGE}"),
    ],
)
def test_a_missing_or_mistaken_to(game, modfile, words):
    game.mod("A", modfile, a_pkg="new")
    [said] = game.install().diagnostics
    assert (said.code, said.line) == ("wrong-target", 2) and words in said.message


def test_check_finds_a_misspelt_script_before_and_after_it_is_made(game):
    game.mod("A", "To Scripts/RoomManger.lua; Import a.lua; To Scripts/Own.lua; Import a.lua", a_lua="")
    for _ in range(2):
        [said] = game.build(check=True).diagnostics
        assert said.message == "the game has no Scripts/RoomManger.lua, so it is made; did you mean RoomManager.lua?"
        assert codes(game.install()) == []


@pytest.mark.parametrize(
    ("patch", "form"),
    [
        ('Units = [ "_Append" {} ]', '[ "_append"'),
        ('Units = [ "_apend" {} ]', '[ "_append"'),
        ('Units = [ {} "_append" ]', '[ "_append"'),
        ("Units = { _append = [ {} ] }", '[ "_append"'),
        ("Units = [ { _delete = true } ]", '= "_delete"'),
        ('Units = [ { Life = "_DELETE" } ]', '= "_delete"'),
        ('Units = { "_Sequence" = true 1 = {} }', "_sequence = true"),
    ],
)
def test_an_sjson_keyword_that_would_be_data(game, patch, form):
    game.mod("A", f"To {UNITS}; SJSON p", p=f"Speed = 2\n{patch}")
    [said] = game.install().diagnostics
    assert (said.code, said.line, said.column) == ("not-a-keyword", 2, patch.index("_") + 1) and form in said.hint


def test_sjson_that_only_looks_like_a_keyword(game):
    patch = (
        '/* _Append */ A = "use _append" B = "_default" Fx_delete = 1 Units = [ // "_apend"\n"_append" 1 ] // _serch'
    )
    game.mod("A", f"To {UNITS}; SJSON p", p=patch)
    assert codes(game.install()) == []


@pytest.mark.parametrize(
    ("command", "patch", "code"),
    [
        ("XML", '<r><a _Delete="true"/></r>', "not-a-keyword"),
        ("XML", '<a b="1"/>', "empty-patch"),
        ("Add XML", '<a b="1"/>', "empty-patch"),
    ],
)
def test_xml(game, command, patch, code):
    game.write({"t": "<r><a/></r>"})
    game.mod("A", f"To t; {command} p", p=patch)
    assert codes(game.install()) == [code]


def test_a_csv_keyword_in_another_case(game):
    game.write({"t": "a,b\n"})
    game.mod("A", "To t; CSV p", p=",_Delete")
    assert [said.message for said in game.build().diagnostics] == ["'_Delete' must be written '_delete'"]
