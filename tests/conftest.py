"""Fixtures for the whole suite. `workspace`, a throwaway project, comes from `modbuild.testing`."""

import os
from pathlib import Path

import pytest

from tests.kinds import KINDS

REPOSITORY = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of real files, golden cases and independent tools, which is kept outside the repository."""
    folder = os.environ.get("MODBUILD_SHARED")
    if not folder or not Path(folder, "data").is_dir():
        pytest.skip("set MODBUILD_SHARED to the folder of shared test data")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def samples():
    return REPOSITORY / "samples"


@pytest.fixture(params=KINDS)
def kind(request, workspace):
    """An unbuilt project of each kind in turn, in the `workspace`."""
    return KINDS[request.param](workspace.root).create()
