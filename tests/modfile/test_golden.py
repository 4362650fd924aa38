"""The Mod Importer's own results, and real modfiles. Both are in the shared data."""

import csv
import json
import shutil

import pytest

from modbuild.files.text import decode
from modbuild.modfile.merges.formats import BUILT_IN
from modbuild.modfile.parser import parse
from tests.modfile.conformance import meaning, typed
from tests.modfile.installs import files_in


@pytest.mark.parametrize("number", range(1, 23))
def test_a_golden_case_gives_the_importers_game(number, shared, workspace):
    (case,) = (shared / "data/modfile/cases").glob(f"{number:02}-*")
    (original,) = (folder.parent for folder in case.glob("*/Content"))
    game = shutil.copytree(original, workspace.root / original.name, copy_function=shutil.copyfile)
    for folder in (game, *filter(lambda path: path.is_dir(), game.rglob("*"))):
        folder.chmod(0o755)

    result = workspace.build(game / "Content")

    assert result.ok, result.diagnostics
    untouched, actual = (files_in(folder, without=(".modbuild", "Backup")) for folder in (original, game))
    values = json.loads((case / "values.json").read_bytes()) if (case / "values.json").exists() else {}
    for name, expected in files_in(case / "expected").items():
        untouched.pop(f"Content/{name}", None)
        made = meaning(name, actual.pop(f"Content/{name}"))
        assert made == (typed(values[name]) if name.endswith(".sjson") else meaning(name, expected)), name
    for name in (case / "removed.txt").read_text().splitlines() if (case / "removed.txt").exists() else ():
        del untouched[f"Content/{name}"]
    assert actual == untouched
    assert workspace.build(game / "Content").built == ()


def test_every_real_modfile_parses_but_the_one_whose_comment_is_never_opened(shared):
    folder = shared / "data/modfile/real"
    rows = list(csv.DictReader((folder / "SOURCES.tsv").read_text().splitlines(), delimiter="\t"))
    failed = []
    for row in rows:
        text = decode((folder / row["file"]).read_bytes(), row["file"]).text
        commands, diagnostics = parse(text, row["file"], [each.command for each in BUILT_IN])
        if any(said.severity == "error" for said in diagnostics):
            failed.append(row["path"])
        else:
            assert len(commands) + len(diagnostics) == int(row["command_lines"]), row["file"]
    assert len(rows) > 100
    assert failed == ["ShowChamberNumber/modfile.txt"]
