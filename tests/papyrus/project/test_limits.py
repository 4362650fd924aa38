"""Past a limit the refusal is quick and clear, under a cap on memory and on processor time."""

import subprocess
import sys

import pytest

from tests.papyrus.project.mods import block, variables

CAPPED = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from modbuild.cli.main import main
main(["show"])
"""
CASES = {
    "size": (lambda: " " * (8 << 20), "8 MB"),
    "elements": (lambda: "<a/>" * 1_000_000, "100000"),
    "nesting": (lambda: "<a>" * 50_000, "not well-formed"),
    "one long variable, often": (lambda: variables(A="a" * 30_000) + block("Import", *["@A"] * 90_000), "in all"),
    "unknown variables": (lambda: block("Import", "@x " * 2_000_000), "many before it"),
    "open comments": (lambda: "<!-- " * 200_000, "never closed"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("case", CASES)
def test_a_limit(mod, case):
    text, said = CASES[case]
    mod.project(text())
    done = subprocess.run([sys.executable, "-c", CAPPED], cwd=mod.root, capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert said in done.stderr
