"""What we write, found the way a game finds it: by hash and offset. The layouts here share no code with the product."""

import struct
import tracemalloc
import zlib

import lz4.frame
import pytest

from modbuild import BuildError
from modbuild.archives import ba2, bsa, packing
from modbuild.archives import zip as zip_format
from modbuild.archives.index import Source
from modbuild.archives.reading import extract
from modbuild.interfaces.archive import ArchiveSettings, Member
from tests.archives.samples import FILES, WRITERS, lower, pack, unpack


def test_the_published_check_values():
    assert bsa.name_hash(b"scripts") == 0x36AEBB9673077473
    assert bsa.name_hash(b"foo", b".pex") == 0x93C5641566036F6F
    assert bsa.name_hash(b"foo", b".dds") == 0x8DDBA9C56603EFEF
    assert ba2.name_hash(b"scripts") == 0x40724840
    assert ba2.name_hash(b"foo") == 0x7332BC33


@pytest.mark.parametrize(
    ("game", "version", "folder_layout", "expand"),
    [("skyrim", 104, "<QII", zlib.decompress), ("sse", 105, "<QI4xQ", lz4.frame.decompress)],
)
def test_a_game_finds_a_script_in_a_bsa(tmp_path, game, version, folder_layout, expand):
    data = pack(tmp_path, FILES, game)
    folder_names = len("scripts.scripts/inn.meshes/inn.interface/translations.")
    file_names = len("foo.pex.a.pex.zebra.pex.sign.nif.inn_english.txt.")
    assert struct.unpack_from("<4s8I", data) == (b"BSA\0", version, 36, 0x7, 4, 5, folder_names, file_names, 0x101)
    folders = list(struct.iter_unpack(folder_layout, data[36 : 36 + 4 * struct.calcsize(folder_layout)]))
    assert folders == sorted(folders)
    ((count, block),) = [(count, at - file_names) for key, count, at in folders if key == 0x36AEBB9673077473]
    assert data[block : block + 9] == b"\x08scripts\0"
    files = list(struct.iter_unpack("<QII", data[block + 9 : block + 9 + 16 * count]))
    assert (len(files), files) == (2, sorted(files))
    ((size, at),) = [(size, at) for key, size, at in files if key == 0x93C5641566036F6F]
    assert struct.unpack_from("<I", data, at) == (450,)
    assert expand(data[at + 4 : at + size]) == FILES["Scripts/Foo.pex"]


@pytest.mark.parametrize(("game", "version", "start"), [("fo4", 1, 24), ("starfield", 2, 32)])
def test_a_game_finds_a_script_in_a_ba2(tmp_path, game, version, start):
    data = pack(tmp_path, FILES, game)
    *header, names = struct.unpack_from("<4sI4sIQ", data)
    assert header == [b"BTDX", version, b"GNRL", 5]
    assert data[names:].startswith(b"\x26\0Interface\\Translations\\inn_english.txt")
    records = {record[:3]: record[3:] for record in struct.iter_unpack("<I4sIIQIII", data[start : start + 5 * 36])}
    flags, at, packed, size, sentinel = records[0x7332BC33, b"pex\0", 0x40724840]
    assert (flags, size, sentinel) == (0x00100100, 450, 0xBAADF00D)
    assert zlib.decompress(data[at : at + packed]) == FILES["Scripts/Foo.pex"]
    # Random bytes do not shrink, so they are stored.
    assert [record[2:4] for key, record in records.items() if key[1] == b"nif\0"] == [(0, 300)]


@pytest.mark.parametrize("game", WRITERS)
@pytest.mark.parametrize("files", [{}, FILES | {"top.txt": b"", "a/no extension": b"1", "Café/menü.txt": b"2"}])
def test_what_is_written_is_read_back(tmp_path, game, files):
    assert unpack(pack(tmp_path, files, game)) == lower(files)


@pytest.mark.parametrize("game", ["sse", "fo4"])
@pytest.mark.parametrize("name", ["Sound/a.wav", "Music/a.XWM", "Sound/Voice/a.fuz", "Strings/Inn_en.dlstrings"])
def test_sounds_and_string_tables_switch_compression_off_and_twins_are_stored_once(tmp_path, game, name):
    assert pack(tmp_path, FILES, game).count(FILES["Scripts/Foo.pex"]) == 0
    assert pack(tmp_path, FILES | {name: b"sound"}, game).count(FILES["Scripts/Foo.pex"]) == 1


def test_names_are_never_embedded_beside_textures(tmp_path):
    data = pack(tmp_path, {"Textures/a.dds": b"DDS ", "Sound/a.wav": b"RIFF"}, "sse")
    assert struct.unpack_from("<I", data, 12) == (0x3,)


@pytest.mark.parametrize(
    ("game", "files", "cause"),
    [
        ("fo4", ["Textures/a.dds", "Scripts/a.pex"], "DX10"),
        ("starfield", ["a.dds"], "DX10"),
        ("sse", ["Scripts/Таверна.pex"], "cannot hold"),
        ("sse", ["a" * 255], "254"),
        ("fo4", ["a/x.json1", "a/x.json2"], "same hash"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, game, files, cause):
    with pytest.raises(BuildError, match=cause):
        pack(tmp_path, dict.fromkeys(files, b"x"), game)


def test_an_archive_past_2_gb_is_refused_before_it_is_written(tmp_path, monkeypatch):
    monkeypatch.setattr(packing.os.path, "getsize", lambda path: 800 << 20)
    with pytest.raises(BuildError, match="larger than the game can load, 2 GB"):
        pack(tmp_path, {f"Sound/{number}.wav": bytes([number]) for number in range(3)}, "sse")


def test_the_limit_counts_compressed_bytes(tmp_path, monkeypatch):
    monkeypatch.setattr(bsa, "LIMITS", packing.Limits(archive=1000, member=10_000))
    assert len(pack(tmp_path, {"a/b.txt": bytes(5000)}, "sse")) < 1000
    with pytest.raises(BuildError, match="larger than the game can load"):
        pack(tmp_path, {f"a/{n}.nif": FILES["Meshes/Inn/Sign.nif"][n:] for n in range(5)}, "sse")


@pytest.mark.parametrize(("writer", "game"), [(bsa, "skyrim"), (bsa, "sse"), (ba2, "fo4"), (zip_format, "sse")])
def test_a_large_member_passes_through_in_chunks(tmp_path, writer, game):
    size = 32 << 20
    with (tmp_path / "large").open("wb") as file:
        file.truncate(size)
    tracemalloc.start()
    try:
        with (tmp_path / "archive").open("w+b") as file:
            writer.write(file, [Member("a/large.bin", str(tmp_path / "large"), "1")], ArchiveSettings("archive", game))
            if writer is not zip_format:
                extract(Source(file, "archive"), str(tmp_path))
                assert (tmp_path / "a/large.bin").stat().st_size == size
        assert tracemalloc.get_traced_memory()[1] < size / 4
    finally:
        tracemalloc.stop()
