"""The layout itself is checked against the Mod Importer's bytes by a golden case."""

import json

import pytest

from modbuild.diagnostics import BuildError
from modbuild.modfile.merges.formats import Map
from tests.modfile.installs import merged
from tests.modfile.merges.things import EMPTY, a_map, thing


def test_patches_are_pooled_as_additions_then_deletions_then_changes():
    patches = [{"_replace": [{"Id": 3, "Name": "Vase"}], "_delete": [1, 4]}, {"_append": [thing(3), thing(4)]}]
    assert merged(Map(), a_map(1, 2), *map(json.dumps, patches)) == a_map(2, thing(3, Name="Vase"))


def test_a_map_is_patched_after_any_replacement(game):
    game.mod("A", "To m; Map p", p='{"_delete": [1]}')
    game.mod("B", "To m; Replace m", m=a_map(1, 2))
    game.install()
    assert game.read("m") == a_map(2) + b"MODIFIED by Mod Importer @ modbuild"


@pytest.mark.parametrize(
    ("base", "patch", "words"),
    [
        (b"PNG", "{}", "does not start as a map"),
        (a_map(1)[:-1], "{}", "ends in the middle of object 1"),
        (EMPTY[:8] + b"\xff" * 4, "{}", "ends in the middle"),
        (EMPTY, "{\n,", r"patch\(2,1\).*must be JSON"),
        (EMPTY, "[" * 100_000, "nested too deeply"),
        (EMPTY, "[]", "must be an object"),
        (EMPTY, '{"_append": [\n{"Id": 1}]}', r"patch\(2,1\).*lacks ActivateAtRange"),
        (EMPTY, '{"_replace": [{"Id": 1, "Scale": "big"}]}', "'Scale' must be a number"),
        (EMPTY, '{"_delete": [1e99]}', "'Id' must be a whole number"),
    ],
    ids=range(9),
)
def test_errors(base, patch, words):
    with pytest.raises(BuildError, match=words):
        merged(Map(), base, patch)
