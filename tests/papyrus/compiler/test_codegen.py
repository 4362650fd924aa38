"""The instructions that the official compiler is known to emit. Temporaries are all shown as `t`."""

import re

import pytest

from modbuild.papyrus.pex import opcodes
from modbuild.papyrus.pex.literals import spell
from tests.papyrus.compiler.harness import function_of, in_function

MEMBERS = "Int x | Int a | Float f | Bool p | Bool q | String s | Actor o | Form any | Int[] list"

EVERY_GAME = [
    ("x = a + 1", "IAdd t a 1 | Assign x t"),
    ("f = 2", "Cast t 2 | Assign f t"),
    ("o = None", "Cast t None | Assign o t"),
    ("any = o", "Cast t o | Assign any t"),
    ("x = a as Int", "Cast t a | Assign x t"),
    ('s = "n=" + a', 'Cast t a | StrCat t "n=" t | Assign s t'),
    ("p = x != a", "CompareEQ t x a | Not t t | Assign p t"),
    ("p = f == True", "Cast t f | CompareEQ t t True | Assign p t"),
    ("p = p && q", "Cast t p | JumpF t 2 | Cast t q | Assign p t"),
    ("p = p || q", "Cast t p | JumpT t 2 | Cast t q | Assign p t"),
    ("p = !o", "Not t o | Assign p t"),
    ("x = a + a * 2 - 1", "IMultiply t a 2 | IAdd t a t | ISubtract t t 1 | Assign x t"),
    ("x = 0x80000000", "Assign x -2147483648"),
    ("o.Health = 1", "Assign t 1 | PropSet Health o t"),
    ("Health = Limbs", "PropGet Limbs self t | Assign ::Health_var t"),
    ("list[a + 1] = x", "Assign t x | IAdd t a 1 | ArraySetElement list t t"),
    (
        "(any as Actor).Health += a / 2",
        "Cast t any | PropGet Health t t | IDivide t a 2 | IAdd t t t | Assign t t | Cast t any | PropSet Health t t",
    ),
    ("x += Log.Number(1)", "CallStatic Log Number t 1 | IAdd t x t | Assign x t"),
    ("x = list.Find(a)", "ArrayFindElement list t a 0 | Assign x t"),
    ("x = list.RFind(a)", "ArrayRFindElement list t a -1 | Assign x t"),
    ("list = new Int[3]", "ArrayCreate t 3 | Assign list t"),
    ("o.Give(any)", "CallMethod Give o t any 1 False"),
    ("Give(silent = !p, item = any, count = a + 1)", "IAdd t a 1 | Not t p | CallMethod Give self t any t t"),
    ("Parent.Wave()", "CallParent Wave void"),
    ("Return", "Return None"),
    ("Return Wave()", "CallMethod Wave self void | Return void"),
    ("If o | Return | EndIf", "JumpF o 3 | Return None | Jump 1"),
    (
        "If p | x = 1 | ElseIf q | x = 2 | Else | x = 3 | EndIf",
        "JumpF p 3 | Assign x 1 | Jump 5 | JumpF q 3 | Assign x 2 | Jump 2 | Assign x 3",
    ),
    ("While x < 3 | x = a | EndWhile", "CompareLT t x 3 | JumpF t 3 | Assign x a | Jump -3"),
    (
        "If p | Int N = 1 | EndIf | Int N = 2",
        "JumpF p 3 | Assign ::mangled_n_0 1 | Jump 1 | Assign N 2",
    ),
]
SKYRIM = [
    ("x = -1", "Assign x -1"),
    ("Int n", ""),
    ("Log.Mix(a, x + 1)", "IAdd t x 1 | Cast t a | CallStatic Log Mix void t t"),
]
FALLOUT_4 = [
    ("x = -1", "INegate t 1 | Assign x t"),
    ("Int n | String word", 'Assign n 0 | Assign word ""'),
    ("Actor other", "Cast t None | Assign other t"),
    ("Log.Mix(a, x + 1)", "Cast t a | IAdd t x 1 | CallStatic Log Mix void t t"),
    ("p = any is Actor", "Is t any Actor | Assign p t"),
    (
        "Shop:Till:Coin c = new Shop:Till:Coin | c.worth = x",
        "StructCreate t | Assign c t | Assign t x | StructSet c worth t",
    ),
    (
        "list.Add(1) | list.Insert(2, 0) | list.Remove(0) | list.RemoveLast() | list.Clear()",
        "ArrayAddElements list 1 1 | ArrayInsertElement list 2 0 | ArrayRemoveElements list 0 1"
        " | ArrayRemoveLastElement list | ArrayClearElements list",
    ),
    (
        'RegisterForCustomEvent(any as Shop:Till, "Opened")',
        'Cast t any | Cast t t | CallMethod RegisterForCustomEvent self void t "shop:till_Opened"',
    ),
    ('RegisterForRemoteEvent(o, "OnHit")', 'Cast t o | CallMethod RegisterForRemoteEvent self void t "OnHit"'),
]
OPTIMIZED = [
    ("x = a + 1", "IAdd x a 1"),
    ("x = -1", "Assign x -1"),
    ("Log.Real(1)", "CallStatic Log Real t 1.0"),
    ("p = o != None", "CompareEQ p o None | Not p p"),
    ("s = None", 'Assign s "None"'),
    ("p = q && x", "Cast p q | JumpF p 2 | Cast p x"),
    ("o.Health = 1", "Assign t 1 | PropSet Health o t"),
    ("If p | EndIf", "JumpF p 2 | Jump 1"),
    ("x = 1 / 0", "IDivide x 1 0"),
    # Here alone we differ: the official optimizer overwrites `p` before it is read.
    ("p = q || p", "Cast t q | JumpT t 2 | Cast t p | Assign p t"),
]


