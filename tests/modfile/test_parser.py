import pytest

from modbuild.modfile.merges.formats import BUILT_IN
from modbuild.modfile.parser import MAX_MODFILE_CHARACTERS, parse

PAYLOADS = [each.command for each in BUILT_IN]


def read(text):
    commands, diagnostics = parse(text, "modfile.txt", PAYLOADS)
    assert diagnostics == []
    return [[command.keyword, *(word.text for word in command.arguments)] for command in commands]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Import a, b;;To c", [["Import", "a", "b"], ["To", "c"]]),
        ("\tImport\ta\t", [["Import", "a"]]),
        ('Import "a b,;::-:"', [["Import", "a b,;::-:"]]),
        ('Import a"b"c ""', [["Import", "a", "b", "c"]]),
        ('"Import" "open  \nTo b', [["Import", "open"], ["To", "b"]]),
        ("Import a :: -: b\nTo c", [["Import", "a"], ["To", "c"]]),
        ("Import a-: x :-b", [["Import", "ab"]]),
        ("Import a -: x\ny :- To b", [["Import", "a"], ["To", "b"]]),
        ('-: " :- To b', [["To", "b"]]),
        ("Import a\n-: never closed\nTo b", [["Import", "a"]]),
        ("Top Import a; Add XML b", [["Top Import", "a"], ["Add XML", "b"]]),
        ("Priority -3; Load Priority 7; Load Priority", [["Priority", "-3"], ["Priority", "7"], ["Priority", "100"]]),
    ],
)
def test_words_are_split_as_the_importer_splits_them(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("\n  Imprt a", 2, 3, "did you mean 'Import'"),
        ("-:\n:- top import a", 2, 4, "did you mean 'Top Import'"),
        ("To a; JSON b", 1, 7, "did you mean 'SJSON'"),
        ("Zzz", 1, 1, "unknown command 'Zzz'"),
        ("To", 1, 1, "needs a file"),
        ("Priority", 1, 1, "needs a number"),
        ("Import \u201ca.lua\u201d", 1, 8, "curly quotes"),
        pytest.param(" " * (MAX_MODFILE_CHARACTERS + 1), 1, 1, "larger than the limit", id="too large"),
    ],
)
def test_an_error_has_its_place_and_its_cause(text, line, column, words):
    (said,) = parse(text, "modfile.txt", PAYLOADS)[1]
    assert (said.severity, said.line, said.column) == ("error", line, column)
    assert words in said.message


@pytest.mark.parametrize("text", ["Load Priority 1.1", "Priority high", "Load Order 3"])
def test_a_priority_that_the_importer_ignores_is_a_warning(text):
    commands, (said,) = parse(text, "modfile.txt", PAYLOADS)
    assert (commands, said.severity, said.code) == ([], "warning", "bad-priority")
