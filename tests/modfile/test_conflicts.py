"""`modbuild check`."""

from pathlib import Path

import pytest

from tests.modfile.installs import PACKAGE, STOCK, UNITS

SEARCH = 'Units = [ "_search" [ { Name = "%s" } { Life = 1 } ] ]'


def findings(game):
    before = game.files()
    result = game.install(check=True)
    assert game.files() == before
    return [(Path(said.path).parent.name, said.line, said.message) for said in result.diagnostics]


@pytest.mark.parametrize(
    ("first", "second", "value"),
    [
        ("Speed = 2", "Speed = 3", "Speed"),
        ("Speed = 2", 'Speed = "_delete"', "Speed"),
        ("Luck = { Good = 1 }", "Luck = { Good = 2 }", "Luck.Good"),
        (SEARCH % "Newt", "Units = { _sequence = true 1 = { Life = 2 } }", "Units[1].Life"),
        (SEARCH % "Newt", 'Units = [ "_replace" ]', "Units[1].Life"),
        ("Speed = 2", "Speed = 2", None),
        (SEARCH % "Newt", SEARCH % "Moth", None),
        ('Units = [ "_append" { Life = 1 } ]', 'Units = [ "_append" { Life = 2 } ]', None),
    ],
)
def test_two_mods_that_set_one_value(game, first, second, value):
    game.mod("Zed", f"Priority 1; To {UNITS}; SJSON p", p="\n" + first)
    game.mod("Abe", f"To {UNITS}; SJSON p", p=second)
    assert findings(game) == ([("Zed", 2, f"Zed and Abe both set {value} in {UNITS}; Abe wins")] if value else [])


@pytest.mark.parametrize(
    ("command", "base", "patch", "value"),
    [("XML", "<r><u/></r>", '<r><u a="%s"/></r>', "u[0].a"), ("CSV", "a,b", "<0,1>\n%s", "[0][1]")],
)
def test_the_other_formats_report_conflicts_too(game, command, base, patch, value):
    game.write({"t": base})
    for mod in "AB":
        game.mod(mod, f"To t; {command} p", p=patch % mod)
    assert [found[2] for found in findings(game)] == [f"A and B both set {value} in t; B wins"]


def test_a_replacement_beats_all_that_came_before(game):
    game.mod("A", f"To {PACKAGE}; Replace p\nTo {UNITS}; SJSON p", p="Speed = 2")
    game.mod("B", f"To {PACKAGE} {UNITS}; Replace p", p="Speed = 3")
    assert sorted(findings(game)) == [
        ("A", 1, f"A and B both replace {PACKAGE}; B wins"),
        ("A", 2, f"A patches {UNITS}, which B then replaces; B wins"),
    ]


def test_a_search_with_no_hit_and_a_missing_import_are_found_even_when_up_to_date(game):
    game.mod("A", f"\n\nImport gone.lua; To {UNITS}; SJSON p", p=SEARCH % "Bat")
    assert game.install().diagnostics == ()
    assert game.read(UNITS) == STOCK[UNITS]
    assert sorted(findings(game)) == [
        ("A", 1, "'_search' has no hit for { Name = \"Bat\" }"),
        ("A", 3, "Mods/A/gone.lua is imported, but there is no such file"),
    ]
