"""Mods that a player has put in the wrong place."""

import pytest

from tests.modfile.installs import codes


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("Mods/Cool-1.2/Cool/modfile.txt", "not directly in Mods"),
        ("Mods/Cool-1.2/Content/Mods/Cool/modfile.txt", "not directly in Mods"),
        ("Mods/modfile.txt", "no folder of its own"),
        ("Mods/Cool.ZIP", "in an archive"),
    ],
)
def test_a_mod_that_is_not_installed_is_named(game, name, words):
    game.write({name: "Import a.lua"})
    [said] = game.install().diagnostics
    assert (said.code, said.path) == ("misplaced-mod", str(game.content / name)) and words in said.message
    assert game.imports() == []


def test_what_is_put_aside_on_purpose_is_not(game):
    game.mod("A", "Import a.lua")
    names = ["A.zip", "Off/B/modfile.txt", "Off/C/modfile.txt", ".off/D/modfile.txt", "E/modfile.off"]
    game.write({f"Mods/{name}": "" for name in names})
    assert codes(game.install()) == []


@pytest.fixture
def linked(game, workspace):
    workspace.write({"dev/A/modfile.txt": "Import a.lua"})
    try:
        (game.content / "Mods/A").symlink_to(workspace.root / "dev/A", target_is_directory=True)
    except OSError:
        pytest.skip("this user cannot make links")
    return workspace.root / "dev/A"


def test_a_link_that_leads_nowhere(game, linked):
    linked.rename(linked.with_name("B"))
    assert codes(game.install()) == ["misplaced-mod"]


def test_a_build_from_inside_a_linked_mod(game, linked, workspace, monkeypatch):
    monkeypatch.setenv("PWD", str(game.content / "Mods/A"))
    assert workspace.build(linked).ok
    assert game.imports() == ["A/a.lua"]
