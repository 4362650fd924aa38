"""`modbuild sort`, and the other commands on a load order."""

import json
import shutil
import subprocess
import sys

import pytest
from click.testing import CliRunner

from modbuild.cli import sort as sort_command
from tests.loadorder.installations import Game

SAMPLE_ORDER = [
    *("Skyrim.esm", "Update.esm", "Harbour.esm", "Harbour Inn.esp", "My Inn Patch.esp", "Lighthouse.esp"),
    *("Ferry - North.esp", "Ferry - South.esp", "Sea Fog.esp", "Clear Skies.esp", "Wet Boots.esp"),
]


@pytest.fixture
def sort(monkeypatch):
    """Runs the command in a folder. Gives its exit status, and keeps what it printed in `sort.said`."""

    def run(folder, *arguments):
        monkeypatch.chdir(folder)
        result = CliRunner().invoke(sort_command.command, list(map(str, arguments)), standalone_mode=False)
        run.said, run.printed = result.stderr + str(result.exception or ""), result.stdout
        return result.exception.exit_code if result.exception else result.return_value

    return run


def with_boss(game, folder, masterlist="Ash.esp\nOak.esp"):
    game.add("Oak.esp", "Ash.esp")
    return game.put(f"BOSS/{folder}/masterlist.txt", f"{game.master}\n{masterlist}").parent


@pytest.fixture
def sample(workspace, samples):
    shutil.copytree(samples / "loadorder", workspace.root, dirs_exist_ok=True)
    workspace.order = lambda: (workspace.root / "AppData/Skyrim/loadorder.txt").read_text().splitlines()
    return workspace


def test_the_real_program_with_every_path_named(workspace):
    game = Game(workspace.root, "skyrim").add("Oak.esp", "Ash.esp", "Own.esp")
    workspace.write({"m.txt": 'Ash.esp\nIF LANG("german") SAY: Esche\nOak.esp', "u.txt": "ADD: Own.esp\nTOP: None"})
    call = ["sort", "--game", "Skyrim", "--game-dir", "Game", "--masterlist", "m.txt", "--userlist", "u.txt"]
    call += ["--app-data", "Local", "--language", "German", "--log", "log.json", "--json"]
    done = workspace.cli(*call)
    assert done.returncode == 0
    assert f"{workspace.root / 'u.txt'}(1,1): warning: this rule is skipped" in done.stderr
    assert str(game.log_file) in json.loads(done.stdout)["built"]
    assert (game.order(), game.messages("Ash.esp")) == (["Ash.esp", "Oak.esp", "Own.esp"], ["SAY: Esche"])
    assert json.loads(workspace.cli(*call).stdout)["up_to_date"] == 1

    workspace.write({"u.txt": "ADD: Own.esp\nTPO: None"})
    done = workspace.cli(*call)
    assert done.returncode == 1 and f"{workspace.root / 'u.txt'}(2,1): error:" in done.stderr
    assert workspace.cli(*call, "--keep-going").returncode == 0


@pytest.mark.parametrize(
    ("name", "folder"),
    [
        ("morrowind", "Morrowind"),
        ("nehrim", "nehrim"),
        ("skyrim", "Skyrim"),
        ("fallout3", "Fallout 3"),
        ("fallout3", "fallout3"),
        ("falloutnv", "Fallout New Vegas"),
        ("falloutnv", "FalloutNV"),
    ],
)
def test_the_lists_are_found_in_a_boss_folder_and_a_userlist_is_made(tmp_path, sort, name, folder):
    game = Game(tmp_path, name)
    lists = with_boss(game, folder)
    assert sort(tmp_path, "--game-dir", game.folder, "--app-data", game.local) == 0
    assert game.order() == ["Ash.esp", "Oak.esp"]
    assert (lists / "userlist.txt").read_bytes() == b"" and (lists / "BOSSlog.html").is_file()

    (lists / "userlist.txt").write_text("OVERRIDE: Oak.esp\nBEFORE: Ash.esp")
    assert sort(tmp_path, "--game-dir", game.folder, "--app-data", game.local) == 0
    assert game.order() == ["Oak.esp", "Ash.esp"]


@pytest.mark.parametrize("start", [".", "BOSS", "BOSS/Oblivion"])
def test_the_game_is_found_from_inside_it_and_boss_ini_gives_the_language(game, sort, start):
    lists = with_boss(game, "Oblivion", 'Ash.esp\nIF LANG("russian") SAY: Ясень')
    game.put("BOSS/BOSS.ini", "[General]\r\nsLanguage = russian\r\n")
    assert sort(game.folder / start, "-g", "Oblivion", "-f", "text", "-c", "-s", "-U") == 0
    log = (lists / "BOSSlog.txt").read_text("utf-8")
    assert "Note: Ясень" in log and "[Checksum " in log


