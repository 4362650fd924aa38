"""The driver for Bethesda's compiler, against a stand-in that prints what the real one is reported to print."""

import json
import os

import pytest

from modbuild.papyrus.flags import parse_flags, standard_flags
from modbuild.papyrus.pex.reader import read_pex
from tests.papyrus.project.mods import SOURCE, block, faults, mod, told  # noqa: F401

STAND_IN = r"""
import json, os, struct, sys, time
words = sys.argv[2:] if sys.argv[1].endswith(".exe") else sys.argv[1:]
def here(path): return path[2:].replace("\\", "/") if path.startswith("Z:") else path
given = dict(word.split("=", 1) for word in words if "=" in word)
print(json.dumps([words, open(here(given["-f"])).read()]), file=open(LOG, "a"))
source = next(filter(os.path.isfile, (os.path.join(here(i), here(words[0])) for i in given["-i"].split(";"))))
text, name = open(source).read(), words[0] if words[0] == here(words[0]) != source else os.path.basename(source)
print("Starting 1 compile threads for 1 files...")
if "WRONG" in text:
    print(words[0] + "(2,4): variable gold is undefined", file=sys.stderr)
    print("<unknown>(0,-1): unable to locate script Gone", file=sys.stderr)
    print("Batch compile of 1 files finished. 0 succeeded, 1 failed.")
    sys.exit(255)
if "IDLE" not in text:
    def counted(text): return struct.pack(">H", len(text)) + text.encode()
    now = struct.pack(">Q", time.time_ns())
    pex = b"\xfa\x57\xc0\xde\3\2\0\1" + now + counted(source) + counted("someone") + counted("their-pc")
    pex += b"\0\1" + counted(text) + b"\1" + now + bytes(6)
    path = os.path.join(here(given["-o"]), name[:-4] + ".pex")
    os.makedirs(os.path.dirname(path), exist_ok=True)
    open(path, "wb").write(pex[:30] if "SHORT" in text else pex)
"""


class Official:
    def __init__(self, mod):  # noqa: F811
        self.mod = mod
        self.options = {"compiler": "official", "compiler_path": self.install("bin/compiler")}
        mod.project(SOURCE)

    def install(self, name):
        return self.mod.program(name, f"LOG = {str(self.mod.root / 'calls')!r}" + STAND_IN)

    def built(self, **options):
        return self.mod.built(**self.options | options)

    def build(self, **options):
        return self.mod.build(**self.options | options)

    def last_call(self):
        return json.loads((self.mod.root / "calls").read_text().splitlines()[-1])


@pytest.fixture
def official(mod):  # noqa: F811
    return Official(mod)


def test_builds_stay_incremental(official):
    write, edit = official.mod.write, official.mod.edit
    write({"Source/Till.psc": "ScriptName Till\nInt Function Take(Int coins = 1)\n  Return 5\nEndFunction\n"})
    write({"Source/Keep.psc": "ScriptName Keep\nFunction Sell(Till box)\n  box.Take()\nEndFunction\n"})
    official.mod.scripts("Source", "Mop")
    assert len(official.built()) == 3
    assert official.built() == []
    edit("Source/Till.psc", "5", "6")
    assert official.built() == ["out/Till.pex"]
    edit("Source/Till.psc", "= 1", "= 7")
    assert official.built() == ["out/Keep.pex", "out/Till.pex"]
    edit("bin/compiler", "import json", "import  json")
    assert len(official.built()) == 3


@pytest.mark.parametrize(
    ("game", "switches"),
    [("fo4", ["-op", "-release", "-final"]), ("starfield", ["-op", "-release", "-final", "-threadlimit=1"])],
)
def test_the_command_line_of_the_later_games(official, game, switches):
    official.mod.scripts("User", "ScriptObject", "Inn:Mop")
    official.mod.project(block("Import", "User", "Source"), block("Script", "Inn:Mop"), Game=game)
    assert official.built(optimize=True, release=True, final=True) == ["out/Inn/Mop.pex"]
    words, flags = official.last_call()
    root = official.mod.root
    assert (words[0], words[2], words[4:]) == ("Inn/Mop.psc", f"-i={root / 'User'};{root / 'Source'}", switches)
    assert parse_flags(flags.encode(), "flags") == standard_flags(game)


def test_skyrims_gets_a_whole_path_and_no_option_that_it_lacks(official):
    official.built(release=True, final=True)
    words, _ = official.last_call()
    assert (words[0], len(words)) == (str(official.mod.root / "Source/Till.psc"), 4)


def test_the_output_names_no_time_user_machine_or_folder(official):
    official.built()
    first = (official.mod.root / "out/Till.pex").read_bytes()
    pex = read_pex(first, "Till.pex")
    assert (pex.compile_time, pex.source, pex.user, pex.machine) == (0, "Till.psc", "", "")
    official.built(force=True)
    assert (official.mod.root / "out/Till.pex").read_bytes() == first


def test_its_messages_become_ours(official):
    official.mod.write({"Source/Till.psc": "ScriptName Till ; WRONG"})
    source = official.mod.root / "Source/Till.psc"
    assert sorted(map(str, official.build().diagnostics)) == [
        f"{source}(1,1): error: unable to locate script Gone",
        f"{source}(2,4): error: variable gold is undefined",
    ]


@pytest.mark.parametrize(("word", "said"), [("IDLE", "status 0 and compiled nothing"), ("SHORT", "cut short")])
def test_status_0_is_not_believed_even_if_an_old_output_is_there(official, word, said):
    official.built()
    official.mod.write({"Source/Till.psc": f"ScriptName Till ; {word}"})
    for _ in range(2):
        result = official.build()
        assert faults(result) == [("compiler-failed", 1)]
        assert said in told(result)


@pytest.mark.parametrize("launcher", ["wine", "mono"])
def test_off_windows_the_games_own_is_started_through_wine_or_mono(official, monkeypatch, launcher):
    root = official.mod.root
    official.mod.write({"Game/papyrus compiler/PapyrusCompiler.exe": "a placeholder"})
    options = {"compiler_path": None, "game_dir": root / "Game"}
    monkeypatch.setenv("PATH", str(root / "bin"))
    assert "neither Wine nor Mono" in told(official.build(**options))
    official.install(f"bin/{launcher}")
    assert official.built(**options) == ["out/Till.pex"]
    source = str(root / "Source/Till.psc")
    assert official.last_call()[0][0] == ("Z:" + source.replace(os.sep, "\\") if launcher == "wine" else source)
    official.mod.write({"Source/Till.psc": "ScriptName Till ; WRONG"})
    assert {said.path for said in official.build(**options).diagnostics} == {source}


def test_a_missing_compiler_is_said_once(official):
    official.mod.scripts("Source", "Mop")
    result = official.build(compiler_path=None)
    assert faults(result) == [("missing-compiler", 1)]
    assert "--compiler-path" in told(result)
