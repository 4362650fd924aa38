"""Every folder in samples/ builds, is then up to date, and cleans back to what it was."""

import shutil
import subprocess
import sys

import pytest

from tests.kinds import SAMPLES

KEPT_BY_MODBUILD = {".modbuild", "Backup", "modbuild-saved-orders.json", "BOSSlog.html", "__pycache__"}


def files(root):
    paths = [path for path in root.rglob("*") if path.is_file() and KEPT_BY_MODBUILD.isdisjoint(path.parts)]
    return {path.relative_to(root): path.read_bytes() for path in paths}


@pytest.fixture
def copy(workspace):
    """The samples as they are in a fresh clone, even if someone has built them in this one."""
    shutil.copytree(SAMPLES, workspace.root / "samples", ignore=shutil.ignore_patterns(".modbuild"))
    assert workspace.clean("samples").ok
    return workspace.root / "samples"


@pytest.mark.parametrize("name", sorted(path.name for path in SAMPLES.iterdir() if path.is_dir()))
def test_a_sample(name, copy, workspace):
    before = files(copy / name)
    first = workspace.build(copy / name)
    assert first.ok and first.built and [said for said in first.diagnostics if said.severity != "note"] == []
    assert files(copy / name) != before
    assert workspace.build(copy / name).built == ()
    assert workspace.clean(copy / name).ok
    assert files(copy / name) == before


def test_the_repositorys_dodo_file_builds_them_all(copy, workspace):
    shutil.copy(SAMPLES.parent / "dodo.py", workspace.root)
    subprocess.run([sys.executable, "-m", "doit"], cwd=workspace.root, check=True)
    for sample in filter(lambda path: path.is_dir(), copy.iterdir()):
        result = workspace.build(sample)
        assert result.up_to_date and not result.built
