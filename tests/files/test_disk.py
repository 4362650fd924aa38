import os

import pytest

from modbuild import Disk
from modbuild.files.names import objection
from modbuild.files.writes import write_file


def test_a_path_is_found_in_any_case_and_with_either_slash(tmp_path):
    (tmp_path / "Source/User").mkdir(parents=True)
    assert Disk().resolve(str(tmp_path), "source\\USER/../user\\New.psc") == str(tmp_path / "Source/User/New.psc")


def test_a_listing_is_in_name_order_whatever_the_case(tmp_path):
    for name in ("b", "C", "a", "_z"):
        (tmp_path / name).touch()
    assert Disk().listing(str(tmp_path)).files == ["a", "b", "C", "_z"]


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_what_is_not_an_ordinary_file_is_neither_read_nor_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(OSError, match="not an ordinary file"):
        Disk().read(str(tmp_path / "pipe"))
    with pytest.raises(OSError, match="not an ordinary file"):
        write_file(str(tmp_path / "pipe"), b"", durable=True)


def test_the_longest_name_can_be_written(tmp_path):
    write_file(str(tmp_path / "new" / ("n" * 255)), b"whole")
    assert [path.read_bytes() for path in (tmp_path / "new").iterdir()] == [b"whole"]


@pytest.mark.parametrize("name", ["NUL", "con.tar.gz", "Lpt3.pex", "aux .txt", "a:b", "what?", "dot.", "space "])
def test_names_that_windows_refuses(name):
    assert "Windows" in objection(name)


@pytest.mark.parametrize("name", ["null", "console.pex", "COM10.txt", ".gitignore", "Ünï code's (1).pex"])
def test_names_that_windows_allows(name):
    assert objection(name) == ""


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such permissions")
def test_a_games_file_keeps_its_permissions(tmp_path):
    (tmp_path / "run.sh").touch(0o750)
    write_file(str(tmp_path / "run.sh"), b"new", durable=True)
    assert (tmp_path / "run.sh").stat().st_mode & 0o777 == 0o750
