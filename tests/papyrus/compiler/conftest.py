import pytest

from tests.papyrus.compiler.harness import Papyrus


@pytest.fixture(scope="session")
def papyrus(tmp_path_factory):
    return Papyrus(tmp_path_factory.mktemp("world"))