def test_a_trial_run_writes_only_the_log(skyrim, sort):
    with_boss(skyrim, "Skyrim")
    before = set(skyrim.root.rglob("*")), skyrim.files()
    assert sort(skyrim.folder, "-t", "--app-data", skyrim.local, "--log", skyrim.log_file) == 0
    assert skyrim.log["order"][1:] == ["Ash.esp", "Oak.esp"]
    assert (set(skyrim.root.rglob("*")) - {skyrim.log_file}, skyrim.files()) == before


def test_a_spawned_worker_and_a_console_that_lacks_a_plugins_letters(workspace, monkeypatch):
    game = Game(workspace.root).add("Вяз.esp", active=False, content=b"")
    with_boss(game, "Oblivion")
    monkeypatch.setenv("PYTHONIOENCODING", "cp437")
    monkeypatch.setenv("MODBUILD_START_METHOD", "spawn")
    monkeypatch.setenv("MODBUILD_ALWAYS_PARALLEL", "1")
    done = workspace.cli("sort", "--game-dir", game.folder, "-j", "2")
    assert done.returncode == 0 and "is damaged" in done.stderr
    assert game.order() == ["Ash.esp", "Oak.esp", "Вяз.esp"]


def test_revert_with_and_without_a_level(game, sort):
    lists = with_boss(game.add("Elm.esp"), "Oblivion")
    assert sort(game.folder) == 0
    (lists / "masterlist.txt").write_text("Oak.esp\nAsh.esp")
    assert sort(game.folder) == sort(game.folder, "-r", "-s") == 0
    assert game.order() == ["Ash.esp", "Oak.esp", "Elm.esp"]
    assert sort(game.folder, "--revert", "2") == 0
    assert game.order() == ["Elm.esp", "Oak.esp", "Ash.esp"]


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["-g", "fo4"], 2, "cannot sort 'fo4'"),
        (["-r", "3"], 2, "'3' is not one of"),
        (["--log", "log.pdf"], 2, ".html, .txt or .json"),
        (["-t", "--repository", "nowhere"], 2, "trial run cannot replace"),
        (["-g", "skyrim", "--game-dir", "."], 1, "holds Oblivion, not Skyrim"),
        (["-g", "skyrim", "--game-dir", "Gone"], 1, "no such folder"),
        (["--masterlist", "gone.txt"], 1, "no masterlist here"),
        (["--userlist", "gone.txt"], 1, "no userlist here"),
        (["--masterlist", "Data"], 1, "not an ordinary file"),
        (["--masterlist", "Data/Oak.esp"], 1, "not text"),
        (["--app-data", "Gone"], 1, "no folder"),
        (["--log", "BOSS/Oblivion/masterlist.txt"], 1, "the log would replace"),
    ],
)
def test_a_wrong_call_or_input_changes_nothing(game, sort, arguments, status, words):
    with_boss(game, "Oblivion")
    before = game.files()
    assert sort(game.folder, *arguments) == status
    assert words in sort.said
    assert game.files() == before


@pytest.mark.parametrize(("arguments", "opens"), [([], True), (["-s"], False), (["--json"], False)])
def test_the_log_is_opened_on_a_desktop_unless_silent(game, sort, monkeypatch, arguments, opens):
    opened = []
    monkeypatch.setattr(sort_command, "_has_desktop", lambda: True)
    monkeypatch.setattr("webbrowser.open", opened.append)
    lists = with_boss(game, "Oblivion")
    assert sort(game.folder, *arguments) == 0
    assert opened == [(lists / "BOSSlog.html").as_uri()] * opens


def test_sort_and_build_share_the_load_order_of_modbuild_toml(sample, sort):
    before = sample.order()
    assert sample.build().ok and sample.order() == SAMPLE_ORDER
    assert sort(sample.root, "--json") == 0 and json.loads(sort.printed)["up_to_date"] == 1
    assert sort(sample.root, "-f", "text") == 0
    assert (sample.root / "BOSSlog.txt").read_text("utf-8").startswith("Load order of Skyrim")
    assert sample.clean().ok and sample.order() == before


def test_doit_runs_the_load_order_as_a_task(sample):
    sample.write({"dodo.py": "import modbuild\nDOIT_CONFIG = modbuild.doit_config()\nmods = modbuild.doit_tasks()"})
    subprocess.run([sys.executable, "-m", "doit"], cwd=sample.root, check=True, capture_output=True)
    assert sample.order() == SAMPLE_ORDER
    assert sample.build().up_to_date == 1


