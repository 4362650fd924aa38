"""A mod gives the same game however its files were saved."""

import json

import pytest

from tests.modfile.installs import SCRIPT, STOCK, UNITS
from tests.modfile.merges.things import a_map, thing

FORMS = {
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 BE": lambda text: f"\ufeff{text}".encode("utf-16-be"),
    "UTF-16 with no BOM": lambda text: text.encode("utf-16-le"),
    "code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "trailing blanks": lambda text: text.replace("\n", " \t\n").encode(),
}
# The command, the game's file, the patch, and how the result starts.
MERGES = {
    "SJSON": ('a = "x"\n', '// c\na = "caf\xe9"\nb = {\n  c = 1\n}\n', 'a = "caf\xe9"\nb = {\n  c = 1\n}\n'),
    "XML": (
        "<r>\n<t/>\n</r>\n",
        '<r>\n<t a="caf\xe9"/>\n<n\n b="1"/>\n</r>\n',
        '<r>\n<t a="caf\xe9"/>\n<n\n b="1"/>\n</r>\n',
    ),
    "CSV": ("a,b\n", "<0,1>\ncaf\xe9\n_append\nc,\n", "a,caf\xe9\nc,\n"),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_modfile(game, form):
    game.mod("Caf\xe9 \u6a21", FORMS[form](f':: \xe9\nImport "\xe9 a.lua"\nTo {UNITS}\nReplace r\n'), r="new")
    assert game.install().diagnostics == ()
    assert (game.imports(), game.read(UNITS)) == (["Caf\xe9 \u6a21/\xe9 a.lua"], b"new")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("command", MERGES)
def test_a_patch(game, command, form):
    base, patch, expected = MERGES[command]
    game.write({"t": base})
    game.mod("A", f"To t; {command} p", p=FORMS[form](patch))
    assert game.install().diagnostics == ()
    # What SJSON and XML add keeps the patch's own layout.
    made = game.read("t") if command == "CSV" else game.read("t").replace(b" \t\n", b"\n")
    assert made.startswith(expected.encode())


@pytest.mark.parametrize("form", FORMS)
def test_a_map_patch(game, form):
    game.write({"t": a_map(1)})
    patch = json.dumps({"_replace": [{"Id": 1, "Name": "Caf\xe9"}]}, indent=1, ensure_ascii=False)
    game.mod("A", "To t; Map p", p=FORMS[form](patch + "\n"))
    game.install()
    assert game.read("t").startswith(a_map(thing(1, Name="Caf\xe9")))


@pytest.mark.parametrize("form", list(FORMS)[:7])
@pytest.mark.parametrize(
    ("command", "base", "patch", "marker"),
    [
        ("SJSON", "// \xe9\na = 1\n", "a = 2", "/* {} */"),
        ("XML", '<!-- \xe9 -->\n<r><t a="1"/></r>\n', '<r><t a="2"/></r>', "<!-- {} -->"),
        ("CSV", "a,\xe9\nb,1\n", "<1,1>\n2", "{}"),
    ],
)
def test_a_games_file_stays_as_it_was_saved(game, command, base, patch, marker, form):
    game.write({"t": FORMS[form](base)})
    game.mod("A", f"To t; {command} p", p=patch)
    game.install()
    assert game.read("t") == FORMS[form](
        f"{base.replace('1', '2')}\n{marker.format('MODIFIED by Mod Importer @ modbuild')}"
    )
    game.clean()
    assert game.read("t") == FORMS[form](base)


def test_a_read_only_target_is_modded_and_restored(game):
    (game.content / SCRIPT).chmod(0o444)
    game.mod("A", "Import a.lua")
    game.install()
    assert game.imports() == ["A/a.lua"]
    game.clean()
    assert game.files() == STOCK
