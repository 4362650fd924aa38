import json
import re

import pytest

from tests.engine.watcher import Watcher
from tests.loadorder.installations import Game


@pytest.mark.parametrize("game", [None, "skyrim", "sse", "fo4", "starfield"])
def test_an_empty_folder_gets_a_project_that_builds(workspace, cli, game):
    assert cli("init", *["--game", game] * bool(game)).status == 0
    assert workspace.build().built == (str(workspace.root / "Scripts/Greeter.pex"),)
    assert len((workspace.root / "dodo.py").read_text().splitlines()) < 8


def test_loose_scripts_get_a_project_with_their_namespaces_root(workspace, cli):
    workspace.write({"Scripts/Source/User/R&D/Dock/Crane.psc": "; a crane\nscriptname Dock:Crane\n"})
    cli("init")
    assert workspace.build().built == (str(workspace.root / "Scripts/Dock/Crane.pex"),)


def test_a_supergiant_game_gets_a_mod(workspace, cli):
    workspace.write({"Hades/Content/Scripts/RoomManager.lua": ""})
    cli("init", "Hades")
    assert workspace.build().ok
    assert "MyMod.lua" in (workspace.root / "Hades/Content/Scripts/RoomManager.lua").read_text()


@pytest.mark.parametrize("options", [[], ["--game", "oblivion"]])
@pytest.mark.parametrize("lists", [".", "BOSS/Oblivion"])
def test_a_masterlist_gets_a_trial_sort(workspace, cli, lists, options):
    game = Game(workspace.root).add("B.esp", "A.esp")
    game.put(f"{lists}/masterlist.txt", "Oblivion.esm\nA.esp\nB.esp\n")
    cli("init", "Game", *options)
    assert str(game.folder / lists / "BOSSlog.html") in workspace.build(app_data=game.local).built
    assert len(list(game.folder.rglob("masterlist.txt"))) == 1
    assert game.order() == ["B.esp", "A.esp"]


def test_a_folder_with_a_project_gets_only_a_dodo_file(kind, cli):
    before = set(kind.root.rglob("*"))
    cli("init")
    assert set(kind.root.rglob("*")) - before == {kind.root / "dodo.py"}


def test_nothing_is_overwritten(workspace, cli):
    mine = {"DODO.py": "# mine", ".vscode/tasks.json": "{}", "modbuild.toml": "[[broken"}
    workspace.write(mine)
    assert cli("init", "--vscode").out.count("kept") == 2
    files = [path for path in workspace.root.rglob("*") if path.is_file()]
    assert {path.relative_to(workspace.root).as_posix(): path.read_text() for path in files} == mine


def test_the_vscode_matchers_match_what_is_printed(inn, cli):
    cli("init", "--vscode")
    build, watch = json.loads((inn.root / ".vscode/tasks.json").read_text())["tasks"]
    inn.write(inn.source, "ScriptName Sign extends Nothing\n")
    pattern = build["problemMatcher"]["pattern"]
    found = re.match(pattern["regexp"], cli().err.strip())
    place = [found[pattern[key]] for key in ("file", "line", "column", "severity")]
    assert place == [str(inn.root / inn.source), "1", "25", "error"]
    background = watch["problemMatcher"]["background"]
    with Watcher(inn.root) as watcher:
        watcher.until(lambda: re.search(background["endsPattern"], watcher.text, re.MULTILINE))
        inn.save("mended")
        watcher.until(lambda: len(re.findall(background["beginsPattern"], watcher.text, re.MULTILINE)) >= 2)