def code_of(script, name="Run"):
    steps = function_of(script, name).code
    text = " | ".join(" ".join([opcodes.NAMES[step.opcode], *map(spell, step.operands)]) for step in steps)
    return re.sub("(?i)::nonevar", "void", re.sub(r"::temp\d+", "t", text))


@pytest.mark.parametrize(
    ("game", "source", "expected"),
    [("sse", *row) for row in EVERY_GAME + SKYRIM]
    + [(game, *row) for game in ("fo4", "starfield") for row in EVERY_GAME + FALLOUT_4],
)
def test_instructions(papyrus, game, source, expected):
    assert code_of(papyrus.script(in_function(source, MEMBERS), game)) == expected


@pytest.mark.parametrize("game", ["sse", "fo4"])
@pytest.mark.parametrize(("source", "expected"), OPTIMIZED)
def test_optimized_instructions(papyrus, game, source, expected):
    assert code_of(papyrus.script(in_function(source, MEMBERS), game, optimize=True)) == expected


TRACE = "CallStatic Log Text t s | CallStatic Debug Trace t t"
AUDIT = "CallStatic Shop:Till Audit void"


@pytest.mark.parametrize(
    ("modes", "expected"),
    [
        ({}, f"{TRACE} | {AUDIT}"),
        ({"release": True}, AUDIT),
        ({"final": True}, TRACE),
        ({"release": True, "final": True}, ""),
    ],
)
def test_release_and_final_drop_calls_with_their_arguments(papyrus, modes, expected):
    text = in_function("Debug.Trace(Log.Text(s)) | Shop:Till.Audit()", MEMBERS)
    assert code_of(papyrus.script(text, "fo4", **modes)) == expected


def test_a_debug_only_function_is_emitted_and_keeps_its_own_calls(papyrus):
    text = in_function("Say()", MEMBERS + " | Function Say() DebugOnly | Debug.Trace(Log.Text(s)) | EndFunction")
    script = papyrus.script(text, "fo4", release=True)
    assert (code_of(script), code_of(script, "Say")) == ("", TRACE)


