"""Past a limit the refusal is quick and clear; just inside one, the script compiles."""

import subprocess
import sys

import pytest

from tests.papyrus.compiler.harness import in_function


def numbered(pattern, count, separator=" | "):
    return separator.join(pattern.format(number) for number in range(count))


LIMITS = {
    "parentheses": (99, lambda n: in_function("Health = " + "(" * n + "1" + ")" * n)),
    "nested calls": (99, lambda n: in_function("Health = " + "Log.Number(" * n + "1" + ")" * n)),
    "operators": (1000, lambda n: in_function("Health = 1" + " + 1" * n)),
    "prefixes": (1000, lambda n: in_function("Bool b = " + "!" * n + "True")),
    "conditions": (1000, lambda n: in_function("Bool b = Health" + " && Health" * n)),
    "blocks": (99, lambda n: in_function("If True | " * n + " | ".join(["EndIf"] * n))),
    "parameters": (511, lambda n: in_function("", f"Function F({numbered('Int p{}', n, ', ')}) Native")),
    "global functions": (511, lambda n: in_function("", numbered("Function F{}() Global Native", n))),
    "functions": (2044, lambda n: in_function("", numbered("Function F{}() Native", n))),
    "variables": (1023, lambda n: in_function("", numbered("Int v{}", n))),
    "properties": (1023, lambda n: in_function("", numbered("Int Property P{} = 1 AutoReadOnly", n))),
    "string": (65535, lambda n: in_function(f'Log.Text("{"x" * n}")')),
}


@pytest.mark.parametrize("name", LIMITS)
def test_a_script_at_a_limit_compiles_and_one_past_it_does_not(papyrus, name):
    limit, script = LIMITS[name]
    assert papyrus.compile(script(limit), optimize=True).pex is not None
    refused = papyrus.compile(script(limit + 1))
    assert (refused.pex, refused.diagnostics[0].code) == (None, "limit")


def test_it_gives_up_after_a_hundred_errors(papyrus):
    found = papyrus.compile(in_function(numbered("nope{} = 1", 500))).diagnostics
    assert [error.code for error in found] == ["undefined-name"] * 100 + ["limit"]


def test_a_chain_of_ancestors_has_an_end(workspace):
    workspace.write({f"Base/S{n}.psc": f"ScriptName S{n} extends S{n + 1}" for n in range(150)})
    workspace.write({"Source/Test.psc": "ScriptName Test extends S0", "p.ppj": PROJECT})
    assert [found.code for found in workspace.build().diagnostics] == ["limit"]


PROJECT = """<PapyrusProject Game="sse" Output="Scripts">
<Imports><Import>Base</Import></Imports><Folders><Folder>Source</Folder></Folders></PapyrusProject>"""
HUGE = {
    "TooLarge": "; padding\n" * 500_000,
    "Brackets": "Function Run()\nInt n = " + "(" * 100_000,
    "Blocks": "Function Run()\n" + "If 1\n" * 20_000,
    "Strays": "Function Run()\n" + "`\n" * 50_000,
    "Bodiless": numbered("Int Property P{}\n", 20_000, ""),
    "Misplaced": "State A\n" + "1\n" * 20_000 + "EndState",
    "Cases": "Function Run()\n" + "Run()\n" * 70_000 + "EndFunction",
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set with Linux's resource limits")
def test_huge_scripts_are_refused_under_a_cap_on_memory_and_time(workspace):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))

    workspace.write({f"Source/{name}.psc": f"ScriptName {name}\n{text}" for name, text in HUGE.items()})
    workspace.write({"p.ppj": PROJECT, "Base/Empty.psc": "ScriptName Empty"})
    command = [sys.executable, "-m", "modbuild", "build", "-j1"]
    done = subprocess.run(command, cwd=workspace.root, preexec_fn=cap, capture_output=True, text=True)
    assert done.returncode == 1
    assert "Traceback" not in done.stderr and "MemoryError" not in done.stderr
    assert [name for name in HUGE if f"{name}.psc(" not in done.stderr] == []
