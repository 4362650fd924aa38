"""The userlist language."""

import pytest

MASTERLIST = """\
BEGINGROUP: ESMs
Root.esm
ENDGROUP: ESMs
BEGINGROUP: Trees
Oak.esp
  SAY: Old.
Absent.esp
\\BeginGroup\\: E.V.E.R.
Yew.esp
\\EndGroup\\\\
Ash.esp
ENDGROUP: Trees
BEGINGROUP: Stones
Flint.esp
Chalk.esp
ENDGROUP
"""


@pytest.fixture
def sort(game):
    """Sort by rules, with `;` for a line's end. Gives the stems of the plugins."""
    game.add("Root.esm", "Chalk.esp", "Flint.esp", "Ash.esp", "Yew.esp", "Oak.esp", "One.esp").add(
        "Two.esp", ghost=True
    )
    game.masterlist.write_text(MASTERLIST.replace("Root.esm", "Oblivion.esm\nRoot.esm"))
    return lambda rules, **settings: " ".join(
        name[:-4] for name in game.sort(None, rules.replace(";", "\n"), **settings)
    )


UNTOUCHED = "Root Oak Yew Ash Flint Chalk One Two"


@pytest.mark.parametrize(
    ("rules", "order"),
    [
        ("ADD: One.esp;AFTER: Yew.esp;ADD: Two.esp;BEFORE: Yew.esp", "Root Oak Two Yew One Ash Flint Chalk"),
        ("OVERRIDE: Chalk.esp;AFTER: Oak.esp", "Root Oak Chalk Yew Ash Flint One Two"),
        ("override : CHALK.ESP  ;  before:oak.esp\t", "Root Chalk Oak Yew Ash Flint One Two"),
        ("ADD: One.esp;TOP: stones;ADD: Two.esp;BOTTOM: Trees", "Root Oak Yew Ash Two One Flint Chalk"),
        ("ADD: One.esp;BOTTOM: ESMs", "Root One Oak Yew Ash Flint Chalk Two"),
        ("OVERRIDE: Stones;BEFORE: Trees", "Root Flint Chalk Oak Yew Ash One Two"),
        ("OVERRIDE: Trees;AFTER: Stones", "Root Flint Chalk Oak Yew Ash One Two"),
        ("OVERRIDE: E.V.E.R.;AFTER: Stones;ADD: One.esp;TOP: E.V.E.R.", "Root Oak Ash Flint Chalk One Yew Two"),
        ("ADD: One.esp;AFTER: Absent.esp", "Root Oak One Yew Ash Flint Chalk Two"),
        (
            "OVERRIDE: Absent.esp;AFTER: Flint.esp;ADD: One.esp;AFTER: Absent.esp",
            "Root Oak Yew Ash Flint One Chalk Two",
        ),
        ("ADD: One.esp;AFTER: Oak.esp;OVERRIDE: One.esp;AFTER: Ash.esp", "Root Oak Yew Ash One Flint Chalk Two"),
        ("ADD: One.esp;AFTER: Oblivion.esm", "Root One Oak Yew Ash Flint Chalk Two"),
        ("// a;\\ b;/* c;ADD: Two.esp;*/;ADD: One.esp;;// d;BEFORE: Oak.esp", "Root One Oak Yew Ash Flint Chalk Two"),
    ],
)
def test_rules_that_apply(sort, game, rules, order):
    assert sort(rules) == order
    assert set(game.log["rules_applied"]) == {True}
    assert game.faults() == []


def test_rules_apply_in_order_and_build_on_each_other(sort, game):
    game.add("Three.esp")
    rules = (
        "ADD: Three.esp;AFTER: Oak.esp;ADD: One.esp;BEFORE: Three.esp;"
        "OVERRIDE: Chalk.esp;AFTER: One.esp;ADD: Two.esp;BEFORE: Oak.esp"
    )
    assert sort(rules) == "Root Two Oak One Chalk Three Yew Ash Flint"