def test_a_dropped_call_gives_the_default_of_its_type(papyrus):
    script = papyrus.script(in_function("p = Debug.Trace(s)", MEMBERS), "fo4", release=True)
    assert code_of(script) == "Assign p False"


def test_a_parameter_named_for_a_property_means_the_property(papyrus):
    text = in_function("", "Int[] Property Coins Auto | Function Pay(Int coins) | Log.Number(coins[0]) | EndFunction")
    assert code_of(papyrus.script(text, "starfield"), "Pay").startswith("ArrayGetElement t ::Coins_var 0")


def test_guards_are_let_go_on_every_way_out(papyrus):
    text = """\
        ScriptName Test
        Guard Gate
        Guard Door
        Function Run()
            LockGuard Gate, Door
                Return
            EndLockGuard
            TryLockGuard Gate
            EndTryLockGuard
        EndFunction
        """
    script = papyrus.script(text, "starfield")
    assert script.guards == ["Gate", "Door"]
    assert code_of(script) == (
        "LockGuards Gate Door | UnlockGuards Gate Door | Return None | UnlockGuards Gate Door"
        " | TryLockGuards t Gate | JumpF t 3 | UnlockGuards Gate | Jump 1"
    )
    assert [step.line for step in function_of(script).code[:4]] == [5, 6, 6, 7]


def test_each_part_of_a_continued_statement_takes_its_own_line(papyrus):
    text = "ScriptName Test\nFunction Run(Int a)\nIf a > 1 \\\n&& a < 5\nReturn\nEndIf\nEndFunction"
    lines = {opcodes.NAMES[step.opcode]: step.line for step in function_of(papyrus.script(text)).code}
    assert lines == {"CompareGT": 3, "CompareLT": 4, "Cast": 4, "JumpF": 3, "Return": 5, "Jump": 5}


def test_properties_and_their_variables(papyrus):
    text = """\
        ScriptName Test Conditional
        {About
        it.}
        Int Property Gold = 5 Auto Conditional Hidden Const Mandatory
        Group Odds Collapsed
            Float Property Ratio = 3 AutoReadOnly
        EndGroup
        """
    script = papyrus.script(text, "fo4")
    gold, ratio = script.properties
    [variable] = script.variables
    assert (script.parent, script.flags, script.doc) == ("ScriptObject", 0b10, "About\nit.")
    assert (variable.name, variable.value.integer, variable.flags, variable.is_const) == ("::Gold_var", 5, 0b10, True)
    assert (gold.access, gold.flags, gold.variable) == (7, 0b100001, "::Gold_var")
    assert (ratio.access, [opcodes.NAMES[step.opcode] for step in ratio.getter.code]) == (1, ["Cast", "Return"])
    assert [(g.name, g.flags, g.properties) for g in script.groups] == [("Odds", 0b11000, ["Ratio"]), ("", 0, ["Gold"])]


@pytest.mark.parametrize(
    ("game", "header", "supplied"),
    [
        ("sse", "", {"GetState", "GotoState", "onBeginState", "onEndState"}),
        ("sse", "extends Form", {"GetState", "GotoState"}),
        ("fo4", "", set()),
    ],
)
def test_skyrim_supplies_the_state_functions(papyrus, game, header, supplied):
    [state] = papyrus.script(f"ScriptName Test {header}", game).states
    assert {function.name for function in state.functions} == supplied


def test_handlers_of_other_scripts_events_are_named_for_the_sender(papyrus):
    text = """\
        ScriptName Test
        Event Actor.OnHit(Actor sender, Form attacker)
        EndEvent
        Event Shop:Till.Opened(Shop:Till sender, Var[] arguments)
        EndEvent
        """
    names = [function.name for function in papyrus.script(text, "fo4").states[0].functions]
    assert names == ["::remote_Actor_OnHit", "::remote_Shop:Till_Opened"]
