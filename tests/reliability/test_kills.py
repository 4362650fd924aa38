"""Kill the real program at random moments. MODBUILD_KILLS=N sets how often, for each command on each kind."""

import os
import random
import signal
import subprocess
import sys
import time

import pytest

from tests.kinds import LoadOrder, Papyrus
from tests.loadorder.installations import plugin_bytes
from tests.reliability.trials import CASES, Timestamps, Trial

# It prints a line once it is loaded, and another as it first changes a file of the user's. Kills are timed from either.
PROGRAM = """
import os, sys, modbuild.cli.main, modbuild.cli.build, modbuild.engine.runner, modbuild.registry
told = []
def tell(event, arguments):
    if event in ("os.rename", "os.remove") and not told and ".modbuild" + os.sep not in str(arguments[0]):
        told.append(os.write(1, b"\\n"))
sys.addaudithook(tell)
print(flush=True)
modbuild.cli.main.main()
"""


def enlarge(kind):
    if isinstance(kind, Papyrus):
        for number in range(60):
            kind.write(f"Source/S{number}.psc", f"ScriptName S{number} extends Sign\n")
    elif isinstance(kind, Timestamps):
        for number in range(60):
            kind.write(f"Game/Data/P{number}.esp", plugin_bytes("oblivion"))
            os.utime(kind.root / f"Game/Data/P{number}.esp", (1_000_000_000 + number * 60,) * 2)
    elif not isinstance(kind, LoadOrder):
        for number in range(20):
            kind.write(f"Hades/Content/Game/F{number}.sjson", f"{{ Number = {number} }}")
        targets = " ".join(f"Game/F{number}.sjson" for number in range(20))
        kind.write("Hades/Content/Mods/Wide/modfile.txt", f"To {targets}\nSJSON ../Sign/sign.sjson\n")


def start(trial, jobs, lines):
    process = subprocess.Popen(
        [sys.executable, "-c", PROGRAM, *trial.arguments, "-j", str(jobs)],
        env=os.environ | {"MODBUILD_ALWAYS_PARALLEL": "1"},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        start_new_session=True,
    )
    for _ in range(lines):
        process.stdout.readline()
    return process


@pytest.mark.parametrize(("kind", "command"), CASES)
def test_a_kill_at_any_moment_loses_nothing(kind, command, workspace, tmp_path, monkeypatch):
    monkeypatch.chdir(workspace.root)
    trial = Trial(kind, command, workspace.root, tmp_path, enlarge)
    chance = random.Random(f"{kind} {command}")
    spans, kills, midway = {}, 0, 0
    for lines in (1, 2):
        trial.reset()
        process, began = start(trial, 2, lines), time.monotonic()
        process.communicate()
        spans[lines] = time.monotonic() - began
    while kills < int(os.environ.get("MODBUILD_KILLS", "2")):
        trial.reset()
        lines = 1 + kills % 2
        process = start(trial, chance.choice([1, 2]), lines)
        time.sleep(spans[lines] * chance.random() ** lines)  # the changes come soon after the second line
        if process.poll() is not None:
            spans[lines] *= 0.9
        elif chance.random() < 0.5 and hasattr(os, "killpg"):
            os.killpg(process.pid, signal.SIGKILL)
        else:
            process.kill()  # its workers must end by themselves, or the pipe never closes
        process.communicate(timeout=60)
        if process.returncode != 0:
            kills += 1
            midway += trial.files() not in (trial.old, trial.new)
            trial.check(None)
    print(f"\n{kind}, {command}: {kills} kills, {midway} with some files old and some new")
