"""The real `doit` program, on a dodo.py that has our tasks."""

import json
import shutil
import subprocess
import sys

import pytest

from tests.engine.watcher import Watcher
from tests.kinds import KINDS, Papyrus

HEAD = "import pathlib, shutil\nimport modbuild\nDOIT_CONFIG = modbuild.doit_config()\n"
AROUND = """
def task_generate():
    def write():
        word = pathlib.Path("word.txt").read_text()
        pathlib.Path("Source/Made.psc").write_text(f'ScriptName Made\\nString Property Word = "{word}" Auto\\n')
    return {"actions": [write], "file_dep": ["word.txt"], "targets": ["Source/Made.psc"]}

mods = modbuild.doit_tasks(after="generate")

def task_install():
    def copy():
        shutil.copy("Scripts/Made.pex", "installed")
    return {"actions": [copy], "file_dep": ["Scripts/Made.pex"], "targets": ["installed"]}
"""
PLUGIN = """
class Shout(modbuild.ProjectType):
    name = "shout"
    def find(self, folder, disk):
        return [folder] if disk.listing(folder).find("a.say") else []
    def load(self, path, options, disk, extensions):
        steps = [modbuild.Step(n, (f"{path}/{n}.say",), (f"{path}/{n}.loud",)) for n in "ab"]
        return modbuild.Project(path, Shouter(), tuple(steps))

class Shouter(modbuild.Builder):
    def run(self, step, context):
        context.write(step.outputs[0], context.read(step.inputs[0]).upper())

@modbuild.hookimpl
def modbuild_project_types():
    return [Shout()]

mods = modbuild.doit_tasks()
"""


@pytest.fixture
def doit(workspace):
    def run(*arguments, status=0):
        done = subprocess.run(
            [sys.executable, "-m", "doit", *arguments], cwd=workspace.root, capture_output=True, text=True, timeout=120
        )
        assert done.returncode == status and "Traceback" not in done.stderr, done.stdout + done.stderr
        return done.stdout + done.stderr

    return run


@pytest.fixture
def inn(workspace):
    workspace.write({"dodo.py": HEAD + "mods = modbuild.doit_tasks()\n"})
    return Papyrus(workspace.root).create()


def ran(output):
    return {line.split()[1] for line in output.splitlines() if line.startswith(".  ")}


def test_doit_and_modbuild_are_two_doors_to_one_build(kind, workspace, doit):
    assert workspace.cli("init").returncode == 0
    doit()
    assert kind.shows("first") and workspace.build().built == ()
    kind.save("second")
    assert workspace.build().built
    assert ran(doit()) == set()
    doit("forget")
    assert workspace.build().up_to_date == 0
    doit("clean")
    assert not kind.shows("second")


def test_several_workers(inn, doit, jobs):
    assert len(ran(doit("-n", str(jobs)))) == 4 == len(list(inn.outputs()))


@pytest.mark.parametrize("word", ["mods:Inn/Till.pex", "Scripts/Till.pex", "mods:*/T*"])
def test_one_step_by_its_name_its_output_or_a_pattern(inn, doit, word):
    assert ran(doit(word)) == {"mods:Inn/Till.pex"}
    assert [path.name for path in inn.outputs()] == ["Till.pex"]


def test_an_unknown_task_is_refused(inn, doit):
    assert "mods:Inn/Nothing.pex" in doit("mods:Inn/Nothing.pex", status=3)


def test_list_and_info_show_each_script_and_why_it_is_stale(inn, workspace, doit):
    workspace.build()
    workspace.edit("Source/Till.psc", "coins = 1", "coins = 7")
    statuses = dict(line.split()[1::-1] for line in doit("list", "--all", "--status").splitlines())
    assert statuses == {
        **dict.fromkeys(["mods", "mods:Inn", "mods:Inn/Barkeep.pex", "mods:Inn/Till.pex"], "R"),
        **dict.fromkeys(["mods:Inn/InnQuest.pex", "mods:Inn/Sign.pex"], "U"),
    }
    info = doit("info", "mods:Inn/Barkeep.pex", status=1)
    assert "the default of `coins` in Till.Charge changed" in info
    assert str(inn.root / "Source/Till.psc") in info and str(inn.root / "Scripts/Barkeep.pex") in info
    workspace.build()
    assert {line[0] for line in doit("list", "--all", "--status").splitlines()} == {"U"}


