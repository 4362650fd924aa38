"""The record of originals, as a stored format."""

import hashlib
import json
from pathlib import Path

import pytest

from modbuild.diagnostics import BuildError
from modbuild.modfile import record
from tests.modfile.installs import PACKAGE, STOCK, codes

EXAMPLE = Path(__file__).parent / "examples/modbuild-record.json"
RECORD = "Backup/modbuild-record.json"


@pytest.fixture
def modded(game):
    game.mod("A", f"To {PACKAGE} New/a.pkg; Replace a.pkg", a_pkg="a mod's")
    game.install()
    return game


def test_the_committed_example_is_what_we_write_and_still_restores(modded):
    assert modded.read(RECORD) == EXAMPLE.read_bytes()
    assert modded.record()["files"][PACKAGE]["original"] == hashlib.sha256(STOCK[PACKAGE]).hexdigest()[:32]
    assert modded.clean().ok
    assert modded.files() == STOCK


@pytest.mark.parametrize(
    ("damage", "code"),
    [
        (lambda data: b"", "damaged-record"),
        (lambda data: data[: len(data) // 2], "damaged-record"),
        (lambda data: bytes(len(data)), "damaged-record"),
        (lambda data: b"[]", "damaged-record"),
        (lambda data: data.replace(b"Menu", b"Mend"), "damaged-record"),
        (lambda data: json.dumps(json.loads(data) | {"files": {}}).encode(), "damaged-record"),
        (lambda data: b'{"version": 2}', "newer-format"),
    ],
)
def test_a_damaged_or_newer_record_stops_everything(modded, damage, code):
    modded.write({RECORD: damage(modded.read(RECORD)), "Mods/A/a.pkg": "newer"})
    before = modded.everything()
    for result in (modded.build(), modded.build(force=True, keep_going=True), modded.clean()):
        assert (result.ok, codes(result)) == (False, [code])
    assert modded.everything() == before


@pytest.mark.parametrize("name", ["../x", "/x", "C:x", "a\\..\\x", "a//b", ""])
def test_a_record_cannot_name_a_file_outside_content(name):
    with pytest.raises(BuildError, match="damaged"):
        record.parse(record.dump(record.Record({name: record.Entry("", ())})), "record")
