"""Slips that newcomers make get one error, and a hint that mends them."""

import pytest

from tests.papyrus.compiler.harness import in_function


def only_hint(papyrus, source):
    (said,) = papyrus.compile(source).diagnostics
    assert said.severity == "error"
    return said.hint


@pytest.mark.parametrize(
    ("statements", "hint"),
    [
        ("n++", "+= 1"),
        ("n--", "-= 1"),
        ("If n and n | EndIf", "&&"),
        ("If n OR n | EndIf", "||"),
        ("If not n | EndIf", "Write !"),
        ("If n <> 1 | EndIf", "!="),
        ("If n => 1 | EndIf", ">="),
        ("If n == 1 Then | EndIf", "Leave it out"),
        ("If n | elif n == 2 | EndIf", "ElseIf"),
        ("If n | End If", "one word"),
        ("For i = 1 to 3", "While"),
        ("While n | break | EndWhile", "condition"),
        ("Float x = .5", "0.5"),
        ("Float x = 5.", "5.0"),
        ("Form f = null", "None"),
        ("this.Wave()", "Self"),
        ("Boolean b", "Bool"),
        ("n = 2 \u2013 1", "dash"),
        ("Int[] a | n = a.Length()", "no brackets"),
    ],
)
def test_in_a_function(papyrus, statements, hint):
    assert hint in only_hint(papyrus, in_function(statements, "Int n"))


@pytest.mark.parametrize(
    ("text", "hint"),
    [
        (" extend Form", "Extends"),
        (" inherits Form Hidden", "Extends"),
        ("\nvoid Function Run()\nEndFunction", "no type"),
        ("\nActor Player Auto", "Property"),
        ("\nEvent OnInit\nEndEvent", "()"),
        ("\nInt Property Cost = 1 + 1 Auto", "single"),
    ],
)
def test_in_a_declaration(papyrus, text, hint):
    assert hint in only_hint(papyrus, "ScriptName Test" + text)


def test_those_words_are_still_names(papyrus):
    assert papyrus.compile(in_function("Int null | Int not | Int for | for = not - -null")).pex
