"""The order in which files reach the disk."""

import os
import sys

import pytest

from modbuild.modfile.builder import ModfileBuilder
from tests.modfile.installs import PACKAGE, SCRIPT, STOCK, codes


@pytest.fixture
def history(monkeypatch):
    """Each flush, rename and deletion, with the file's inode or path."""
    events = []
    fsync, replace, unlink = os.fsync, os.replace, os.unlink
    monkeypatch.setattr(os, "fsync", lambda handle: fsync(handle) or events.append(("flush", os.fstat(handle).st_ino)))
    monkeypatch.setattr(os, "replace", lambda old, new: replace(old, new) or events.append(("rename", new)))
    monkeypatch.setattr(os, "unlink", lambda path: unlink(path) or events.append(("delete", path)))
    return events


def is_durable(path, events):
    """Whether the file's bytes were flushed before its rename, and its folder after."""
    at = events.index(("rename", str(path)))
    folder_flushed = sys.platform == "win32" or ("flush", path.parent.stat().st_ino) in events[at:]
    return ("flush", path.stat().st_ino) in events[:at] and folder_flushed


def test_originals_and_the_record_are_durable_before_any_target_is_replaced(game, history):
    game.mod("A", f"Import a.lua; To {PACKAGE}; Replace a.pkg", a_pkg="a mod's")
    game.install()
    first = min(history.index(("rename", str(game.content / name))) for name in (SCRIPT, PACKAGE))
    for name in (SCRIPT, PACKAGE, "modbuild-record.json"):
        assert is_durable(game.content / "Backup" / name, history[:first]), name


def test_a_restored_file_is_durable_before_its_backup_goes(game, history):
    game.mod("A", "Import a.lua")
    game.install()
    history.clear()
    game.clean()
    assert is_durable(
        game.content / SCRIPT, history[: history.index(("delete", str(game.content / "Backup" / SCRIPT)))]
    )


def test_a_file_that_changes_during_the_build_is_not_overwritten(game, monkeypatch):
    game.mod("A", "Import a.lua")
    before_commits = ModfileBuilder.before_commits
    with monkeypatch.context() as patch:
        update = {SCRIPT: "-- version 2"}
        patch.setattr(ModfileBuilder, "before_commits", lambda *given: (before_commits(*given), game.write(update)))
        assert codes(game.build()) == ["changed-meanwhile"]
    game.install()
    game.clean()
    assert game.files() == STOCK | {SCRIPT: b"-- version 2"}
