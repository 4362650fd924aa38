"""Damaged copies of our own samples give a result or a diagnostic. MODBUILD_FUZZ is the number of cases for each."""

import json
import os
import random

import pytest

from modbuild.diagnostics import BuildError
from modbuild.modfile.merges.formats import AddXml, Csv, Map, Sjson, Xml
from tests.modfile.installs import STOCK, merged
from tests.modfile.merges.things import a_map, thing

CASES = int(os.environ.get("MODBUILD_FUZZ", "400"))
PIECES = [
    *(piece.encode() for piece in '{}[]<>",:;=/\\\n\r\t\0\xe9\u2028'),
    *b'""" /* */ // -: :- :: .. <!-- --> <a> </a> <![CDATA[ ]]> &amp; &x; xmlns:a="b"'.split(),
    *b'"_delete" "_append" "_replace" "_search" _sequence=true _replace=1 _search= _delete="1"'.split(),
    *(b"<1,1>", b"_append", b"null", b"true", b"-1", b"1e999", b"\xff\xfe"),
    *(b" To ", b" Include ", b" Replace ", b" Top Import ", b" Priority ", b"modfile.txt", b"Backup/", b"9" * 30),
]


def damaged(data, chance):
    for _ in range(chance.choice([0, 1, 1, 2, 5])):
        at, other = chance.randint(0, len(data)), chance.randint(0, len(data))
        new = chance.choice([b"", chance.choice(PIECES), chance.choice(PIECES), chance.randbytes(1), data[other:][:20]])
        data = data[:at] + new + data[at + chance.choice([0, 0, 1, 8]) :]
    return data


def seeds(merge_format, samples):
    if isinstance(merge_format, Map):
        patch = {"_append": [thing(3)], "_delete": [1], "_replace": [{"Id": 2, "Scale": 2}]}
        return [a_map(1, 2)], [json.dumps(patch).encode()]
    extension = merge_format.command.split()[-1].lower()
    files = [
        path.read_bytes() for game in ("hades", "pyre") for path in sorted((samples / game).rglob(f"*.{extension}"))
    ]
    return files, files


@pytest.mark.parametrize("merge_format", [Sjson(), Xml(), AddXml(), Csv(), Map()], ids=lambda each: each.command)
def test_a_merge_gives_a_diagnostic_or_a_file_that_reads_back(merge_format, samples):
    chance = random.Random(4)
    bases, patches = seeds(merge_format, samples)
    results = 0
    for _ in range(CASES):
        given = [damaged(chance.choice(files), chance) for files in (bases, patches, patches)]
        try:
            result = merged(merge_format, *given)
        except BuildError as fault:
            assert fault.diagnostics[0].line >= 1, given
        else:
            results += 1
            assert merged(merge_format, result) == result, given
    assert 0 < results < CASES


def test_a_damaged_modfile_gives_diagnostics_and_clean_restores_the_game(game):
    chance = random.Random(4)
    seed = b"Import a ../A\nInclude more.txt\n-: c :-\nTo Game/Units.sjson; Priority 3\nSJSON p\nTo N/x\nReplace p"
    for _ in range(CASES // 10):
        game.mod("A", damaged(seed, chance), p="Speed = 2", more_txt=damaged(b'Top Import "b.lua" :: c', chance))
        result = game.build(keep_going=chance.random() < 0.5)
        assert not {said.code for said in result.diagnostics} & {"internal-error", "plugin-failed"}, result
    assert game.clean().ok
    assert game.files() == STOCK
    assert os.listdir(game.content.parent) == ["Content"]
