"""Build state that is damaged, lost or held by another run."""

import os
import random
import shutil
import sqlite3
import subprocess
import sys

import pytest

from modbuild.engine.lock import locked


def garbage(path):
    path.write_bytes(random.Random(1).randbytes(5000))


def truncated(path):
    path.write_bytes(path.read_bytes()[:5000])


def flipped(path):
    database = sqlite3.connect(path)
    with database:
        database.execute("UPDATE log SET changes = CAST(replace(CAST(changes AS TEXT), 'a', 'b') AS BLOB)")
    database.close()


def newer(path):
    database = sqlite3.connect(path)
    database.execute("PRAGMA user_version = 99")
    database.close()


@pytest.mark.parametrize("damage", [garbage, truncated, flipped, newer])
def test_damaged_state_is_rebuilt_with_a_notice(kind, workspace, damage):
    workspace.build()
    (state,) = kind.root.rglob(".modbuild/*.sqlite")
    damage(state)
    garbage(state.with_suffix(".lock"))
    kind.save("second")
    result = workspace.build()
    assert result.ok and kind.shows("second")
    assert [said.severity for said in result.diagnostics if said.code == "state-damaged"] == ["note"]
    again = workspace.build()
    assert again.built == () and "state-damaged" not in [said.code for said in again.diagnostics]


def test_a_build_goes_on_where_no_state_can_be_kept(kind, workspace):
    workspace.build()
    (folder,) = kind.root.rglob(".modbuild")
    shutil.rmtree(folder)
    folder.write_text("a file is in the way")
    kind.save("second")
    result = workspace.build()
    assert result.ok and kind.shows("second")
    assert "state-unsaved" in [said.code for said in result.diagnostics]


def test_a_second_run_says_who_holds_the_project_and_waits(kind, workspace):
    workspace.build()
    kind.save("second")
    (lock,) = kind.root.rglob(".modbuild/*.lock")
    with locked(str(lock), print):
        command = [sys.executable, "-m", "modbuild"]
        second = subprocess.Popen(command, cwd=kind.root, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
        assert f"waiting for another modbuild (process {os.getpid()})" in second.stderr.readline()
        assert not kind.shows("second")
    second.communicate(timeout=60)
    assert second.returncode == 0 and kind.shows("second")


def test_runs_that_start_together_do_the_work_once(kind):
    command = [sys.executable, "-m", "modbuild", "--json"]
    runs = [subprocess.Popen(command, cwd=kind.root, stdout=subprocess.PIPE, text=True) for _ in range(3)]
    results = [run.communicate(timeout=60)[0] for run in runs]
    assert all('"ok": true' in result for result in results)
    assert sum('"built": []' in result for result in results) == 2


KILLED_LATE = """
import os
from modbuild.cli.main import main
from modbuild.engine import build
build._SECONDS_BETWEEN_COMMITS = 0
ran = build.Build.ran
build.Build.ran = lambda self, work, outcome: os._exit(9) if self._finished == 2 else ran(self, work, outcome)
main(["-j", "1"])
"""


def test_work_that_was_finished_before_a_kill_is_kept(workspace, samples):
    shutil.copytree(
        samples / "skyrim", workspace.root, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".*", "*.pex")
    )
    assert subprocess.run([sys.executable, "-c", KILLED_LATE], cwd=workspace.root).returncode == 9
    result = workspace.build()
    assert (len(result.built), result.up_to_date) == (1, 2)
