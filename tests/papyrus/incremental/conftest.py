import shutil
from pathlib import Path

import pytest


class Mod:
    """A copy of a sample, already built once."""

    def __init__(self, workspace, sample):
        ignored = shutil.ignore_patterns("Scripts", ".modbuild")
        shutil.copytree(sample, workspace.root, dirs_exist_ok=True, ignore=ignored)
        self.workspace, self.root, self.edit, self.write = workspace, workspace.root, workspace.edit, workspace.write
        self.rebuilt()

    def rebuilt(self, **options):
        """Build, and give the names of the scripts that were compiled."""
        result = self.workspace.build(**options)
        assert result.ok, result.diagnostics
        return {Path(path).stem for path in result.built}

    def refused(self, **options):
        """Build, and give the script and the code of each error."""
        result = self.workspace.build(**options)
        return {(Path(found.path).stem, found.code) for found in result.diagnostics if found.severity == "error"}


@pytest.fixture
def inn(workspace, samples):
    return Mod(workspace, samples / "skyrim")


@pytest.fixture
def harbour(workspace, samples):
    return Mod(workspace, samples / "fallout4")


@pytest.fixture
def dock(workspace, samples):
    return Mod(workspace, samples / "starfield")
