import pytest

from tests.loadorder.installations import Game


@pytest.fixture(autouse=True)
def no_real_game(monkeypatch, tmp_path):
    """Keep the tests away from the load order and the settings of whoever runs them."""
    monkeypatch.delenv("LOCALAPPDATA", raising=False)
    monkeypatch.setenv("MODBUILD_CONFIG_DIR", str(tmp_path / "config"))


@pytest.fixture
def game(tmp_path):
    return Game(tmp_path)


@pytest.fixture
def skyrim(tmp_path):
    return Game(tmp_path, "skyrim")