def test_the_whole_example_of_the_syntax_manual(sort, game):
    game.add("Faces, Plain.esp")
    order = sort(
        "ADD: One.esp;AFTER: Root.esm;APPEND: SAY: Added.;APPEND: REQ: Roots;"
        "OVERRIDE: Chalk.esp;BEFORE: Flint.esp;OVERRIDE: E.V.E.R.;BEFORE: Stones;"
        "FOR: Faces, Plain.esp;REPLACE: SAY: Replaced.;APPEND: TAG: {{BASH:NpcFaces,NoMerge}}"
    )
    assert order == "Root One Oak Ash Yew Chalk Flint Two Faces, Plain"
    assert game.messages("One.esp") == ["SAY: Added.", "REQ: Roots"]
    assert game.messages("Faces, Plain.esp") == ["SAY: Replaced.", "TAG: {{BASH:NpcFaces,NoMerge}}"]
    assert game.log["unrecognised"] == ["Two.esp", "Faces, Plain.esp"]


def test_replace_and_append(sort, game):
    sort("FOR: Oak.esp;APPEND: TAG: {{BASH: Names}} to keep them;APPEND: inc: Axes")
    assert game.messages("Oak.esp") == ["SAY: Old.", "TAG: {{BASH: Names}} to keep them", "INC: Axes"]
    sort("FOR: Oak.esp;REPLACE: SAY: Replaced!")
    assert game.messages("Oak.esp") == ["SAY: Replaced!"]


def test_the_old_prefixes(sort, game):
    sort("FOR: Ash.esp" + "".join(f";APPEND: {prefix} x" for prefix in '?$^%:"*'))
    assert game.messages("Ash.esp") == [f"{kind}: x" for kind in ("SAY", "SAY", "SAY", "TAG", "REQ", "INC", "ERROR")]


def test_add_with_no_sort_line_keeps_all_its_messages(sort, game):
    assert sort("ADD: One.esp;APPEND: SAY: a;APPEND: SAY: b") == UNTOUCHED
    assert game.messages("One.esp") == ["SAY: a", "SAY: b"]


def test_moving_the_last_recognised_plugin_to_a_top_leaves_the_others_recognised(sort, game):
    assert sort("OVERRIDE: Chalk.esp;TOP: Trees") == "Root Chalk Oak Yew Ash Flint One Two"
    assert game.log["unrecognised"] == ["One.esp", "Two.esp"]


