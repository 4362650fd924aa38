"""Compiled files and their listings."""

import shutil
import subprocess
import sys

import pytest

from modbuild.diagnostics import BuildError
from modbuild.papyrus.pex.reader import read_pex
from modbuild.papyrus.pex.writer import write_pex

# Each sample, one of its scripts, and how its game's files start: magic number, version and game.
GAMES = {
    "skyrim": ("Till", "fa57c0de 0302 0001"),
    "fallout4": ("Harbour/Boat", "dec057fa 0309 0200"),
    "starfield": ("Dock/Hangar", "dec057fa 030c 0400"),
}


def copy_sample(workspace, samples, name):
    ignored = shutil.ignore_patterns("Scripts", ".modbuild")
    shutil.copytree(samples / name, workspace.root, dirs_exist_ok=True, ignore=ignored)
    return workspace.root / "Scripts" / f"{GAMES[name][0]}.pex"


@pytest.fixture(params=GAMES)
def compiled(request, workspace, samples):
    path = copy_sample(workspace, samples, request.param)
    assert workspace.build(asm="keep").ok
    assert path.read_bytes().startswith(bytes.fromhex(GAMES[request.param][1]))
    return path


def test_what_is_read_is_written_back_the_same(compiled):
    assert write_pex(read_pex(compiled.read_bytes(), "a.pex")) == compiled.read_bytes()


def test_no_clock_user_machine_or_folder_is_in_a_file(compiled):
    file = read_pex(compiled.read_bytes(), "a.pex")
    assert (file.compile_time, file.source_time, file.user, file.machine) == (0, 0, "", "")
    assert file.source == file.objects[0].name.replace(":", "\\") + ".psc"


def test_an_independent_reader_accepts_the_file(compiled, shared):
    dump = subprocess.check_output([sys.executable, shared / "tools/pexdiff.py", "dump", compiled], text=True)
    for state in read_pex(compiled.read_bytes(), "a.pex").objects[0].states:
        assert all(f"function {function.name} " in dump for function in state.functions)


def test_disasm_prints_the_listing_that_keep_writes(workspace, compiled):
    listing = workspace.cli("disasm", compiled).stdout
    assert listing == compiled.with_suffix(".pas").read_text()
    assert "CallMethod" in listing and ";@line" in listing and "label0:" in listing


def test_a_file_that_is_cut_anywhere_is_refused(compiled):
    data = compiled.read_bytes()
    for size in range(0, len(data), 7):
        with pytest.raises(BuildError):
            read_pex(data[:size], "a.pex")


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"ScriptName Till", "not a compiled Papyrus script"),
        (bytes.fromhex("fa57c0de 0302 0001 00"), "ends too soon"),
        (bytes.fromhex("dec057fa 0400 0900"), "version 4.0, game 9"),
        (None, "Till.pex"),
    ],
)
def test_disasm_of_a_bad_file_gets_a_message(workspace, data, said):
    if data is not None:
        workspace.write({"Till.pex": data})
    done = workspace.cli("disasm", "Till.pex")
    assert (done.returncode, done.stdout) == (1, "")
    assert said in done.stderr and "Traceback" not in done.stderr


def test_each_asm_mode_leaves_only_its_own_files(workspace, samples):
    folder = copy_sample(workspace, samples, "skyrim").parent
    for mode, left in [("keep", {".pex", ".pas"}), ("only", {".pas"}), ("discard", {".pex"})]:
        assert workspace.build(asm=mode).ok
        assert {path.suffix for path in folder.glob("Till.*")} == left


def test_asm_none_checks_and_writes_nothing(workspace, samples):
    folder = copy_sample(workspace, samples, "skyrim").parent
    assert workspace.build(asm="none").ok
    workspace.edit("Source/Till.psc", "Return True", "Return Nope")
    assert not workspace.build(asm="none").ok
    assert not list(folder.glob("*"))
