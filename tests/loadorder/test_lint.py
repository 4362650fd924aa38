"""What `modbuild check` finds in a list."""

import pytest

from modbuild.loadorder.checking import check_list


def check(text, name="masterlist.txt"):
    return check_list(text.encode(), name, None)


@pytest.mark.parametrize(
    ("text", "code", "line", "words"),
    [
        ("Oak.esp\nSYA: hello", "phantom-plugin", 2, "'SYA' is no keyword"),
        ('Oak.esp\nIF FILE("a") REQ Ash.esp or so', "phantom-plugin", 2, "needs a colon"),
        ('Oak.esp\nIF FILE("a") REQ Ash.esp', "phantom-plugin", 2, "needs a colon"),
        ('Oak.esp\nIF FILE("a") IF FILE("b") SAY: x', "phantom-plugin", 2, "no && or ||"),
        ('Oak.esp\nFILE("a") SAY: x', "phantom-plugin", 2, "no IF"),
        ("MOD: REGEX: Oak.*\\.esp", "phantom-plugin", 1, "only one keyword"),
        ("Oak.*\\.esp", "phantom-plugin", 1, "needs 'REGEX:'"),
        ("Oak.esp // old", "phantom-plugin", 1, "comment"),
        ("Oak.esp (version 2)", "phantom-plugin", 1, "does not end in"),
        ("Oak.esp\n{{BASH: Names}}", "phantom-plugin", 2, "'TAG:'"),
        ("GLOBAL: hello", "phantom-plugin", 1, "GLOBAL needs"),
        ("Oak.esp\nIF FILE(\u201ca\u201d) SAY: x", "bad-condition", 2, "curly quotes"),
        ("IF FILE(\u201ca\u201d) Oak.esp", "bad-condition", 1, "curly quotes"),
        ("IF FILE(Ash.esp) Oak.esp", "bad-condition", 1, 'FILE("file")'),
        ('IF NOT FILE("a") Oak.esp', "phantom-plugin", 1, "IFNOT is one word"),
        ("IF (VAR(X)) Oak.esp", "phantom-plugin", 1, "brackets"),
        ("SET: X\nIF VAR(X) AND IF VAR(X) Oak.esp", "phantom-plugin", 2, "&& and ||"),
        ("SET: X\nIF VAR(X) IF VAR(X) Oak.esp", "phantom-plugin", 2, "no && or ||"),
        ("BEGINGROUP: A\nBEGINGROUP: B\nENDGROUP: A", "unclosed-group", 2, "'B'"),
        ("Oak.esp\nBEGINGROUP: A", "unclosed-group", 2, "'A'"),
        ("BEGINGROUP: A\nENDGROUP: B", "mismatched-group", 2, "line 1"),
        ("Oak.esp\nENDGROUP", "surplus-endgroup", 2, "no group"),
        ("SET: Wet\nIF VAR(wet) Oak.esp", "unset-variable", 2, "write 'Wet'"),
        ("Oak.esp\nOAK.esp", "duplicate-entry", 2, "line 1"),
        ("Oak.esp\nSET: X\nSAY: x", "lost-message", 3, "never shown"),
        ("Oak.esp\nSAY:", "empty-line", 2, "nothing follows"),
        ("/* open\nOak.esp", "unclosed-comment", 1, "never closed"),
        ('IF FILE("Oak.+\\.esp") Ash.esp', "pattern-as-file", 1, "REGEX"),
        ('IF CHECKSUM("Oak.esp", 123456789) Ash.esp', "bad-checksum", 1, "8 digits"),
        ('IF LANG("elvish") Ash.esp', "unknown-language", 1, "english"),
        ("REGEX: Oak(\\.esp", "bad-pattern", 1, "missing )"),
        ('IF REGEX("Oak[") Ash.esp', "bad-pattern", 1, "skipped"),
        ("REGEX: Oak[:digit:]\\.esp", "lone-class", 1, "[[:digit:]]"),
    ],
)
def test_each_fault_is_found_at_its_line(text, code, line, words):
    [fault] = check(text)
    assert (fault.code, fault.line) == (code, line)
    assert words in fault.message + fault.hint


def test_legal_oddities_pass():
    text = """
        IF FILE("..\\Loader.dll") Set: X
        IF VAR(X) BEGINGROUP: Maybe
        Oak.esp
        ENDGROUP:
        IF VAR(X) Oak.esp
        Oak.esp
          Say: mixed case
          IF CHECKSUM("Oak.esp", 1A2B3C4) SAY: a short checksum
        /* closed on its line */
        REQ - Patch.esp
        If Only (Patch).esp
        REGEX: Oak[[:digit:]]\\.esp
    """
    assert check(text) == []


def test_a_userlist_is_known_by_its_rules_and_needs_no_game():
    faults = check("// mine\nADD: Oak.esp\nAFTER: Ash.esp\nOVERRIDE: Skyrim.esm\nAFTER: Ash.esp", "rules.txt")
    assert [(fault.code, fault.line) for fault in faults] == [("rule-skipped", 4)]
