"""Against a stand-in that takes Caprica's options and prints its kinds of message."""

import json
import os
import sys
from importlib.metadata import entry_points
from pathlib import Path

import modbuild_caprica
import pytest

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in is started through its first line")

STAND_IN = r"""
import json, os, sys
words = sys.argv[1:]
def value(option): return words[words.index(option) + 1]
log = os.path.join(os.path.dirname(sys.argv[0]), "calls")
print(json.dumps([words, open(value("--flags")).read(), os.getcwd()]), file=open(log, "a"))
print("Importing files...")
for source in words[: words.index("--game")]:
    text = open(source).read()
    for line in text.splitlines():
        if line.startswith(";print "):
            print(line[7:], file=sys.stderr)
    if ": Error" in text or "Fatal" in text:
        sys.exit(255)
    if ";idle" not in text:
        path = os.path.join(value("--output"), text.split()[1].replace(":", "/") + ".pex")
        os.makedirs(os.path.dirname(path), exist_ok=True)
        open(path, "w").write("compiled " + text)
"""
PROJECT = '<PapyrusProject Game="sse" Output="out"><Folders><Folder>Source</Folder></Folders></PapyrusProject>'


class Inn:
    def __init__(self, workspace):
        self.workspace = workspace
        if not entry_points(group="modbuild", name="caprica"):
            workspace.plugins.append(modbuild_caprica)
        workspace.write(
            {
                "Inn.ppj": PROJECT,
                "Source/Till.psc": "ScriptName Till\nInt Function Take(Int coins = 1)\n  Return 5\nEndFunction\n",
                "Source/Keep.psc": "ScriptName Keep\nFunction Sell(Till box)\n  box.Take()\nEndFunction\n",
                "Source/Mop.psc": "ScriptName Mop\n",
                "bin/Caprica": f"#!{sys.executable} -IS{STAND_IN}",
            }
        )
        (workspace.root / "bin/Caprica").chmod(0o755)

    def build(self, **options):
        return self.workspace.build(compiler="caprica", **options)

    def built(self, **options):
        result = self.build(**options)
        assert result.ok, result.diagnostics
        return sorted(Path(path).stem for path in result.built)

    def said(self, *lines):
        self.workspace.write({"Source/Mop.psc": "ScriptName Mop\n" + "".join(f";print {line}\n" for line in lines)})
        found = self.build().diagnostics
        return [(Path(d.path).name, d.line, d.column, d.severity, d.code, d.message) for d in found]

    def last_call(self):
        return json.loads((self.workspace.root / "bin/calls").read_text().splitlines()[-1])


@pytest.fixture
def inn(workspace, monkeypatch):
    monkeypatch.setenv("PATH", str(workspace.root / "bin"))
    monkeypatch.setenv("HOME", str(workspace.root))
    return Inn(workspace)


def test_only_what_an_edit_can_affect_is_compiled(inn):
    assert inn.built() == ["Keep", "Mop", "Till"]
    assert (inn.workspace.root / "out/Mop.pex").read_text() == "compiled ScriptName Mop\n"
    assert inn.built() == []
    inn.workspace.edit("Source/Till.psc", "5", "6")
    assert inn.built() == ["Till"]
    inn.workspace.edit("Source/Till.psc", "= 1", "= 7")
    assert inn.built() == ["Keep", "Till"]


def test_a_new_caprica_or_new_settings_for_it_rebuild_everything(inn):
    inn.built()
    inn.workspace.edit("bin/Caprica", "import json", "import  json")
    assert len(inn.built()) == 3
    inn.workspace.write({"bin/caprica.cfg": "strict=true"})
    assert len(inn.built()) == 3


def test_a_script_in_capricas_own_dialect_follows_every_source(inn):
    inn.workspace.write({"Source/Mop.psc": "ScriptName Mop\nFunction Wipe()\n  ForEach\nEndFunction\n"})
    inn.built()
    inn.workspace.edit("Source/Till.psc", "5", "6")
    assert inn.built() == ["Mop", "Till"]


def test_the_command_line_under_spawn(inn, monkeypatch):
    monkeypatch.setenv("MODBUILD_START_METHOD", "spawn")
    monkeypatch.setenv("MODBUILD_ALWAYS_PARALLEL", "1")
    inn.workspace.write({"Source/Inn/Tap.psc": "ScriptName Inn:Tap\n"})
    inn.built(game="fo4", release=True, jobs=2)
    assert (inn.workspace.root / "out/Inn/Tap.pex").read_text() == "compiled ScriptName Inn:Tap\n"
    words, flags, folder = inn.last_call()
    assert words[2:4] == ["--game", "fallout4"]
    assert words[-3:] == ["--import", str(inn.workspace.root / "Source"), "--release"]
    assert "Mandatory" in flags
    assert not folder.startswith(str(inn.workspace.root))


def test_errors_become_ours(inn):
    assert sorted(
        inn.said(
            "Mop.psc (3, 5:9): Error: Unresolved identifier 'gold'!",
            "Till.psc (2, 1:4): Fatal Error: Syntax error!",
            "Compilation of 'Mop.psc' failed; 0 warnings and 1 errors were encountered.",
        )
    ) == [
        ("Mop.psc", 3, 5, "error", "caprica", "Unresolved identifier 'gold'!"),
        ("Till.psc", 2, 1, "error", "caprica", "Syntax error!"),
    ]
    assert not (inn.workspace.root / "out/Mop.pex").exists()


def test_a_warning_keeps_its_number_and_is_repeated(inn):
    for _ in range(2):
        said = inn.said("Mop.psc (2, 1:2): Warning W4004: Unused.")
        assert said == [("Mop.psc", 2, 1, "warning", "caprica-w4004", "Unused.")]


def test_a_failure_with_no_place_is_quoted(inn):
    assert "Fatal Error: out of luck" in inn.said("Fatal Error: out of luck")[0][-1]


def test_status_0_with_no_output_is_a_failure(inn):
    inn.workspace.write({"Source/Mop.psc": "ScriptName Mop\n;idle"})
    assert [said.code for said in inn.build().diagnostics] == ["compiler-failed"]


@pytest.mark.parametrize(("path", "code"), [("gone", "missing-compiler"), ("Inn.ppj", "compiler-failed")])
def test_a_wrong_program(inn, path, code):
    (said,) = inn.build(compiler_path=inn.workspace.root / path).diagnostics
    assert (said.code, "--compiler-path" in said.hint) == (code, True)
