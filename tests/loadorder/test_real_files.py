"""Against BOSS's own results, the real masterlists and real plugins, which are kept outside the repository."""

import json
import subprocess
import sys

import pytest

from modbuild.engine.api import build
from modbuild.engine.discovery import Request
from modbuild.loadorder.checking import check_list
from modbuild.loadorder.headers import read_header
from modbuild.loadorder.userlist import objection, parse_userlist
from modbuild.loadorder.versions import version_in
from modbuild.model import Options


@pytest.fixture
def boss(shared):
    return shared / "data" / "boss"


@pytest.mark.parametrize("kind", ["plain", "userlist"])
@pytest.mark.parametrize("name", ["oblivion", "skyrim", "fallout3", "falloutnv"])
def test_golden_case(shared, boss, tmp_path, name, kind):
    case, folder = boss / "cases" / f"{name}-{kind}", tmp_path / "game"
    description = json.loads((case / "game.json").read_bytes())
    subprocess.run([sys.executable, shared / "tools" / "make_game.py", case / "game.json", folder], check=True)
    settings = {
        "masterlist": str(boss / name / "masterlist.txt"),
        "app_data": str(folder / "AppData" / "Local"),
        "language": description["language"],
        "log": str(tmp_path / "log.json"),
    }
    if kind == "userlist":
        settings["userlist"] = str(case / "userlist.txt")
    assert build([Request(str(folder), Options(game=name, game_dir=str(folder), settings=settings), "loadorder")]).ok

    order = (case / "expected-order.txt").read_text("utf-8").splitlines()
    if name == "skyrim":
        assert (folder / "AppData/Local/Skyrim/loadorder.txt").read_text("utf-8").splitlines() == order
    else:
        files = sorted((folder / "Data").glob("*.[eE][sS][pmPM]*"), key=lambda path: path.stat().st_mtime)
        assert [path.name.removesuffix(".ghost") for path in files] == order

    expected = json.loads((case / "expected-messages.json").read_bytes()) | {"order": order}
    # BOSS reads a header into a buffer that it does not clear, and reads on past the end of the file. So exactly those
    # plugins whose file ends where a description would start show the version of the plugin before them.
    before = dict(zip(order[1:], order, strict=False))
    for plugin in description["plugins"]:
        if "description" not in plugin:
            ends_early = not plugin.get("crc") and not plugin.get("masters")
            left_over = expected["versions"].get(before.get(plugin["name"])) if ends_early else None
            assert expected["versions"].get(plugin["name"]) == left_over
    described = {plugin["name"] for plugin in description["plugins"] if "description" in plugin}
    expected["versions"] = {plugin: version for plugin, version in expected["versions"].items() if plugin in described}
    log = json.loads((tmp_path / "log.json").read_bytes())
    assert {key: log[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("name", "faulty", "legal"),
    [
        ("oblivion", {17756, 17340, 4454, 13201}, {435, 16887}),
        ("skyrim", {14500, 17749, 28377, 9273, 35033, 23567, 26127}, {13351, 3496, 3497, 56, 10103}),
        ("fallout3", {3475, 5743}, {215}),
        ("falloutnv", {398}, {397}),
        ("nehrim", {147}, {88}),
    ],
)
def test_check_on_a_real_masterlist(boss, name, faulty, legal):
    faults = check_list((boss / name / "masterlist.txt").read_bytes(), "masterlist.txt", name)
    lines = {fault.line for fault in faults}
    assert faulty <= lines
    assert not legal & lines
    assert {fault.severity for fault in faults} == {"warning"}


def test_versions_of_real_descriptions(boss):
    cases = [case for case in json.loads((boss / "description-versions.json").read_bytes()) if case["description"]]
    assert [version_in(case["description"]) for case in cases] == [case["boss_version"] for case in cases]


@pytest.mark.parametrize("name", ["morrowind", "oblivion", "skyrim"])
def test_headers_of_real_plugins(boss, name):
    headers = {}
    for path in (boss / "plugins" / name).iterdir():
        with path.open("rb") as file:
            headers[path.name] = read_header(file)
    assert not any(header.damage for header in headers.values())
    assert headers["Blank.esm"].is_master and not headers["Blank.esp"].is_master
    assert headers["Blank.esm"].description == "v5.0"
    assert headers["Blank - Master Dependent.esp"].masters == ("Blank.esm",)
    assert headers["Blank - Plugin Dependent.esp"].masters == ("Blank.esp",)


def test_the_userlist_that_tests_bosss_own_parser(boss):
    userlist = parse_userlist((boss / "userlists" / "boss-parser-test.txt").read_bytes(), "userlist.txt")
    assert userlist.faults == []
    assert [objection(rule, frozenset()) for rule in userlist.rules] == [""] * 9
