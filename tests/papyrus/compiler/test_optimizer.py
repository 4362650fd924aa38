"""`Optimize` must not change what a script does."""

import os
import random

import pytest

from tests.papyrus.compiler.harness import function_of
from tests.papyrus.compiler.machine import Machine
from tests.papyrus.compiler.programs import Program

PROGRAMS = int(os.environ.get("MODBUILD_FUZZ") or 80)


def behaviour(script):
    machine = Machine(script)
    results = [machine.call("Run", *arguments) for arguments in [(0, 0.0, False), (3, -1.5, True)]]
    return repr((results, machine.variables, machine.calls))  # as text, so that NaN equals itself


@pytest.mark.parametrize("game", ["sse", "fo4"])
def test_optimized_programs_give_the_same_results_and_calls(papyrus, game):
    saved = 0
    for seed in range(PROGRAMS):
        text = Program(random.Random(f"{game} {seed}")).text
        plain, optimized = papyrus.script(text, game), papyrus.script(text, game, optimize=True)
        assert behaviour(optimized) == behaviour(plain), f"seed {seed}:\n{text}"
        saved += len(function_of(plain).code) - len(function_of(optimized).code)
    assert saved > PROGRAMS


@pytest.mark.parametrize("optimize", [False, True])
def test_the_interpreter_runs_a_program_whose_answer_is_known(papyrus, optimize):
    text = """
        ScriptName Test
        String Function Run(Int a, Int b)
            While b != 0
                Int rest = Log.Number(a % b)
                a = b
                b = rest
            EndWhile
            Return "gcd " + a + ", " + -7 / 2 + ", " + -7 % 2 + ", " + (2147483647 + 1) + ", " + 1 / 4.0
        EndFunction
        """
    machine = Machine(papyrus.script(text, optimize=optimize))
    assert machine.call("Run", 1071, 462) == "gcd 21, -3, -1, -2147483648, 0.250000"
    assert machine.calls == [("Number", 147), ("Number", 21), ("Number", 0)]
