import json
import sys
import zipfile

import pytest

from modbuild.papyrus.project.document import Written
from modbuild.papyrus.project.events import cmd_sign, shell_line
from modbuild.papyrus.project.ppj import Command
from tests.papyrus.project.mods import SOURCE, faults, posix_only, told, variables

ORDER = "PreImport PostImport PreBuild PreCompile PostCompile PreAnonymize PostAnonymize"
ORDER += " PrePackage PostPackage PreZip PostZip PostBuild"
ARCHIVES = (
    '<Packages><Package RootDir="."><Include>*.pex</Include></Package></Packages>'
    '<ZipFiles><ZipFile RootDir="."><Include>*.bsa</Include></ZipFile></ZipFiles>'
)
LOG = """import os, sys
made = sum(map(os.path.exists, ["out/Till.pex", "dist/Mod.bsa", "dist/Mod.zip"]))
print(*sys.argv[1:], made, sep="|", file=open("log", "a"))
print("logged")
"""
PYTHON = f'"{sys.executable}" -S'


def event(name, *commands, use=None):
    attribute = f' UseInBuild="{use}"' if use else ""
    return f"<{name}Event{attribute}>" + "".join(f"<Command>{c}</Command>" for c in commands) + f"</{name}Event>"


def logging(name, use=None):
    return event(name, f"{PYTHON} log.py {name}", use=use)


@pytest.fixture
def log(mod):
    mod.write({"log.py": LOG, "log": ""})
    return lambda: (mod.root / "log").read_text().splitlines()


def test_all_twelve_run_in_order_around_their_stages(mod, log):
    events = [logging(name, "true") for name in reversed(ORDER.split())]
    mod.project(SOURCE, ARCHIVES, *events, Anonymize="true", Package="true", Zip="true")
    assert mod.build().ok
    assert log() == [f"{name}|{made}" for name, made in zip(ORDER.split(), "000011112233", strict=True)]


def test_only_build_and_import_events_are_on_by_default_and_they_run_every_time(mod, log):
    mod.project(SOURCE, *map(logging, ORDER.split()), logging("PreBuild", "false"), logging("PreZip", "true"))
    assert mod.built() == ["out/Till.pex"]
    assert mod.built() == []
    assert [line[:-2] for line in log()] == ["PreImport", "PostImport", "PreBuild", "PostBuild"] * 2


def test_a_script_that_an_event_makes_is_built(mod):
    mod.write({"make.py": "import os; os.makedirs('Made'); open('Made/Mop.psc', 'w').write('ScriptName Mop')"})
    mod.project("<Folders><Folder>Made</Folder></Folders>", event("PreBuild", f"{PYTHON} make.py"))
    assert mod.built() == ["out/Mop.pex"]


def test_a_file_that_an_event_makes_is_packed_in_the_same_build(mod):
    mod.write({"make.py": "import sys; open('Docs/' + sys.argv[1], 'w')", "Docs/a.txt": ""})
    zips = '<ZipFiles><ZipFile RootDir="Docs"><Include>*.txt</Include></ZipFile></ZipFiles>'
    mod.project(SOURCE, zips, event("PreZip", f"{PYTHON} make.py @Name", use="true"), Zip="true")
    for name in ("b.txt", "c.txt"):
        mod.built(var={"Name": name})
        with zipfile.ZipFile(mod.root / "dist/Mod.zip") as archive:
            assert name in archive.namelist()


@pytest.mark.parametrize(("name", "compiles"), [("PreBuild", False), ("PostCompile", True)])
def test_a_failing_command_fails_the_build_and_stops_what_follows(mod, log, name, compiles):
    mod.project(SOURCE, event(name, "exit 3", f"{PYTHON} log.py next", use="true"), logging("PostBuild"))
    result = mod.build()
    assert (faults(result), log(), (mod.root / "out").exists()) == ([("event-failed", 3)], [], compiles)
    assert "status 3" in told(result)


def test_post_build_does_not_follow_a_failed_script(mod, log):
    mod.write({"Source/Mop.psc": "ScriptName Mop Extends Gone"})
    mod.project(SOURCE, logging("PostBuild"))
    assert not mod.build().ok
    assert log() == []


@pytest.mark.parametrize("words", ["build --no-events", "show", "check", "build --dry-run", "clean", "doctor"])
def test_these_run_no_command(mod, log, words):
    mod.project(SOURCE, logging("PreImport"), logging("PreBuild"), logging("PostBuild"))
    assert (mod.cli(*words.split()).returncode, log()) == (0, [])


def test_a_command_is_printed_before_it_runs_and_stdout_stays_json(mod, log):
    mod.project(SOURCE, logging("PreBuild"), logging("PostBuild"))
    done = mod.cli("--json")
    assert json.loads(done.stdout)["ok"]
    assert [line.split()[-1] for line in done.stderr.splitlines()] == ["PreBuild", "logged", "PostBuild", "logged"]


@pytest.mark.parametrize("quote", ['"', pytest.param("'", marks=posix_only)])
def test_a_variables_value_stays_text(mod, log, quote):
    command = f"{PYTHON} log.py {quote}@Name{quote} @Short"
    mod.project(variables(Name="Tom &amp; Jerry's (2); `x`", Short="R&amp;D"), SOURCE, event("PreBuild", command))
    assert mod.build().ok
    assert log() == ["Tom & Jerry's (2); `x`|R&D|0"]


def test_on_windows_a_value_outside_quotes_is_escaped_for_cmd():
    pieces = (("echo ", False), ("R&D", True), (' "', False), ("R&D", True), ('"', False))
    assert shell_line(Command(Written(""), pieces), windows=True) == 'echo R^&D "R&D"'


@posix_only
def test_a_command_for_cmd_names_the_way_out_and_none_of_its_event_runs(mod, log):
    mod.project(SOURCE, event("PostBuild", f"{PYTHON} log.py first", "del /q old.txt"))
    result = mod.build()
    assert (faults(result), log()) == ([("windows-command", 3)], [])
    assert "--no-events" in result.diagnostics[-1].message
    assert mod.build(events=False).ok


@pytest.mark.parametrize(
    ("line", "is_cmd"),
    [
        ("xcopy a b", True),
        ("Build\\after.bat", True),
        ('if exist "a" echo b', True),
        ("echo %USERNAME%", True),
        ('cp a "D:\\Mods"', True),
        ("mkdir dist\\old", True),
        ("cp -r a b && echo 'del is a word'", False),
        ("printf 'a\\nb' > c", False),
        ("date +%Y%m%d", False),
        ("python delete.py", False),
    ],
)
def test_telling_cmd_from_sh(line, is_cmd):
    assert bool(cmd_sign(line)) == is_cmd
