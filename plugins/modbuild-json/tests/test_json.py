import json
from importlib.metadata import entry_points

import modbuild_json
import pytest

TARGET = "Hades/Content/Settings.json"

# RFC 7396: Appendix A, and then the example in section 3.
RFC = [
    ({"a": "b"}, {"a": "c"}, {"a": "c"}),
    ({"a": "b"}, {"b": "c"}, {"a": "b", "b": "c"}),
    ({"a": "b"}, {"a": None}, {}),
    ({"a": "b", "b": "c"}, {"a": None}, {"b": "c"}),
    ({"a": ["b"]}, {"a": "c"}, {"a": "c"}),
    ({"a": "c"}, {"a": ["b"]}, {"a": ["b"]}),
    ({"a": {"b": "c"}}, {"a": {"b": "d", "c": None}}, {"a": {"b": "d"}}),
    ({"a": [{"b": "c"}]}, {"a": [1]}, {"a": [1]}),
    (["a", "b"], ["c", "d"], ["c", "d"]),
    ({"a": "b"}, ["c"], ["c"]),
    ({"a": "foo"}, None, None),
    ({"a": "foo"}, "bar", "bar"),
    ({"e": None}, {"a": 1}, {"e": None, "a": 1}),
    ([1, 2], {"a": "b", "c": None}, {"a": "b"}),
    ({}, {"a": {"bb": {"ccc": None}}}, {"a": {"bb": {}}}),
    (
        {"title": "Goodbye!", "author": {"givenName": "John", "familyName": "Doe"}, "tags": ["example", "sample"]},
        {"title": "Hello!", "phoneNumber": "+01-123-456-7890", "author": {"familyName": None}, "tags": ["example"]},
        {"title": "Hello!", "author": {"givenName": "John"}, "tags": ["example"], "phoneNumber": "+01-123-456-7890"},
    ),
]


@pytest.fixture
def build(workspace):
    if not entry_points(group="modbuild", name="json"):
        workspace.plugins.append(modbuild_json)

    def build(base, *patches, **options):
        workspace.write({TARGET: base})
        for number, patch in enumerate(patches):
            mod = f"Hades/Content/Mods/M{number}"
            workspace.write({f"{mod}/modfile.txt": "To Settings.json\nJSON p.json", f"{mod}/p.json": patch})
        return workspace.build(**options), (workspace.root / TARGET).read_bytes()

    return build


@pytest.mark.parametrize(("base", "patch", "expected"), RFC)
def test_the_cases_of_the_rfc(build, base, patch, expected):
    result, merged = build(json.dumps(base), json.dumps(patch))
    assert result.ok
    assert json.loads(merged) == expected


def test_numbers_order_indentation_and_encoding_are_kept(build, workspace):
    base = '\ufeff{\r\n\t"z": 1.10,\r\n\t"\xe9": [\r\n\t\t1e400,\r\n\t\t"\\ud800"\r\n\t],\r\n\t"a": true\r\n}\r\n'
    assert build(base, '{"a": 1}')[1] == base.replace("true", "1").encode()
    assert workspace.clean().ok
    assert (workspace.root / TARGET).read_bytes() == base.encode()


def test_a_patch_that_changes_nothing_leaves_every_byte(build):
    assert build('{ "a":1 }', '{"b": null}')[1] == b'{ "a":1 }'


@pytest.mark.parametrize(
    "patch", ['{\n"a": }', '{\n"a": NaN}', "{\n\u201ca\u201d: 1}", "\n" + "[" * 5000], ids=range(4)
)
def test_a_bad_patch_is_an_error_with_its_line(build, patch):
    result, merged = build("{}", patch)
    assert [(said.code, said.line) for said in result.diagnostics] == [("merge", 2)]
    assert merged == b"{}"


def test_check_finds_two_mods_that_disagree(build):
    (said,) = build("{}", '{"a": {"b": 1, "c": 1}}', '{"a": {"b": 2, "c": 1}}', check=True)[0].diagnostics
    assert said.message == "M0 and M1 both set a.b in Settings.json; M1 wins"
