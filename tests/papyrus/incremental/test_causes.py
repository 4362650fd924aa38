"""The causes that `modbuild explain` gives."""

import pytest

from modbuild.papyrus.changes import describe_change
from modbuild.papyrus.compiler.interface import summarise
from modbuild.papyrus.library import UNUSABLE

BOAT = """ScriptName Boat extends Form
Import Sea
Struct Crate
    Int weight
EndStruct
CustomEvent Landed
Guard Helm
Int Property Speed Auto
Int Function Row(Int strokes = 1) RequiresGuard(Helm)
EndFunction
"""


def interface(text):
    return summarise(text.encode(), "starfield")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("= 1", "= 2", "the default of `strokes` in Boat.Row changed"),
        ("Int strokes", "Float strokes", "the type of `strokes` in Boat.Row changed from Int to Float"),
        ("strokes", "pulls", "the parameters of Boat.Row changed"),
        ("Int Function", "Function", "the return type of Boat.Row changed from Int to nothing"),
        ("Row", "Pull", "the function Boat.Row was removed; the function Boat.Pull was added"),
        ("(Helm)", "(Helm) DebugOnly", "Boat.Row became DebugOnly"),
        ("(Helm)", "(Oar)", "the guards of Boat.Row changed"),
        ("extends Form", "extends Actor", "Boat now extends Actor"),
        ("Import Sea", "", "the imports of Boat changed"),
        ("Int weight", "Float weight", "the type of Boat.Crate.weight changed from Int to Float"),
        ("CustomEvent Landed", "", "the custom event Boat.Landed was removed"),
        ("Speed Auto", "Speed = 1 AutoReadOnly", "Boat.Speed became AutoReadOnly; Boat.Speed is no longer Auto"),
        ("Speed", "SPEED", "the spelling of a declaration in Boat changed"),
    ],
)
def test_a_change_of_interface_is_put_into_words(old, new, cause):
    assert describe_change("boat", interface(BOAT), interface(BOAT.replace(old, new)), "starfield") == cause


def test_a_script_that_comes_goes_or_breaks():
    boat = interface(BOAT)
    assert describe_change("boat", "", boat, "starfield") == "a script called Boat appeared"
    assert describe_change("boat", boat, "", "starfield") == "the script Boat is gone"
    assert "mistake in its declarations" in describe_change("boat", boat, UNUSABLE, "starfield")


def test_explain_gives_the_cause_before_and_after_the_build(harbour):
    harbour.edit("Source/Harbour/Boat.psc", "strokes = 1", "strokes = 3")
    cause = "the default of `strokes` in Harbour:Boat.Row changed"
    assert cause in harbour.workspace.cli("explain", "Pilot.pex").stdout
    harbour.rebuilt()
    assert cause in harbour.workspace.cli("explain", "Pilot.pex").stdout
