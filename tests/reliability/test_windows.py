"""What Windows does differently, as far as any system can show it."""

import errno
import os
import stat
import subprocess
import sys

import pytest

from modbuild.files import disk
from tests.kinds import KINDS, Papyrus


def outputs_of(kind):
    return {path: path.read_bytes() for path in kind.outputs()}


def test_every_kind_builds_under_spawn(kind, workspace, monkeypatch):
    monkeypatch.setenv("MODBUILD_START_METHOD", "spawn")
    monkeypatch.setenv("MODBUILD_ALWAYS_PARALLEL", "1")
    assert workspace.build(jobs=2).ok and kind.shows("first")


@pytest.mark.parametrize("encoding", ["cp437", "cp1252", "ascii"])
def test_a_console_that_lacks_the_letters_of_a_path(workspace, encoding):
    inn = Papyrus(workspace.root / "Мои моды é 模组").create()
    inn.write(inn.source, "ScriptName Sign extends Дверь\n")
    for command in (["build"], ["build", "--json"], ["show"], ["explain"], ["graph"], ["clean", "--dry-run"]):
        done = subprocess.run(
            [sys.executable, "-m", "modbuild", *command],
            cwd=workspace.root,
            env=os.environ | {"PYTHONIOENCODING": encoding},
            capture_output=True,
        )
        assert b"Traceback" not in done.stderr and done.returncode == (command[0] == "build")
        assert done.stdout and (command != ["build"] or rb"\u041c\u043e\u0438" in done.stderr)


@pytest.mark.parametrize("name", KINDS)
def test_a_long_path_with_spaces_accents_and_other_scripts(workspace, name):
    folder = workspace.root.joinpath("Mes mods à moi", "模组 [1] & 100%", *["a folder with a long name"] * 12)
    kind = KINDS[name](folder).create()
    assert len(str(folder)) > 260
    assert workspace.build(folder).ok and kind.shows("first")
    assert workspace.clean(folder).ok and not kind.shows("first")


def test_a_file_that_the_game_holds_open_is_reported_and_left_whole(kind, workspace, monkeypatch):
    workspace.build()
    before = outputs_of(kind)
    kind.save("second")

    def refusing(real):
        def change(*paths):
            if paths[-1] in map(str, before):
                raise PermissionError(errno.EACCES, "The file is being used by another process", paths[0])
            return real(*paths)

        return change

    with monkeypatch.context() as windows:
        windows.setattr("os.replace", refusing(os.replace))
        windows.setattr("os.unlink", refusing(os.unlink))
        result = workspace.build(jobs=1)
    errors = [said for said in result.diagnostics if said.severity == "error"]
    assert errors and all(said.path in map(str, before) and "Close the game" in said.hint for said in errors)
    assert outputs_of(kind) == before and not list(kind.root.rglob("*.modbuild-tmp"))
    assert workspace.build().ok and kind.shows("second")


def test_read_only_targets_are_replaced_and_cleaned(kind, workspace, monkeypatch):
    def as_windows(real):
        def change(*paths):
            if os.path.isfile(paths[-1]) and not os.stat(paths[-1]).st_mode & stat.S_IWRITE:
                raise PermissionError(errno.EACCES, "Access is denied", paths[0])
            return real(*paths)

        return change

    monkeypatch.setattr("os.replace", as_windows(os.replace))
    monkeypatch.setattr("os.unlink", as_windows(os.unlink))
    workspace.build()
    for step in (workspace.build, workspace.clean):
        for path in kind.outputs():
            path.chmod(stat.S_IREAD)
        kind.save("second")
        assert step(jobs=1).ok
        assert bool(kind.shows("second")) == (step == workspace.build)


def test_two_saves_within_one_tick_of_a_fat_disk(kind, workspace, monkeypatch):
    """FAT counts in two seconds, and Windows gives the time of creation where others give that of the last change."""

    def coarse(real):
        def status(*arguments, **options):
            found = real(*arguments, **options)
            times = {"st_mtime_ns": found.st_mtime_ns // 2_000_000_000 * 2_000_000_000, "st_ctime_ns": 0}
            return os.stat_result((found.st_mode, 0, *found[2:]), times | {"st_mtime": times["st_mtime_ns"] / 1e9})

        return status

    monkeypatch.setattr(disk.os, "stat", coarse(os.stat))
    monkeypatch.setattr(disk.os, "fstat", coarse(os.fstat))
    for word in ("aaaaa", "bbbbb", "ccccc", "ddddd"):
        kind.save(word)
        assert workspace.build(jobs=1).ok and kind.shows(word)


@pytest.mark.parametrize("name", ["Con", "nul", "COM1"])
def test_an_output_with_a_reserved_name_is_refused(workspace, name):
    if os.name == "nt":
        pytest.skip("the source cannot be made here")
    inn = Papyrus(workspace.root).create()
    inn.write(f"Source/{name}.psc", f"ScriptName {name}\n")
    (said,) = workspace.build().diagnostics
    assert (said.severity, said.path) == ("error", str(inn.root / f"Source/{name}.psc")) and "Windows" in said.message
    assert len(list(inn.outputs())) == 4


@pytest.mark.skipif(os.name == "nt", reason="there the drive is real")
def test_a_drive_letter_never_becomes_a_folder(workspace):
    inn = Papyrus(workspace.root).create()
    workspace.edit("Inn.ppj", 'Output="Scripts"', r'Output="C:\Mods\Inn\Scripts"')
    assert not workspace.build().ok
    assert workspace.cli("-o", r"D:\Scripts").returncode != 0
    assert not list(inn.root.rglob("*:*"))
