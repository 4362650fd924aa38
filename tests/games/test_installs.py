"""Finding games in made-up Steam libraries, GOG folders and a made-up registry."""

import contextlib
import json

import pytest

from modbuild.games import windows
from modbuild.games.catalog import game_named
from modbuild.games.installs import find_game


class Registry:
    """As much of `winreg` as we use."""

    HKEY_LOCAL_MACHINE, HKEY_CURRENT_USER = "HKLM", "HKCU"

    def __init__(self):
        self.values = {}

    def below(self, key):
        return sorted({path[len(key) + 1 :].split("\\")[0] for path in self.values if path.startswith(key + "\\")})

    def OpenKey(self, hive, key):
        if not self.below(f"{hive}\\{key}"):
            raise FileNotFoundError
        return contextlib.nullcontext(f"{hive}\\{key}")

    def QueryValueEx(self, key, name):
        if f"{key}\\{name}" not in self.values:
            raise FileNotFoundError
        return self.values[f"{key}\\{name}"], 1

    def QueryInfoKey(self, key):
        return (len(self.below(key)),)

    def EnumKey(self, key, index):
        return self.below(key)[index]


@pytest.fixture
def registry(monkeypatch):
    made_up = Registry()
    monkeypatch.setattr(windows, "_winreg", lambda: made_up)
    return made_up.values


@pytest.fixture
def home(workspace, registry, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(workspace.root))
    monkeypatch.delenv("XDG_DATA_HOME", raising=False)
    return workspace


def install_with_steam(home, library, app=489830, name="Skyrim Special Edition"):
    manifest = f'"AppState"\n{{\n\t"appid"\t"{app}"\n\t"installdir"\t"{name}"\n}}\n'
    home.write({f"{library}/steamapps/appmanifest_{app}.acf": manifest, f"{library}/steamapps/common/{name}/x": ""})
    return str(home.root / library / "steamapps/common" / name)


@pytest.mark.parametrize("steam", [".local/share/Steam", ".var/app/com.valvesoftware.Steam/.local/share/Steam"])
def test_steams_own_library(home, steam):
    folder = install_with_steam(home, steam)
    assert find_game("sse")[:2] == (folder, "Steam")
    assert find_game("skyrim") is None


@pytest.mark.parametrize("entry", ['"1"\n{{\n"path" {}\n}}', '"1" {}'], ids=["today's form", "the older form"])
def test_another_library_with_proton(home, entry):
    folder = install_with_steam(home, "Second Disk", 377160, "Fallout 4")
    listed = '"libraryfolders"\n{\n' + entry.format(json.dumps(str(home.root / "Second Disk"))) + "\n}"
    prefix = "Second Disk/steamapps/compatdata/377160/pfx"
    home.write({".steam/steam/steamapps/libraryfolders.vdf": listed, f"{prefix}/x": ""})
    assert find_game("fo4").folder == folder
    assert find_game("fo4").app_data == str(home.root / prefix / "drive_c/users/steamuser/AppData/Local")


def test_steam_on_windows_and_a_damaged_list_of_libraries(home, registry):
    folder = install_with_steam(home, "Steam")
    home.write({"Steam/steamapps/libraryfolders.vdf": b'"libraryfolders"\n{\n"\xff'})
    registry[r"HKCU\SOFTWARE\Valve\Steam\SteamPath"] = str(home.root / "Steam")
    assert find_game("sse").folder == folder


@pytest.mark.parametrize(
    ("game", "key"),
    [
        ("skyrim", r"WOW6432Node\Bethesda Softworks\Skyrim\Installed Path"),
        ("sse", r"WOW6432Node\Bethesda Softworks\Skyrim Special Edition\Installed Path"),
        ("fo4", r"WOW6432Node\Bethesda Softworks\Fallout4\Installed Path"),
        ("starfield", r"Microsoft\Windows\CurrentVersion\Uninstall\Steam App 1716740\InstallLocation"),
    ],
)
def test_the_registry_unless_the_game_is_gone(home, registry, game, key):
    registry["HKLM\\SOFTWARE\\" + key] = str(home.root / "Game")
    assert find_game(game) is None
    home.write({"Game/x": ""})
    assert find_game(game)[:2] == (str(home.root / "Game"), "registry")
    assert windows.value_at("HKEY_LOCAL_MACHINE\\SOFTWARE\\" + key) == str(home.root / "Game")


def test_gog_on_windows_and_through_heroic(home, registry):
    key = r"HKLM\SOFTWARE\WOW6432Node\GOG.com\Games\1"
    registry |= {rf"{key}\path": str(home.root / "A"), rf"{key}\gameName": "Fallout 4: Game of the Year Edition"}
    skyrim = home.root / "Skyrim Anniversary Edition"
    listed = json.dumps({"installed": [{"install_path": str(skyrim)}]})
    home.write({"A/x": "", f"{skyrim.name}/x": "", ".config/heroic/gog_store/installed.json": listed})
    assert find_game("fo4")[:2] == (str(home.root / "A"), "GOG")
    assert find_game("sse")[:2] == (str(skyrim), "GOG")


def test_the_option_beats_the_settings_which_beat_the_stores(home):
    install_with_steam(home, ".steam/steam")
    home.write({"../config/settings.toml": "[games]\nsse = '~/Mine'"})
    assert find_game("sse")[:2] == (str(home.root / "Mine"), "settings")
    assert find_game("sse", str(home.root))[:2] == (str(home.root), "--game-dir")


@pytest.mark.parametrize(
    ("alias", "name"), [("TESV", "skyrim"), ("SkyrimSE", "sse"), ("Fallout 4", "fo4"), ("SF1", "starfield")]
)
def test_aliases(alias, name):
    assert game_named(alias).name == name
