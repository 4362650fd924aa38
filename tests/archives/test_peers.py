"""Other people's readers on our archives, and our reader on theirs.

The readers are `bethkit`, `sse-bsa`, `bethesda-structs` and `pyfield-esm` from PyPI. MODBUILD_ARCHIVES names the
`data` folder of Ryan-rsm-McKenzie/bsa-rs.
"""

import os
from collections import ChainMap
from pathlib import Path

import pytest

from tests.archives.samples import FILES, lower, pack, unpack


@pytest.fixture(params=[{}, {"Sound/Inn/bell.wav": b"RIFF" * 9}], ids=["compressed", "stored"])
def files(request):
    return lower(FILES | {"Meshes/large.nif": bytes(range(256)) * 9000} | request.param)


def packed(folder, files, game):
    path = folder / ("Inn.bsa" if game in ("skyrim", "sse") else "Inn.ba2")
    path.write_bytes(pack(folder, files, game))
    return path


def tree(folder):
    return {path.relative_to(folder).as_posix().lower(): path.read_bytes() for path in folder.rglob("*.*")}


@pytest.mark.parametrize("game", ["skyrim", "sse"])
def test_bethkit_reads_ours(tmp_path, files, game):
    peer = pytest.importorskip("bethkit.archive")
    with peer.Archive.open(packed(tmp_path, files, game)) as archive:
        assert {entry.path.replace("\\", "/"): archive.extract(entry.path) for entry in archive.entries()} == files


def test_sse_bsa_reads_ours(tmp_path, files):
    archive = pytest.importorskip("sse_bsa").BSAArchive(packed(tmp_path, files, "sse"))
    assert {str(name).replace("\\", "/"): archive.get_file_stream(name).read() for name in archive.files} == files


@pytest.mark.parametrize("game", ["skyrim", "sse", "fo4"])
def test_bethesda_structs_reads_ours(tmp_path, files, game):
    archive = pytest.importorskip("bethesda_structs.archive").get_archive(str(packed(tmp_path, files, game)))
    # It drops the last letter of each name in a BA2, in the game's own archives too.
    expected = {name[:-1] if game == "fo4" else name: data for name, data in files.items()}
    assert {str(file.filepath).replace("\\", "/"): file.data for file in archive.iter_files()} == expected


@pytest.mark.parametrize(("game", "version"), [("fo4", 1), ("starfield", 2)])
def test_pyfield_reads_ours(tmp_path, files, game, version):
    archive = pytest.importorskip("pyfield.assets.ba2").Archive(packed(tmp_path, files, game))
    assert archive.version == version
    assert {name.replace("\\", "/"): archive.read(name) for name in archive.names()} == files


@pytest.fixture
def real():
    if "MODBUILD_ARCHIVES" not in os.environ:
        pytest.skip("set MODBUILD_ARCHIVES to the folder of bsa-rs's test archives")
    return Path(os.environ["MODBUILD_ARCHIVES"])


@pytest.mark.parametrize(
    ("archive", "originals", "count"),
    [
        ("tes4_compression_test/test_104.bsa", ".", 2),
        ("tes4_compression_test/test_105.bsa", ".", 2),
        ("fo4_compression_test/normal.ba2", "data", 19),
        ("fo4_compression_test/xbox.ba2", "data", 19),
        ("fo4_next_gen_test/gnrl_v7.ba2", "gnrl", 2),
        ("fo4_next_gen_test/gnrl_v8.ba2", "gnrl", 2),
        ("tes4_xbox_read_test/normal.bsa", "../fo4_write_test/data ../fo4_compression_test/data", 6),
    ],
)
def test_real_archives_give_their_originals(real, archive, originals, count):
    found = unpack((real / archive).read_bytes())
    loose = ChainMap(*(tree((real / archive).parent / folder) for folder in originals.split()))
    assert len(found) == count
    for name, data in found.items():
        assert data.replace(b"\r\n", b"\n") == loose[name].replace(b"\r\n", b"\n")
