import io
import struct

import lz4.block
import pytest

from modbuild import BuildError
from modbuild.archives.index import Source
from modbuild.archives.reading import extract
from tests.archives.samples import FILES, WRITERS, lower, pack, unpack


def patched(data, at, new):
    return data[:at] + new + data[at + len(new) :]


@pytest.mark.parametrize(
    ("game", "at", "new", "said"),
    [
        ("sse", 0, b"\0\1\0\0", "a Morrowind BSA"),
        ("sse", 0, b"PK\3\4", "a zip file"),
        ("sse", 0, b"text", "not a BSA or a BA2"),
        ("sse", 4, b"\x67", "an Oblivion BSA"),
        ("sse", 12, b"\x47", "an Xbox BSA"),
        ("sse", 20, b"\xff\xff\xff\xff", "the limit is 1000000"),
        ("fo4", 8, b"DX10", "texture archive"),
        ("fo4", 4, b"\x09", "version 9"),
        ("fo4", 12, b"\xff\xff\xff\xff", "the limit is 1000000"),
        ("fo4", 24 + 2 * 36 + 28, b"\1\0", "does not hold the 1 bytes"),
    ],
)
def test_other_kinds_and_damage_are_refused_by_name(tmp_path, game, at, new, said):
    with pytest.raises(BuildError, match=said):
        unpack(patched(pack(tmp_path, FILES, game), at, new))


@pytest.mark.parametrize("game", WRITERS)
def test_an_archive_cut_short_anywhere_is_refused(tmp_path, game):
    data = pack(tmp_path, FILES, game)
    for length in range(len(data)):
        with pytest.raises(BuildError):
            unpack(data[:length])


@pytest.mark.parametrize("version", [7, 8])
def test_fallouts_later_versions(tmp_path, version):
    assert unpack(patched(pack(tmp_path, FILES, "fo4"), 4, bytes([version]))) == lower(FILES)


def test_starfields_lz4_blocks():
    block = lz4.block.compress(b"ship " * 20, store_size=False)
    header = struct.pack("<4sI4sIQQI", b"BTDX", 3, b"GNRL", 1, 72 + len(block), 1, 3)
    record = struct.pack("<I4sIIQIII", 0, b"txt", 0, 0x00100100, 72, len(block), 100, 0xBAADF00D)
    assert unpack(header + record + block + b"\5\0a.txt") == {"a.txt": b"ship " * 20}


@pytest.mark.parametrize("name", ["../up.txt", "/top.txt", "c:/a.txt", "a/.. /b.txt", "a/nul.txt"])
def test_nothing_is_extracted_if_a_name_leads_elsewhere(tmp_path, name):
    data = pack(tmp_path, {name: b"1", "a/fine.txt": b"2"}, "fo4")
    with pytest.raises(BuildError, match="nothing was extracted"):
        extract(Source(io.BytesIO(data), "Inn.ba2"), str(tmp_path / "to/here"))
    assert not (tmp_path / "to").exists()
