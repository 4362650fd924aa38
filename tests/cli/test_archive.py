import json

from tests.archives.samples import FILES, pack
from tests.papyrus.project.mods import posix_only


def test_list_and_extract(workspace, tmp_path):
    workspace.write({"Inn.ba2": pack(tmp_path, FILES, "fo4")})
    listed = json.loads(workspace.cli("archive", "list", "Inn.ba2", "--json").stdout)
    assert {file["name"]: file["size"] for file in listed["files"]} == {name: len(FILES[name]) for name in FILES}
    assert workspace.cli("archive", "extract", "Inn.ba2").returncode == 0
    assert {name: (workspace.root / "Inn" / name).read_bytes() for name in FILES} == FILES
    again = workspace.cli("archive", "extract", "Inn.ba2")
    assert (again.returncode, "--force" in again.stderr) == (1, True)


def test_another_kind_is_refused_by_name(workspace):
    workspace.write({"Old.bsa": b"\0\1\0\0" + bytes(20)})
    done = workspace.cli("archive", "list", "Old.bsa")
    assert done.returncode == 1
    assert done.stderr.startswith(f"{workspace.root / 'Old.bsa'}(1,1): error: this is a Morrowind BSA")


def test_the_path_is_blind_to_case_and_slashes(workspace, tmp_path):
    workspace.write({"dist/Inn.bsa": pack(tmp_path, FILES, "sse")})
    assert "BSA 105: 5 files" in workspace.cli("archive", "list", "Dist\\inn.BSA").stdout
    assert workspace.cli("archive", "extract", "Dist\\inn.BSA", "-o", "old\\Inn").returncode == 0
    assert (workspace.root / "old/Inn/scripts/zebra.pex").read_bytes() == b"z"


@posix_only
def test_a_windows_drive_is_never_made_here(workspace, tmp_path):
    workspace.write({"Inn.bsa": pack(tmp_path, FILES, "sse")})
    assert workspace.cli("archive", "extract", "Inn.bsa", "-o", "C:\\Inn").returncode == 2
    assert [path.name for path in workspace.root.iterdir()] == ["Inn.bsa"]
