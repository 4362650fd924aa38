import json

from tests.archives.samples import FILES, pack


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
