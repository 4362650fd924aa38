"""Past each stated limit, the refusal is clear and needs little memory or time."""

import json
import subprocess
import sys

import pytest

from modbuild.loadorder import installation, patterns

CAPPED = """
import resource, runpy
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
runpy.run_module("modbuild", run_name="__main__")
"""
SLOW = "(a|aa)+\\d+\\.esp"
LONG_NAME = "a" * 80 + ".esp"


def sort_under_caps(game):
    pytest.importorskip("resource", reason="needs limits on a process's memory and time")
    call = ["sort", "--json", "--game-dir", game.folder, "--app-data", game.local, "--log", game.log_file]
    call += ["--masterlist", game.masterlist, "--userlist", game.userlist]
    done = subprocess.run([sys.executable, "-c", CAPPED, *call], capture_output=True, cwd=game.root)
    said = json.loads(done.stdout)["diagnostics"]
    return done.returncode, [(each["code"], each["line"]) for each in said if each["severity"] != "note"]


@pytest.mark.parametrize(
    ("file", "piece", "count", "fault"),
    [
        ("masterlist", "x", 64 * 1024 * 1024 + 1, ("too-large", 1)),
        ("masterlist", "\n", 60_000_000, ("too-large", 500_001)),
        ("masterlist", "x", 20_001, ("too-large", 1)),
        ("masterlist", "BEGINGROUP: G\n", 100_000, ("too-deep", 101)),
        ("userlist", "FOR: Oak.esp\n", 20_001, ("too-large", 20_001)),
        ("active_file", "Oak.esp\n", 100_001, ("too-large", 100_001)),
    ],
)
def test_a_file_past_a_limit_is_refused(game, file, piece, count, fault):
    game.masterlist.touch()
    game.userlist.touch()
    getattr(game, file).write_bytes(piece.encode() * count)
    assert sort_under_caps(game) == (1, [fault])
    getattr(game, file).unlink()


def test_lines_that_are_costly_to_read_and_patterns_that_are_costly_to_match(game):
    lines = [
        f"REGEX: {SLOW}",
        "REGEX: ((a{999}){999}){999}",
        "REGEX: " + "(" * 450 + "b" + ")" * 450,
        "REGEX: " + "a?" * 5000,
        "REGEX: " + "[" * 19_000,
        "IF VAR(x) && " * 1500,
        "IF VAR(x)" + " " * 19_000 + "x",
        "IF VAR(x" + "r(" * 9000 + ") SET: y",
        "/**/" * 4900,
        'GLOBAL SAY: "http:' + " " * 19_000 + "x",
        "Oak.esp",
    ]
    game.masterlist.write_text("\n".join(lines * 2))
    game.userlist.touch()
    game.add(LONG_NAME, description="1" * 30_000 + " x").add("Oak.esp", description="version" + " " * 30_000)
    assert sort_under_caps(game) == (0, [("masterlist-faults", 1)])
    assert game.order() == ["Oak.esp", LONG_NAME]


def test_many_slow_patterns_stop_the_sort(game, monkeypatch):
    monkeypatch.setattr(patterns, "PATTERN_SECONDS", 0.02)
    monkeypatch.setattr(patterns, "TOTAL_SECONDS", 0.1)
    assert not game.add(LONG_NAME).run(f"REGEX: {SLOW}\n" * 1000).ok
    assert {code for code, _ in game.faults()} == {"too-slow", "bad-pattern"}


def test_too_many_plugins(game, monkeypatch):
    monkeypatch.delenv("MODBUILD_ALWAYS_PARALLEL", raising=False)  # a spawned worker would have the real limit
    monkeypatch.setattr(installation, "MAX_PLUGINS", 3)
    assert game.add("Oak.esp", "Ash.esp").run("").ok
    assert not game.add("Elm.esp").run().ok
    assert game.faults() == [("too-large", 1)]
