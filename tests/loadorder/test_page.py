"""The HTML log, in a real browser."""

import os
import shutil

import pytest

from tests.loadorder.chromium import Chromium

MASTERLIST = """\
GLOBAL WARN: Mind the roots.
Root.esm
Oak.esp
  SAY: Grows acorns.
  WARN: Drops branches.
Ash.esp
  TAG: {{BASH: Names}}
Elm.esp
Yew.esp
  ERROR: Poisons the acorns.
"""
ALL = ["Oblivion.esm", "Root.esm", "Oak.esp", "Ash.esp", "Elm.esp", "Yew.esp", "Own.esp"]
PLUGINS = ".plugin h3"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program or os.name != "posix":
        pytest.skip("needs 'chromium' on the PATH, on a POSIX system")
    browser = Chromium(program, tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def log(game):
    game.add("Root.esm", "Yew.esp", "Oak.esp").add("Ash.esp", active=False).add("Elm.esp", active=False, ghost=True)
    game.add("Own.esp", masters=["Gone.esm"])
    game.sort(MASTERLIST, "FOR: Ash.esp\nAPPEND: REQ: Rain", log=game.root / "log.html")
    return game.root / "log.html"


def test_search_finds_names_messages_and_the_line_that_placed_a_plugin(browser, log):
    browser.open(log)
    assert browser.visible(PLUGINS) == ALL
    assert browser.visible("h2") == ["Summary", "User Rules", "Recognised Plugins", "Unrecognised Plugins"]
    for words, found in {
        "ELM": ["Elm.esp"],
        "line 7": ["Ash.esp"],
        "acorns grows": ["Oak.esp"],
        "birch": [],
        "acorns": ["Oak.esp", "Yew.esp"],
    }.items():
        browser.type("#search", words)
        assert browser.visible(PLUGINS) == found
    assert browser.visible("#shown") == ["2 of 7 plugins shown"]
    assert browser.visible("h2") == ["Summary", "Recognised Plugins"]


def test_filters_by_the_kind_of_message(browser, log):
    browser.open(log)
    browser.click("#with-messages")
    assert browser.visible(PLUGINS) == ["Oak.esp", "Ash.esp", "Yew.esp", "Own.esp"]
    for kind in ("WARN", "TAG", "REQ", "problem"):
        browser.click(f"#kinds [value={kind}]")
    assert browser.visible(PLUGINS) == ["Oak.esp", "Yew.esp"]
    assert browser.visible(".message") == ["Note: Grows acorns.", "Error: Poisons the acorns."]


@pytest.mark.parametrize(
    ("state", "shown"),
    [
        ("Active", ["Oblivion.esm", "Root.esm", "Oak.esp", "Yew.esp", "Own.esp"]),
        ("Inactive", ["Ash.esp", "Elm.esp"]),
        ("Moved", ["Yew.esp"]),
        ("Masters", ["Oblivion.esm", "Root.esm"]),
        ("Ghosted", ["Elm.esp"]),
        ("Unrecognised", ["Own.esp"]),
    ],
)
def test_filters_by_the_state_of_a_plugin(browser, log, state, shown):
    browser.open(log)
    browser.type("#state", state)
    assert browser.visible(PLUGINS) == shown


def test_the_theme_follows_the_system_and_then_the_button(browser, log):
    def is_dark():
        return int(browser.value("getComputedStyle(document.body).backgroundColor.match(/\\d+/)[0]")) < 128

    for scheme in ("dark", "light"):
        browser.open(log, scheme)
        assert is_dark() == (scheme == "dark")
        browser.click("#theme")
        assert is_dark() == (scheme == "light")
    browser.screenshot(log.with_suffix(".png"))  # for whoever changes the page: see pytest's --basetemp


def test_text_stays_text_and_the_page_loads_nothing_else(browser, game):
    markup = "<script>document.title='run'</script><img src=x> &amp; </li>"
    links = '"https://example.com/?a=1&b=\'<i> a <b>label</b>" "file:notes.txt" "javascript:void(0) no" "data:,x"'
    game.add("Oak & Ash's.esp", masters=["<img src=y>.esm"])
    masterlist = f"BEGINGROUP: <img src=z>\nOak & Ash's.esp\nSAY: {markup}\nWARN: {links}\nENDGROUP"
    game.sort(masterlist, "OVERRIDE: <img src=w>\nAFTER: <i>", log=game.root / "log.html")
    browser.open(game.root / "log.html")
    assert browser.visible(".plugin .SAY") == [f"Note: {markup}"]
    assert browser.visible("a") == ["a <b>label</b>", "file:notes.txt"]
    addresses = browser.value("[...document.links].map(link => link.getAttribute('href'))")
    assert addresses == ["https://example.com/?a=1&b='<i>", "file:notes.txt"]
    assert browser.value("document.querySelectorAll('main :is(img, script, i)').length") == 0
    assert browser.value("document.title") == "Load order of Oblivion"
    requests = [event["request"]["url"] for event in browser.heard("Network.requestWillBeSent")]
    assert requests == [(game.root / "log.html").as_uri()]
    assert browser.heard("Runtime.exceptionThrown") == []
