"""Fail each file operation of a command in turn. MODBUILD_FAULTS=N tries so many of each sort, or `all`."""

import os
import random

import pytest

from tests.reliability.sabotage import Sabotage
from tests.reliability.trials import CASES, Trial, modbuild, succeed


@pytest.mark.parametrize("fault", ["once", "full", "denied", "kill"])
@pytest.mark.parametrize(("kind", "command"), CASES)
def test_a_fault_at_any_operation_loses_nothing(kind, command, fault, workspace, tmp_path, monkeypatch):
    if fault == "kill" and not hasattr(os, "fork"):
        pytest.skip("this system has no fork; test_kills.py needs none")
    monkeypatch.chdir(workspace.root)
    monkeypatch.delenv("MODBUILD_ALWAYS_PARALLEL", raising=False)
    trial = Trial(kind, command, workspace.root, tmp_path)
    trial.reset()
    with Sabotage(trial.root).applied() as counted:
        succeed(*trial.arguments)
    monkeypatch.setattr("os.fsync", lambda _: None)
    places = [at for at in range(len(counted.operations)) if counted.applies(fault, at)]
    wanted = os.environ.get("MODBUILD_FAULTS", "5")
    if wanted != "all":
        places = sorted(random.Random(f"{kind} {command} {fault}").sample(places, min(len(places), int(wanted))))
    failures = []
    for at in places:
        trial.reset()
        sabotage = Sabotage(trial.root, fault, at)
        try:
            status, said = (_killed if fault == "kill" else _run)(trial, sabotage)
            assert status in (None, 0) or (status == 1 and ": error: " in said)
            # A script that fails has no output, as in a clean build.
            trial.check(status, may_lack=lambda name: fault != "kill" and name.endswith(".pex"))
        except AssertionError as failure:
            failures.append(f"{at} {counted.operations[at]}: {str(failure).splitlines()[0]}")
    print(f"\n{kind}, {command}, {fault}: {len(places)} faults")
    assert not failures, "\n".join(failures).replace(str(trial.root), "")


def _run(trial, sabotage):
    with sabotage.applied():
        return modbuild(*trial.arguments)


def _killed(trial, sabotage):
    if (child := os.fork()) == 0:
        try:
            _run(trial, sabotage)
        finally:
            os._exit(0)
    os.waitpid(child, 0)
    return None, ""