def test_a_disabled_rule_is_skipped_without_a_warning(sort, game):
    assert sort("DISABLE ADD: One.esp;AFTER: Oak.esp") == UNTOUCHED
    assert (game.log["rules_applied"], game.faults()) == ([False], [])


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("ADD: Gone.esp;AFTER: Oak.esp", "not installed"),
        ("ADD: Two.esp.ghost;AFTER: Oak.esp", "without .ghost"),
        ("FOR: Absent.esp;APPEND: SAY: x", "not installed"),
        ("OVERRIDE: Absent.esp;AFTER: Flint.esp", "not installed"),
        ("ADD: Ash.esp;AFTER: Oak.esp;APPEND: SAY: x", "already has a place"),
        ("OVERRIDE: One.esp;AFTER: Oak.esp", "not in the masterlist"),
        ("ADD: Two.esp;BEFORE: One.esp", "no earlier rule"),
        ('ADD: "One.esp";AFTER: Oak.esp', "without quotes"),
        ("ADD: One.esp;AFTER: \u201cOak.esp\u201d", "without quotes"),
        ("ADD: One.esp // mine;AFTER: Oak.esp", "a comment needs a line of its own"),
        ("ADD: One.esp AFTER: Oak.esp", "each keyword needs a line of its own"),
        ("ADD: Oen.esp;AFTER: Oak.esp", "not installed; did you mean 'One.esp'?"),
        ("ADD: One.esp;AFTER: Flnt.esp", "did you mean 'Flint.esp'?"),
        ("ADD: One.esp;TOP: Stoness", "did you mean 'stones'?"),
        ("ADD: One.esp;TOP: Clouds", "no group 'Clouds'"),
        ("ADD: One.esp;BOTTOM: Clouds", "no group 'Clouds'"),
        ("OVERRIDE: Stones;AFTER: Clouds", "no group 'Clouds'"),
        ("OVERRIDE: Clouds;AFTER: Stones", "no group 'Clouds'"),
        ("OVERRIDE: Trees;AFTER: E.V.E.R.", "is inside"),
        ("OVERRIDE: Oblivion.esm;AFTER: Root.esm", "master file cannot be moved"),
        ("OVERRIDE: Root.esm;BEFORE: Oblivion.esm", "before the game's master"),
        ("OVERRIDE: Root.esm;TOP: ESMs", "top of the group 'ESMs'"),
        ("OVERRIDE: ESMs;AFTER: Trees", "'ESMs' cannot be moved"),
        ("OVERRIDE: Stones;BEFORE: ESMs", "before the group 'ESMs'"),
        ("OVERRIDE: Ash.esp;BEFORE: Root.esm", "not a master cannot load before"),
        ("OVERRIDE: Root.esm;AFTER: Ash.esp", "a master cannot load after"),
        ("OVERRIDE: Ash.esp;AFTER: ash.esp", "itself"),
        ("OVERRIDE: Trees;AFTER: Trees", "itself"),
        ("OVERRIDE: Ash.esp;AFTER: Stones", "a plugin and a group"),
        ("OVERRIDE: Stones;BEFORE: Ash.esp", "a plugin and a group"),
        ("OVERRIDE: Stones;TOP: Trees", "inside another"),
        ("OVERRIDE: Ash.esp;TOP: Oak.esp", "needs a group"),
        ("ADD: Stones;BEFORE: Trees", "needs a plugin"),
        ("FOR: Stones;APPEND: SAY: x", "needs a plugin"),
        ("OVERRIDE: Stones;BEFORE: Trees;APPEND: SAY: x", "cannot have messages"),
        ("FOR: Ash.esp;BEFORE: Oak.esp", "cannot have a sort line"),
        ("ADD: One.esp;BEFORE: Oak.esp;AFTER: Yew.esp", "only one sort line"),
        ("ADD: One.esp;APPEND: SAY: x;AFTER: Yew.esp", "must come before"),
        ("FOR: Ash.esp;APPEND: SAY: x;REPLACE: SAY: y", "REPLACE must be the first"),
        ('FOR: Ash.esp;APPEND: IF FILE("Oak.esp") SAY: x', "condition"),
        ("FOR: Ash.esp;APPEND: no keyword", "needs one of"),
        ("ADD: One.esp", "no sort line"),
    ],
)
def test_a_rule_that_cannot_apply_is_skipped_and_the_next_applies(sort, game, rule, reason):
    assert sort(f";{rule};FOR: Flint.esp;APPEND: SAY: next") == UNTOUCHED
    assert game.log["rules_applied"] == [False, True]
    assert reason in game.log["rules"][0]["reason"]
    assert list(game.log["plugins"]) == ["Oak.esp", "Flint.esp"]
    assert game.faults() == [("rule-skipped", 2)]


def test_a_group_runs_to_the_last_end_that_names_it_and_an_open_one_can_be_used(game):
    game.add("Oak.esp", "Ash.esp", "Elm.esp", "One.esp", "Two.esp")
    masterlist = "BEGINGROUP: A\nOak.esp\nENDGROUP: A\nBEGINGROUP: B\nAsh.esp\nENDGROUP: A\nBEGINGROUP: C\nElm.esp"
    order = game.sort(masterlist, "ADD: One.esp\nBOTTOM: A\nADD: Two.esp\nBOTTOM: C")
    assert order == ["Oak.esp", "Ash.esp", "One.esp", "Elm.esp", "Two.esp"]


@pytest.mark.parametrize(
    "line", ["ADD One.esp", "AFTR: Oak.esp", "# comment", "Oak.esp", "AFTER:", "DISABLE AFTER: Oak.esp"]
)
def test_a_grammar_error_changes_nothing_unless_told_to_keep_going(sort, game, line):
    before = game.files()
    assert not game.run(None, f"ADD: Two.esp\nBEFORE: Oak.esp\n{line}").ok
    assert game.faults() == [("userlist-syntax", 3)]
    assert game.result.diagnostics[0].path == str(game.userlist)
    assert game.files() == before and not game.log_file.exists()

    assert sort(game.userlist.read_text(), options={"keep_going": True}) == UNTOUCHED
    assert game.faults() == [("userlist-syntax", 3)]
    assert not game.run().ok
