import os
import shutil
import time

import pytest

from tests.engine.watcher import Watcher
from tests.kinds import Papyrus

posix = pytest.mark.skipif(os.name == "nt", reason="a test cannot send Ctrl-C on Windows")


@pytest.fixture(params=["events", "polling"])
def watch(request, kind):
    with Watcher(kind.root, "--json", *["--poll"] * (request.param == "polling")) as watcher:
        watcher.until(lambda: watcher.results)
        assert watcher.results[0]["ok"] and kind.shows("first"), watcher.text
        yield watcher


@pytest.fixture
def inn(workspace):
    return Papyrus(workspace.root).create()


def test_each_way_that_editors_save(kind, watch):
    path = kind.root / kind.source
    kind.save("inplace")
    watch.until(lambda: kind.shows("inplace"))

    kind.write(f"{kind.source}.tmp~", kind.text("renamedover"))
    os.replace(f"{path}.tmp~", path)
    watch.until(lambda: kind.shows("renamedover"))

    os.rename(path, f"{path}~")
    kind.save("movedaside")
    os.unlink(f"{path}~")
    watch.until(lambda: kind.shows("movedaside"))

    with path.open("w") as file:
        time.sleep(0.1)
        file.write(kind.text("slowly"))
    watch.until(lambda: kind.shows("slowly"))

    for number in range(30):
        kind.save(f"burst{number:02}")
        time.sleep(number % 5 * 0.004)
    watch.until(lambda: kind.shows("burst29"))

    kind.save_elsewhere("elsewhere")
    watch.until(lambda: kind.shows("elsewhere"))


def test_files_and_folders_that_come_go_and_are_renamed(kind, watch, tmp_path):
    added = kind.add("newfile")
    watch.until(lambda: kind.shows("newfile"))
    added.rename(tmp_path / "parked")
    watch.until(lambda: kind.shows("newfile") is False)
    (tmp_path / "parked").rename(added)
    watch.until(lambda: kind.shows("newfile"))
    added.unlink()
    watch.until(lambda: kind.shows("newfile") is False)

    folder = kind.add_folder("newfolder")
    watch.until(lambda: kind.shows("newfolder"))
    folder.rename(tmp_path / "parked")
    watch.until(lambda: kind.shows("newfolder") is False)
    (tmp_path / "parked").rename(folder)
    watch.until(lambda: kind.shows("newfolder"))
    shutil.rmtree(folder)
    watch.until(lambda: kind.shows("newfolder") is False)
    kind.add_folder("madeagain")
    watch.until(lambda: kind.shows("madeagain"))


def test_errors_are_shown_and_the_watch_goes_on(kind, watch):
    for name, broken in ((kind.source, kind.broken_source), (kind.project_file, kind.broken_project)):
        if broken is not None:
            good = (kind.root / name).read_bytes()
            kind.write(name, broken)
            watch.until(lambda: not watch.results[-1]["ok"])
            assert watch.results[-1]["diagnostics"][0]["path"] == str(kind.root / name)
            kind.write(name, good)
            watch.until(lambda: watch.results[-1]["ok"] and kind.shows("first"))
    kind.point_elsewhere("newproject")
    watch.until(lambda: kind.shows("newproject"))


def test_its_own_writes_and_a_touch_start_no_build(kind):
    with Watcher(kind.root, "--json") as watch:
        watch.until(lambda: watch.results)
        for builds, word in enumerate(["second", "third"], 2):
            os.utime(kind.root / kind.source)
            kind.write("unrelated.md", word)
            time.sleep(0.4)
            kind.write("whole", kind.text(word))
            os.replace(kind.root / "whole", kind.root / kind.source)
            watch.until(lambda: kind.shows(word))  # noqa: B023
            time.sleep(0.4)
            assert len(watch.results) == builds, watch.text


SAVE_DURING_BUILD = """
import pathlib, sys
from modbuild.cli.main import main
from modbuild.engine.build import Build
ran, source, waiting = Build.ran, pathlib.Path(sys.argv.pop(1)), pathlib.Path("waiting")
def save_then_go_on(build, work, outcome):
    if waiting.exists() and str(source.absolute()) in outcome.reads:
        waiting.replace(source)
    return ran(build, work, outcome)
Build.ran = save_then_go_on
main()
"""


def test_a_save_during_a_build_is_not_lost(kind):
    kind.write("waiting", kind.text("duringfirst"))
    with Watcher(kind.root, "--json", program=("-c", SAVE_DURING_BUILD, kind.source)) as watch:
        watch.until(lambda: kind.shows("duringfirst"))
        watch.until(lambda: len(watch.results) == 2)
        kind.write("waiting", kind.text("duringlater"))
        kind.save("before")
        watch.until(lambda: kind.shows("duringlater"))


def test_a_flags_file_is_followed(inn):
    inn.write("Inn.flg", "Flag Hidden 0\nFlag Conditional 1\n")
    with Watcher(inn.root, "--json", "-f", "Inn.flg") as watch:
        watch.until(lambda: inn.shows("first"))
        inn.write("Inn.flg", "Flag Hidden 0\n")
        watch.until(lambda: watch.results and "Conditional" in str(watch.results[-1]["diagnostics"]))


def test_a_deleted_output_is_built_again(inn):
    with Watcher(inn.root, "--json") as watch:
        watch.until(lambda: watch.results)
        shutil.rmtree(inn.root / "Scripts")
        watch.until(lambda: len(list(inn.outputs())) == 4)


def test_a_folder_with_no_project_is_watched_until_it_has_one(workspace):
    with Watcher(workspace.root, "--json") as watch:
        watch.until(lambda: watch.results)
        assert watch.results[0]["diagnostics"][0]["code"] == "no-project"
        inn = Papyrus(workspace.root).create()
        watch.until(lambda: inn.shows("first"))


NO_WATCHES_LEFT = """
import errno
from watchdog.observers import Observer
from modbuild.cli.main import main
def refuse(*_, **__):
    raise OSError(errno.ENOSPC, "inotify watch limit reached")
Observer.schedule = refuse
main()
"""


def test_running_out_of_watches_falls_back_to_polling(inn):
    with Watcher(inn.root, "--json", program=("-c", NO_WATCHES_LEFT)) as watch:
        watch.until(lambda: "run out of watches, so files are polled" in watch.text)
        inn.save("polled")
        watch.until(lambda: inn.shows("polled"))


@posix
@pytest.mark.parametrize("busy", [False, True])
def test_ctrl_c_ends_it_and_leaves_no_worker(inn, jobs, busy):
    for number in range(1500 * busy):
        inn.write(f"Source/S{number}.psc", f"ScriptName S{number} extends Till\n")
    with Watcher(inn.root, "--json", "-j", str(jobs)) as watch:
        while not (any(inn.outputs()) if busy else watch.results):
            assert watch.process.poll() is None, watch.text
            time.sleep(0.005)
        assert watch.interrupt() == 0
    watch.process.poll = lambda: None
    watch.until(lambda: not _group_lives(watch.process.pid))
    assert not list(inn.root.rglob("*.modbuild-tmp"))


def _group_lives(group):
    """Not counting a process that has ended, and that nobody has yet waited for."""
    rows = os.popen("ps -A -o pgid=,stat=").read().splitlines()
    return any(row.split()[0] == str(group) and not row.split()[1].startswith("Z") for row in rows)
