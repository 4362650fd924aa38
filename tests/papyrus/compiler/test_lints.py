"""Code that compiles, but is probably wrong. The line that is warned of starts with `>`."""

import pytest

from tests.papyrus.compiler.harness import in_function

FLAGGED = [
    ("unused-comparison", ">Health == 1", ""),
    ("unused-local", ">Int n = 1", ""),
    ("unused-local", ">Int n | n = 2", ""),
    ("unused-variable", "", ">Int forgotten"),
    ("unreachable", "Return | >Wave() | Wave()", ""),
    ("unreachable", "If Health | Return | Else | Return | EndIf | >Wave()", ""),
    ("missing-return", "", ">Int Function Count() | If Health | Return 1 | EndIf | EndFunction"),
    ("missing-return", "", ">Int Function Count() | While Health | Return 1 | EndWhile | EndFunction"),
    ("missing-return", "", "Form Function Pick() | >Return | EndFunction"),
    ("unknown-state", '>GotoState("Xyzzy")', ""),
    ("unknown-state", '>Self.GotoState("Aslep") | Log.Text(GetState())', ""),
    ("hides-parent", ">Int Health = 1 | Log.Number(Health)", ""),
    ("hides-parent", "", ">Int Property Health Auto"),
    ("hidden-parameter", "", "Int Property Gold Auto | >Function Pay(Int gold) | Log.Number(gold) | EndFunction"),
    ("int-overflow", ">Health = 3000000000", ""),
]
QUIET = [
    ('GotoState("") | GotoState("asleep") | GotoState("Busy")', "State Busy | EndState"),
    ('GotoState("Ready") | Log.Text(GetState())', ""),
    ("", "Int stage Conditional"),
    ("", "Int Function Placeholder() | EndFunction"),
    ("", "Int Function Spin() | While True | Return 1 | EndWhile | EndFunction"),
    ("", "Int Function Pick() | If Health | Return 1 | Else | Return 2 | EndIf | EndFunction"),
    ("", "Function Fragment_0(Form akSpeakerRef) | Actor akSpeaker = akSpeakerRef as Actor | EndFunction"),
    ("Health = -2147483648 | Health = 0xFFFFFFFF", ""),
]


@pytest.mark.parametrize(("code", "statements", "declarations"), FLAGGED)
def test_doubtful_code_compiles_with_a_warning(papyrus, code, statements, declarations):
    lines = in_function(statements, declarations).split("\n")
    [blamed] = [number for number, line in enumerate(lines, 1) if line.startswith(">")]
    result = papyrus.compile("\n".join(line.removeprefix(">") for line in lines))
    assert result.pex is not None
    assert [(found.line, found.severity, found.code) for found in result.diagnostics] == [(blamed, "warning", code)]


@pytest.mark.parametrize(("statements", "declarations"), QUIET)
def test_common_idioms_are_left_alone(papyrus, statements, declarations):
    assert papyrus.compile(in_function(statements, declarations)).diagnostics == []
