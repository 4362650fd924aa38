import pytest

from modbuild.diagnostics import BuildError
from modbuild.modfile.merges import sjson_search
from modbuild.modfile.merges.formats import Sjson
from modbuild.modfile.merges.sjson import Document
from tests.modfile.installs import merged, source

BASE = (
    '\ufeff/* head **/\r\n{\r\n\tPath = "Fx\\Tiles\\new\\" // why\r\n\t"Odd key": .3,\r\n\tText = """say "hi""""\r\n'
    '\tUnits = [\r\n\t\t/* moth */\r\n\t\t{ Name = "Moth" Speed = 360.00 }\r\n\t\t{\r\n\t\t\tName = "Newt"\r\n'
    "\t\t\tMax = 3.402823E+38\r\n\t\t}\r\n\t]\r\n}\r\n"
)


@pytest.mark.parametrize(
    ("patch", "old", "new"),
    [
        ("", "", ""),
        ("{ Units = [ {} {} ] }", "", ""),
        ('"Odd key" = 1e-07', ".3", "1e-07"),
        ("Units = [ { Speed = 0.00001 } ]", "360.00", "0.00001"),
        ('Units = [ {} { Fx = "a\\b" } ]', "E+38", 'E+38\r\n\t\t\tFx = "a\\b"'),
        ('Units = [ {} { Max = "_delete" } ]', "\r\n\t\t\tMax = 3.402823E+38", ""),
        ('Units = [ "_delete" ]', '\r\n\t\t{ Name = "Moth" Speed = 360.00 }', ""),
        ('Units = [ "_append" {\nA = 1.0 // c\n} ]', "\t\t}\r\n", "\t\t}\r\n\t\t{\r\nA = 1.0 // c\r\n}\r\n"),
        ('Units = [ "_search" [ { Speed = 360 } { Name = "Bat" } ] ]', '"Moth"', '"Bat"'),
    ],
)
def test_only_what_the_patch_changes_is_changed(patch, old, new):
    assert merged(Sjson(), BASE, patch).decode() == BASE.replace(old, new)


@pytest.mark.parametrize(
    ("base", "patch", "expected"),
    [
        ("[1 2 3]", '["_delete" 5 "_delete" 6]', [5, 6]),
        ("[1 2 3]", '{ _sequence = true "2" = 9 0 = "_delete" 7 = 8 x = 0 }', [2, 9, 8]),
        ("3", "{ _sequence = 1 2 = 9 }", [9]),
        ("{}", "{ _sequence = false _replace = false }", {"_sequence": False, "_replace": False}),
        ("{ a = 1 }", "{ _replace = 1 b = 2 }", {"b": 2}),
        ("{ a = 1 }", "{ _delete = true }", {"a": 1, "_delete": True}),
        ("[1]", '["_replace" 2 3]', [2, 3]),
        ("[1]", "{ a = 1 }", {"a": 1}),
        ("1", "null", None),
        ("1", '"""_delete"""', "_delete"),
        ("[1 1.0 true 2]", '["_search" [ 1 0 ]]', [0, 0, 0, 2]),
        ('["a" """a"""]', '["_search" [ "a" 0 ]]', [0, "a"]),
        ("[1 2]", '["_search" [ 1 2  2 3 ]]', [3, 3]),
        (
            '[{n = "a"} {n = "b"}]',
            '["_search" [ {n = "a"} {n = "c"}  {n = "c"} {k = 1} ]]',
            [{"n": "c", "k": 1}, {"n": "b"}],
        ),
        ('[{n = "a" n = "b"} {m = "a"} {/* "a" */}]', '["_search" [ {n = "a"} 0 ]]', [{"n": "b"}, {"m": "a"}, {}]),
        ("{ a = [1 2] b = [2] }", "{ _search = [ [1] [7] ] }", {"a": [7, 2], "b": [2]}),
        ("{ a = 1 a = 2 }", "{ a = 3 }", {"a": 3}),
        ("{ a = 1 a = 2 }", '{ a = "_delete" }', {}),
        ("1", "{ a = 1 b = 2 a = 3 }", {"a": 3, "b": 2}),
        ('["a""b"]', '["" ""]', ["", ""]),
        ("{ a 1 }", "{ a = [] }", {"a": []}),
        ("[ 1 // one\n]", '["_append" 2]', [1, 2]),
    ],
)
def test_the_rules_of_merging(base, patch, expected):
    value = Document(source(merged(Sjson(), f"v = {base}", f"v = {patch}"))).file.root.plain()
    assert repr(value) == repr({"v": expected})