def test_explain_gives_the_line_that_placed_a_plugin(sample):
    before = sample.order()
    line = (sample.root / "masterlist.txt").read_text().splitlines().index("Clear Skies.esp") + 1
    said = sample.cli("explain", "Game/Data/Clear Skies.esp.ghost").stdout
    assert f"placed by masterlist.txt line {line}, in the group Weather" in said
    assert sample.cli("explain", "my inn patch.esp").stdout.splitlines()[-3:] == [
        "My Inn Patch.esp sorts to position 5 of 11, after Harbour Inn.esp",
        "placed by userlist.txt line 2 (ADD: My Inn Patch.esp, AFTER: Harbour Inn.esp)",
        "Note: Lowers the price of a room.",
    ]
    assert sample.order() == before


def test_explain_and_check_take_a_list_in_a_boss_folder(workspace):
    game = Game(workspace.root)
    masterlist = with_boss(game, "Oblivion", "Ash.esp\nSYA: hello\nOak.esp") / "masterlist.txt"
    assert "placed by masterlist.txt line 4" in workspace.cli("explain", "Oak.esp", "-p", masterlist).stdout
    done = workspace.cli("check", masterlist)
    assert done.returncode == 0 and f"{masterlist}(3,1): warning: 'SYA: hello'" in done.stderr
    assert game.order() == ["Oak.esp", "Ash.esp"]


@pytest.fixture
def publish(tmp_path):
    """Commits a file to a repository in a local folder, and gives the repository's address."""
    if not shutil.which("git"):
        pytest.skip("needs git on the PATH")
    folder = tmp_path / "upstream lists"
    folder.mkdir()

    def commit(text, name="masterlist.txt"):
        (folder / name).write_bytes(text.encode())
        settings = ["-c", "user.name=Test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"]
        for arguments in (["init"], ["add", "."], ["commit", "-m", "Update"]):
            subprocess.run(["git", *settings, *arguments], cwd=folder, check=True, capture_output=True)
        return folder.as_uri()

    return commit


def test_a_masterlist_is_fetched_only_on_request_and_the_old_one_is_kept(game, sort, publish):
    url = publish("Ash.esp\nOak.esp\n")
    game.add("Oak.esp", "Ash.esp").put("BOSS/BOSS.ini", f"sOblivionRepoURL = {url}\r\n")
    assert sort(game.folder, "--update") == 0
    assert game.order() == ["Ash.esp", "Oak.esp"]

    publish("Oak.esp\nAsh.esp\n")
    assert sort(game.folder) == sort(game.folder, "--only-update") == 0
    assert game.order() == ["Ash.esp", "Oak.esp"]
    assert sort(game.folder, "--repository", url) == 0 and "the same as at" in sort.said
    assert game.order() == ["Oak.esp", "Ash.esp"]
    assert (game.folder / "BOSS/Oblivion/masterlist.txt.bak").read_bytes() == b"Ash.esp\nOak.esp\n"


@pytest.mark.parametrize(
    ("name", "text", "suffix", "words"),
    [
        ("masterlist.txt", "Oak.esp", "-gone", "cannot fetch"),
        ("other.txt", "Oak.esp", "", "cannot fetch"),
        ("masterlist.txt", "// nothing", "", "lists no plugin"),
        ("masterlist.txt", "Oak.esp\nIF FILE( SAY: x", "", "line 2"),
    ],
)
def test_a_failed_fetch_changes_nothing(game, sort, publish, name, text, suffix, words):
    with_boss(game, "Oblivion")
    before = game.files()
    assert sort(game.folder, "--repository", publish(text, name) + suffix) == 1
    assert words in sort.said
    assert game.files() == before


def test_fetching_without_git_says_so(game, sort, monkeypatch):
    monkeypatch.setenv("PATH", str(game.data))
    assert sort(game.folder, "--repository", game.root) == 1
    assert "needs git" in sort.said


def test_app_data_may_be_the_games_own_folder_in_it(tmp_path):
    game = Game(tmp_path, "skyrim").add("Oak.esp", "Ash.esp")
    assert game.sort("Ash.esp\nOak.esp", app_data=game.app) == ["Ash.esp", "Oak.esp"]
    assert game.faults() == [] and not (game.app / "Skyrim").exists()


def test_a_trial_run_with_no_userlist_is_up_to_date_for_doit_until_there_is_one(workspace):
    lists = with_boss(Game(workspace.root), "Oblivion")
    project = '[[project]]\npath = "Game/BOSS/Oblivion/masterlist.txt"\napp-data = "Local"\ntrial-run = true\n'
    workspace.write({"modbuild.toml": project})
    assert workspace.cli("init").returncode == workspace.cli().returncode == 0

    def status():
        call = [sys.executable, "-m", "doit", "list", "--all", "--status"]
        return subprocess.run(call, cwd=workspace.root, capture_output=True, text=True).stdout.splitlines()[-1][0]

    assert status() == "U"
    (lists / "userlist.txt").write_text("OVERRIDE: Oak.esp\nBEFORE: Ash.esp")
    assert status() == "R"