def test_one_step_can_be_forgotten_or_cleaned(inn, workspace, doit):
    workspace.build()
    doit("forget", "mods:Inn/Till.pex")
    doit("clean", "--dry-run")
    doit("clean", "mods:Inn/Sign.pex")
    assert len(list(inn.outputs())) == 3
    assert ran(doit()) == {"mods:Inn/Till.pex", "mods:Inn/Sign.pex"}


def test_an_error_is_printed_as_modbuild_prints_it(inn, doit):
    inn.write(inn.source, "ScriptName Sign extends Nothing\n")
    assert f"{inn.root / inn.source}(1,25): error: " in doit(status=1)
    assert len(list(inn.outputs())) == 3


def test_the_users_tasks_come_before_and_after(inn, workspace, doit):
    workspace.write({"dodo.py": HEAD + AROUND, "word.txt": "alpha"})
    doit()
    assert b"alpha" in (inn.root / "installed").read_bytes()
    assert ran(doit()) == set()
    workspace.write({"word.txt": "beta"})
    assert ran(doit("install")) == {"generate", "mods:Inn/Made.pex", "install"}
    assert b"beta" in (inn.root / "installed").read_bytes()


def test_a_task_after_ours_does_not_run_if_ours_fail(inn, workspace, doit):
    workspace.write({"dodo.py": HEAD + AROUND, "word.txt": '"\n'})
    assert "install" not in ran(doit("--continue", status=2))


def test_a_plugin_can_live_in_the_dodo_file(workspace, doit, jobs):
    workspace.write({"dodo.py": HEAD + PLUGIN, "a.say": "one", "b.say": "two"})
    doit("-n", str(jobs))
    assert (workspace.root / "b.loud").read_text() == "TWO"
    workspace.edit("dodo.py", ".upper()", ".title()")
    doit()
    assert (workspace.root / "b.loud").read_text() == "Two"


def test_a_dodo_file_without_our_tasks_gets_stock_doit(workspace, doit):
    workspace.write({"dodo.py": "def task_hello():\n    return {'actions': ['echo hello > said']}\n"})
    assert ran(doit("-n", "2", "-P", "thread")) == {"hello"}
    assert not (workspace.root / ".modbuild").exists()


def test_doit_watch(kind, workspace):
    workspace.cli("init")
    with Watcher(kind.root, program=("-m", "doit")) as watch:
        watch.until(lambda: "Watching" in watch.text)
        kind.save("second")
        watch.until(lambda: watch.text.count("Watching") >= 2 and kind.shows("second"))
        shutil.rmtree(workspace.root / ".modbuild", ignore_errors=True)
        kind.save("third")
        watch.until(lambda: kind.shows("third"))


def test_doit_watch_follows_the_users_tasks_too(inn, workspace):
    workspace.write({"dodo.py": HEAD + AROUND, "word.txt": "alpha"})
    with Watcher(inn.root, program=("-m", "doit")) as watch:
        watch.until(lambda: "Watching" in watch.text)
        workspace.write({"word.txt": "beta"})
        watch.until(lambda: b"beta" in (inn.root / "installed").read_bytes())


def test_one_workspace_builds_every_kind_as_one_graph(workspace, doit):
    kinds = [kind(workspace.root / name).create() for name, kind in KINDS.items()]
    entries = "".join(f'[[project]]\npath = "{name}"\n' for name in KINDS)
    workspace.write({"modbuild.toml": entries, "dodo.py": HEAD + "mods = modbuild.doit_tasks()\n"})
    doit()
    assert all(kind.shows("first") for kind in kinds)
    shown = json.loads(workspace.cli("show", "--json").stdout)["projects"]
    assert [project["type"] for project in shown] == list(KINDS)