def test_replace_works_on_the_whole_file():
    assert merged(Sjson(), "{ a = 1 }", "{ _replace = true b = 2 }") == b"{ b = 2 }"


def test_a_later_patch_finds_what_an_earlier_one_added_or_changed():
    search = 'l = ["_search" [ {n = "%s"} {n = "%s"} ]]'
    patches = [
        search % ("a", "b"),
        'l = ["_append" {n = "b"}]',
        search % ("b", "c"),
        'l = ["_delete"]',
        search % ("c", "d"),
    ]
    assert merged(Sjson(), 'l = [ {n = "a"} ]', *patches) == b'l = [ {n = "d"} ]'


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('a = 1\nb = "open', r"\(2,5\).*string is never closed"),
        ("a = 1 /* open", "comment is never closed"),
        ("a = [\n{ b = 1 }", r"\(1,5\).*'\[' is never closed"),
        ("a = [ { b = { c = word } } ]", r"\(1,19\).*expected a value"),
        ("a = True", "did you mean 'true'"),
        ("a = \u201cx\u201d", "curly quotes"),
        ("a =", "the file ends"),
        ("a = " + "[" * 5000, "deeper than the limit"),
        ("Units = { _sequence = true -1 = 0 }", "negative"),
        ('Units = [ "_search" ]', "needs a list"),
    ],
    ids=range(10),
)
def test_errors(text, words):
    with pytest.raises(BuildError, match=words):
        merged(Sjson(), BASE, text)


def test_a_character_that_the_games_code_page_lacks_is_blamed_on_the_patch():
    with pytest.raises(BuildError, match=r"patch\(2,6\).*cp1252"):
        merged(Sjson(), b'a = "\xe9"', '\nb = "\u0436"')


def test_many_searches_of_one_list_see_each_others_changes():
    pairs = " ".join(f'{{n = "{number}"}} {{n = "{number + 1}"}}' for number in range(30))
    patches = [
        f'l = ["_search" [{pairs}]]',
        'l = ["_append" {n = "0"}]',
        'l = [{} {n = "9"}]',
        f'l = ["_search" [{pairs}]]',
    ]
    base = 'l = [ {n = "0"} {n = "x"} {/* " */ n = "20"} ]'
    assert merged(Sjson(), base, *patches) == b'l = [ {n = "30"} {n = "30"} {/* " */ n = "30"} {n = "30"} ]'


@pytest.mark.parametrize(
    ("written", "sought"),
    [("1.0", "true"), ("true", "1"), ("-0.0", "false"), ("1e2", "100"), ("null", "null"), ('"""a"""', '"""a"""')],
)
def test_an_indexed_search_finds_any_equal_value(written, sought):
    others = "".join(f'{{k = "x" n = {number}}}' for number in range(2, 30))
    misses = ['l = ["_search" [{k = "x" n = -1} {}]]'] * 20
    patches = [*misses, f'l = ["_append" {{k = "x" n = {written}}}]', f'l = ["_search" [{{k = "x" n = {sought}}} 7]]']
    assert merged(Sjson(), f'l = [{others} {{k = "x" n:{written}}}]', *patches) == f"l = [{others} 7 7]".encode()


def test_searches_by_number_do_not_compare_every_child(monkeypatch):
    compared = []
    matches = sjson_search._matches
    monkeypatch.setattr(sjson_search, "_matches", lambda *pair: compared.append(pair) or matches(*pair))
    base = "l = [" + "".join(f'{{k = "x" n = {number}}}' for number in range(300)) + "]"
    patches = [f'l = ["_search" [{{k = "x" n = {number}}} {{k = "y"}}]]' for number in range(300)]
    assert merged(Sjson(), base, *patches) == base.replace("x", "y").encode()
    assert len(compared) < 300 * 40
