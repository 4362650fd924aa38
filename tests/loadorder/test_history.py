"""Saved orders: revert, clean, and changes that are cut short."""

import itertools
import json
import os
import shutil
from pathlib import Path

import pytest

from tests.loadorder.installations import HISTORY, Game

FIRST = ["Own.esp", "Oak.esp", "Mine.esp", "Elm.esp", "Ash.esp"]
SORTED = ["Ash.esp", "Elm.esp", "Oak.esp", "Own.esp", "Mine.esp"]
RESORTED = ["Elm.esp", "Ash.esp", "Own.esp", "Mine.esp", "Oak.esp"]
LIST = "Ash.esp\nElm.esp\nOak.esp"
OTHER_LIST = "Elm.esp\nAsh.esp\nOwn.esp\nMine.esp"


@pytest.fixture(params=["oblivion", "skyrim"])
def game(request, tmp_path):
    return Game(tmp_path, request.param).add(*FIRST)


def rearrange(game, order):
    """As the user would, with a mod manager."""
    if game.name == "skyrim":
        (game.app / "loadorder.txt").write_text("\n".join([game.master, *order]))
    for position, name in enumerate(order):
        os.utime(game.data / name, (1_300_000_000 + position * 10,) * 2)


def test_two_levels_are_kept_outside_the_build_state_and_a_sort_that_changes_nothing_uses_none(game):
    game.sort(LIST)
    assert game.sort(OTHER_LIST) == game.sort(options={"force": True}) == RESORTED
    shutil.rmtree(game.folder / ".modbuild")
    game.masterlist.unlink()
    assert game.sort(revert="1") == game.sort(revert="1", options={"force": True}) == SORTED
    assert game.sort(revert="2") == FIRST
    assert game.log["order"][1:] == FIRST


def test_a_revert_with_nothing_saved_changes_nothing(game):
    before = game.files()
    assert not game.run(LIST, revert="1").ok
    assert (game.faults(), game.files()) == ([("nothing-saved", 1)], before)
    game.sort()
    assert not game.run(revert="2").ok
    assert game.order() == SORTED


def test_a_revert_ignores_the_rules_and_follows_what_is_installed_and_active_now(game):
    game.sort(LIST, "ADD: Mine.esp\nBEFORE: Ash.esp")
    (game.data / "Elm.esp").unlink()
    game.add("New.esp").active_file.write_bytes(b"New.esp\r\nOak.esp\r\n")
    assert game.sort(revert="1") == ["Own.esp", "Oak.esp", "Mine.esp", "Ash.esp", "New.esp"]
    assert sorted(game.active_file.read_bytes().split()) == [b"New.esp", b"Oak.esp"]


def test_the_order_that_a_revert_replaced_can_be_brought_back(game):
    game.sort(LIST)
    rearrange(game, RESORTED)
    assert game.sort(revert="1") == FIRST
    assert game.sort(revert="undo") == RESORTED


def test_a_trial_run_and_a_dry_run_change_nothing(game):
    before = game.files()
    assert game.run(LIST, options={"dry_run": True}).ok and not game.log_file.exists()
    assert game.run(trial_run=True).ok
    assert game.log["order"][1:] == SORTED
    assert game.files() == before


def test_clean_goes_back_past_every_sort_and_leaves_nothing(game):
    before = game.files()
    for masterlist in (LIST, OTHER_LIST, LIST, OTHER_LIST):
        game.sort(masterlist)
    assert game.clean().ok
    assert game.files() == before and not game.log_file.exists()
    assert game.sort() == RESORTED


def test_clean_leaves_an_order_that_the_user_has_changed_since(game):
    game.sort(LIST)
    rearrange(game, RESORTED)
    assert game.clean().ok
    assert game.order() == RESORTED
    assert game.sort(revert="1") == FIRST


def test_the_committed_example_opens(tmp_path):
    game = Game(tmp_path, "skyrim").add("Ash.esp", "Élm.esp")
    shutil.copy(Path(__file__).parent / "saved-orders-1.json", game.history)
    assert game.sort("", revert="1") == ["Élm.esp", "Ash.esp"]
    assert game.active_file.read_bytes() == b"# mine\r\n\xc9lm.esp\r\nAsh.esp\r\n"


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('{"version": 2}', "newer-format"),
        ('{"version": 1, "saved": [', "damaged-record"),
        ('{"version": 1}', "damaged-record"),
        ("", "damaged-record"),
        ("[" * 100_000, "damaged-record"),
    ],
    ids=["newer", "cut", "keyless", "empty", "deep"],
)
def test_a_record_that_cannot_be_read_is_refused_untouched(game, text, code):
    game.history.write_text(text)
    before = game.files()
    assert not game.run(LIST).ok and game.faults() == [(code, 1)]
    assert not game.run(revert="1").ok and not game.clean().ok
    assert game.files() == before


class Killed(BaseException):
    pass


def cut_short(monkeypatch, game, action, at, fault):
    """Run `action`, failing its change number `at`; after a kill, all later ones too. False if it makes fewer."""
    count = itertools.count()
    fired = []

    def failing(real):
        def change(path, *rest, **named):
            if ".modbuild" not in Path(path).parts and (next(count) == at or (fired and fault is Killed)):
                fired.append(path)
                raise fault(28, "No space left on device", path)
            return real(path, *rest, **named)

        return change

    with monkeypatch.context() as patch:
        for name in ("utime", "replace", "unlink"):
            patch.setattr(os, name, failing(getattr(os, name)))
        try:
            assert action(game).ok != bool(fired)
        except Killed:
            assert fired
    return bool(fired)


ACTIONS = {
    "sort": lambda game: game.run(OTHER_LIST),
    "revert": lambda game: game.run(revert="1"),
    "clean": lambda game: game.clean(),
}


@pytest.mark.parametrize("fault", [Killed, OSError])
@pytest.mark.parametrize("action", ACTIONS)
@pytest.mark.parametrize("name", ["oblivion", "skyrim"])
def test_the_run_after_one_that_was_cut_short_ends_as_an_undisturbed_one(tmp_path, monkeypatch, name, action, fault):
    def start(label):
        game = Game(tmp_path / label, name).add(*FIRST)
        game.sort(LIST)
        return game

    def outcome(game):
        assert ACTIONS[action](game).ok
        return game.files(), game.log_file.exists() and action == "sort" and game.log

    expected = outcome(start("undisturbed"))
    for at in itertools.count():
        game = start(str(at))
        if not cut_short(monkeypatch, game, ACTIONS[action], at, fault):
            break
        assert outcome(game) == expected, at
    assert at >= 4


@pytest.mark.parametrize("name", ["oblivion", "skyrim"])
@pytest.mark.parametrize("then", ["revert", "clean"])
def test_the_earlier_order_comes_back_straight_after_a_kill(tmp_path, monkeypatch, name, then):
    for at in itertools.count(1):
        game = Game(tmp_path / str(at), name).add(*FIRST)
        before = game.files()
        if not cut_short(monkeypatch, game, lambda game: game.run(LIST), at, Killed):
            break
        assert ACTIONS[then](game).ok
        assert {path: file for path, file in game.files().items() if not path.endswith(HISTORY)} == before, at
    assert at >= 4


def test_a_failed_sort_leaves_the_earlier_order_to_play_with(game, monkeypatch):
    assert cut_short(monkeypatch, game, lambda game: game.run(LIST), 2, OSError)
    assert game.order() == FIRST
    assert json.loads(game.history.read_bytes())["unfinished"]
