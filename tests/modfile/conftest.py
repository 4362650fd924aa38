import pytest

from tests.modfile.installs import Game


@pytest.fixture
def game(workspace):
    return Game(workspace)
