import os
import subprocess
import sys

import pytest

from modbuild.cli.main import COMMANDS


def test_with_no_command_it_builds(inn, cli):
    assert cli()[:2] == (0, "Done: 4 built.\n")
    assert cli("Inn.ppj")[:2] == cli("-j", "1")[:2] == (0, "Done: 4 up to date.\n")


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(cli, command):
    done = cli(command, "--help")
    assert done.status == 0 and done.out.startswith(f"Usage: modbuild {command}")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["--frobnicate"], "No such option"),
        (["biuld"], "Did you mean 'build'?"),
        (["-j", "many"], "not a valid integer"),
        (["--game", "tetris"], "The games are skyrim"),
    ],
)
def test_a_wrong_call_exits_with_2(inn, cli, arguments, words):
    done = cli(*arguments)
    assert (done.status, done.out) == (2, "") and words in done.err


def test_a_wrong_input_exits_with_1_and_one_line_that_editors_match(inn, cli):
    inn.write(inn.source, "ScriptName Sign extends Nothing\n")
    done = cli()
    assert done.status == 1
    (line,) = done.err.splitlines()
    assert line.startswith(f"{inn.root / inn.source}(1,25): error: ")


@pytest.mark.parametrize("path", [".", "missing.ppj", "notes.md"])
def test_no_project_is_an_error_with_a_way_out(workspace, cli, path):
    workspace.write({"notes.md": ""})
    done = cli("build", path, "--json")
    (said,) = done.json["diagnostics"]
    assert (done.status, said["code"]) == (1, "no-project") and said["hint"]


def test_a_hidden_second_extension_is_named(workspace, cli):
    workspace.write({"Inn.ppj.txt": ""})
    assert "'Inn.ppj.txt' has a second extension" in cli().err
    assert "'Inn.ppj.txt' has a second extension" in cli("inn.ppj").err
    assert "'Inn.ppj.txt' has a second extension" in cli("Inn.ppj.txt").err


def test_check_and_show_write_nothing(kind, cli):
    before = set(kind.root.rglob("*"))
    for command in (["check"], ["show"], ["--dry-run"], ["--diff"], ["explain"], ["graph"], ["clean", "--dry-run"]):
        assert cli(*command).status == 0
    assert set(kind.root.rglob("*")) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows has no pty")
def test_a_terminal_gets_the_line_a_caret_a_hint_and_a_bar(inn):
    import pty

    inn.write(inn.source, "ScriptName Sign extends Qeust\n")
    ours, theirs = pty.openpty()
    eager = "from modbuild.cli import main, progress; progress._SECONDS_BEFORE_SHOWING = 0; main.main()"
    environment = os.environ | {"NO_COLOR": "1", "TERM": "xterm"}
    subprocess.run([sys.executable, "-c", eager], cwd=inn.root, stderr=theirs, env=environment)
    os.write(theirs, b"END\n")
    screen = ""
    while "END" not in screen:
        screen += os.read(ours, 65536).decode(errors="replace").replace("\r", "")
    os.close(ours), os.close(theirs)
    assert f"\n  ScriptName Sign extends Qeust\n  {' ' * 24}^\n" in screen
    assert "hint: " in screen and "'Quest'" in screen and "1/4" in screen


@pytest.mark.skipif(os.name == "nt", reason="the pipe is closed as POSIX closes it")
def test_a_reader_that_stops_listening_causes_no_traceback(inn):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([sys.executable, "-m", "modbuild"], cwd=inn.root, stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert done.stderr == b"" and inn.shows("first")


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "powershell"])
def test_each_shell_gets_a_completion_script(cli, shell):
    assert "_MODBUILD_COMPLETE" in cli("completion", shell).out


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("ex", ["explain"]), ("build --keep", ["--keep-going"]), ("watch --game had", ["hades", "hades2"])],
)
def test_completion_offers_commands_options_and_games(workspace, monkeypatch, typed, offered):
    monkeypatch.setenv("_MODBUILD_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"modbuild {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert workspace.cli().stdout.split() == [f"plain,{word}" for word in offered]


def test_builds_to_other_folders_stand_side_by_side_until_a_clean(inn, cli):
    def folders():
        return {path.parent.name for path in inn.root.rglob("*.pex")}

    for options in ([], ["-o", "Debug"], ["-o", "Release", "--optimize"]):
        cli(*options)
    assert folders() == {"Scripts", "Debug", "Release"} and cli("--json").json["built"] == []
    cli("clean", "-o", "Debug")
    assert folders() == {"Scripts", "Release"}
    cli("clean")
    assert folders() == set()
