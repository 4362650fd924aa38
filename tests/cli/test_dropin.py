"""Command lines as editors and scripts already type them."""

import re
import sys

import pytest

from modbuild.cli import dropin
from modbuild.cli.main import main
from tests.papyrus.project.mods import SOURCE, mod  # noqa: F401

PACKAGE = '<Packages><Package RootDir="."><Include>*.pex</Include></Package></Packages>'


@pytest.fixture
def call(mod, monkeypatch, capsys):  # noqa: F811
    """Runs a command line in the mod's folder. Gives its status, the files that it made, and what it printed."""
    mod.scripts("Source/Extra", "Mop")
    mod.scripts("Base", "Form")
    mod.write({"Source/Till.psc": "ScriptName Till Extends Form"})
    mod.project("<Imports><Import>Base</Import></Imports>", SOURCE, PACKAGE, Package="true")
    monkeypatch.chdir(mod.root)

    def call(line):
        monkeypatch.setattr(sys, "argv", line.split())
        before = set(mod.root.rglob("*.*"))
        with pytest.raises(SystemExit) as ended:
            {"modbuild": main, "modbuild-pyro": dropin.pyro, "modbuild-papyrus": dropin.papyrus}[sys.argv[0]]()
        made = mod.relative(set(mod.root.rglob("*.*")) - before)
        return ended.value.code, sorted(name for name in made if ".modbuild" not in name), capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("line", "made"),
    [
        ("modbuild --input-path Mod.ppj --game-path Base", "dist/Mod.bsa out/Mop.pex out/Till.pex"),
        ("modbuild build Mod.ppj --output-path o --package-path p -g tesv", "o/Mop.pex o/Till.pex p/Mod.bsa"),
        ("modbuild-pyro -i Mod.ppj --archive-path p", "out/Mop.pex out/Till.pex p/Mod.bsa"),
        (
            "modbuild-pyro -i=Mod.ppj --no-bsarch --no-anonymize --ignore-errors --no-incremental-build --no-parallel"
            " --worker-limit 2 --no-implicit-imports --compiler-path x --compiler-config-path x --bsarch-path x"
            " --flags-path TESV_Papyrus_Flags.flg --game-type SSE --registry-path x --temp-path x --log-level debug"
            " --zip-compression store --zip-output-path x --access-token x --force-overwrite --remote-temp-path x",
            "out/Mop.pex out/Till.pex",
        ),
        ("modbuild Source/Till.psc -f=TESV_Papyrus_Flags.flg -i=Source;Base -o=o -op", "o/Till.pex"),
        ("modbuild build till -import=Source;Base; -output=o -keepasm", "o/Till.pas o/Till.pex"),
        ("modbuild Source -all -i=Base -o=o", "o/Mop.pex o/Till.pex"),
        ("modbuild-papyrus Source -a -norecurse -I=Base -o=o -q -ignorecwd -threadlimit=1", "o/Till.pex"),
        ("modbuild-papyrus Source/Extra/Mop.psc", "Mop.pex"),
        ("modbuild-papyrus Mod.ppj -o=o -r -final", "dist/Mod.bsa o/Mop.pex o/Till.pex"),
        ("modbuild-papyrus Source -all -i=Base -noasm", ""),
        ("modbuild-pyro -iMod.ppj --no-bsarch", "out/Mop.pex out/Till.pex"),
        ("modbuild . -o=o --no-package", "o/Mop.pex o/Till.pex"),
    ],
)
def test_what_a_line_builds(call, line, made):
    assert call(line)[:2] == (0, made.split())


def test_compiling_one_script_leaves_the_one_before(call, mod):  # noqa: F811
    call("modbuild Source/Till.psc -i=Base -o=o")
    call("modbuild Source -all -i=Base -o=o")
    call("modbuild Source/Extra/Mop.psc -i=Base -o=o")
    assert sorted(path.name for path in (mod.root / "o").iterdir()) == ["Mop.pex", "Till.pex"]


@pytest.mark.parametrize("line", ["modbuild-papyrus Source -all -i=Base -o=out", "modbuild-papyrus Mod.ppj"])
def test_checking_with_noasm_counts_the_scripts_and_keeps_their_outputs(call, mod, line):  # noqa: F811
    made = call(line)[1]
    assert call(line + " -noasm")[2].out.endswith("2 succeeded, 0 failed.\n")
    mod.edit("Source/Till.psc", "Form", "Gone")
    assert call(line + " -noasm")[2].out.endswith("1 succeeded, 1 failed.\n")
    assert "out/Till.pex" in made
    assert all((mod.root / name).exists() for name in made)


def test_a_namespaced_script_by_name(call, mod):  # noqa: F811
    mod.scripts("User", "ScriptObject", "Inn:Tap")
    assert call("modbuild Inn:Tap -f=Institute_Papyrus_Flags.flg -i=User -o=o")[:2] == (0, ["o/Inn/Tap.pex"])


def test_editors_find_the_lines_that_they_look_for(call, mod):  # noqa: F811
    status, _, printed = call("modbuild-papyrus Source -all -o=o -f=TESV_Papyrus_Flags.flg")
    assert (status, printed.out.splitlines()[-1]) == (1, "Batch compile of 2 files finished. 1 succeeded, 1 failed.")
    assert re.match(r"^(.*)\((\d+),(\d+)\):(.*)", printed.err).groups()[:2] == (str(mod.root / "Source/Till.psc"), "1")
    assert call("modbuild-papyrus Source -all -o=o -i=Base")[2].out.endswith("2 succeeded, 0 failed.\n")


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("modbuild -i Mod.ppj", 1, "modbuild-pyro"),
        ("modbuild-papyrus Gone -i=Source", 1, "cannot find the script 'Gone'"),
        ("modbuild-papyrus Source", 1, "-all"),
        ("modbuild-papyrus Till -o out", 2, "-o=DIR"),
        ("modbuild --map Source=", 2, "FROM=DIR"),
        ("modbuild-papyrus Till Mop", 2, "exactly one"),
    ],
)
def test_a_wrong_call(call, line, status, said):
    ended, made, printed = call(line)
    assert (ended, made) == (status, [])
    assert said in printed.err


def test_pyros_other_modes(call):
    status, made, printed = call("modbuild-pyro -i Mod.ppj --resolve-project")
    assert (status, made, "game: sse" in printed.out) == (0, [], True)
    assert "--game-path" in call("modbuild-pyro --help")[2].out
    call("modbuild Mod.ppj")
    assert '.source "Till.psc"' in call("modbuild-pyro -i out/Till.pex")[2].out
    assert call("modbuild-pyro --create-project -g sse")[:2] == (0, ["dodo.py"])
