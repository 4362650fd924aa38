"""The masterlist language. Line 1 of each list is the game's master, which `Game.run` adds."""

import zlib

import pytest

from tests.loadorder.installations import plugin_bytes, program_bytes


def test_the_first_entry_that_holds_gives_the_place_and_the_messages(game):
    game.add("Oak.esp", "Ash.esp", "Elm.esp")
    masterlist = 'IF FILE("No.esp") MOD: Oak.esp\nSAY: no\nASH.ESP\nOak.esp\nSAY: first\nElm.esp\nOak.esp\nSAY: second'
    assert game.sort(masterlist) == ["Ash.esp", "Oak.esp", "Elm.esp"]
    assert game.messages("Oak.esp") == ["SAY: first"]


def test_unrecognised_plugins_keep_their_order_and_masters_go_first(game):
    game.add("Zed.esp", "Oak.esp", "Own.esm", "Abe.esp", "Root.esm").add("Flagged.esp", master=True)
    game.add("Unflagged.esm", master=False)
    order = game.sort("Unflagged.esm\nRoot.esm\nOak.esp\nFlagged.esp")
    assert order == ["Root.esm", "Flagged.esp", "Own.esm", "Unflagged.esm", "Oak.esp", "Zed.esp", "Abe.esp"]
    assert game.log["unrecognised"] == ["Own.esm", "Zed.esp", "Abe.esp"]
    assert game.log["masters_moved"]


def test_an_unrecognised_master_is_not_a_false_flag(game):
    assert game.add("Oak.esp", "Own.esm").sort("Oak.esp") == ["Own.esm", "Oak.esp"]
    assert not game.log["masters_moved"]


def test_every_kind_of_message_in_any_case(game):
    kinds = ["SAY", "TAG", "REQ", "INC", "DIRTY", "WARN", "ERROR"]
    lines = "".join(f"  {kind.title()} : a // b \n" for kind in kinds)
    game.add("Oak.esp").sort("".join(f"global {kind}: all\n" for kind in kinds) + f"mod: Oak.esp\n{lines}")
    assert game.messages("Oak.esp") == [f"{kind}: a // b" for kind in kinds]
    assert game.log["global"] == [{"type": kind, "text": "all"} for kind in kinds]
    assert game.faults() == []


def test_comments(game):
    game.add("Oak.esp", "Ash.esp", "Elm.esp", "Yew.esp")
    masterlist = "  // Oak.esp\n# Oak.esp\n/* one\nOak.esp\n*/\nYew.esp\n/* two */ /**/ Elm.esp\n/*\nOak.esp */ Ash.esp"
    assert game.sort(masterlist) == ["Yew.esp", "Elm.esp", "Ash.esp", "Oak.esp"]
    assert game.faults() == []


@pytest.mark.parametrize("between", ["SET: X", "GLOBAL SAY: hello", "SAY:", "BEGINGROUP: G", "SYA: typed wrong"])
def test_what_ends_a_plugins_messages(game, between):
    game.add("Oak.esp").sort(f"Oak.esp\nSAY: one\nSAY: two\n{between}\nSAY: three")
    assert game.messages("Oak.esp") == ["SAY: one", "SAY: two"]


def test_variables_are_set_before_anything_else_is_tested(game):
    game.add("Ash.esp", "Oak.esp", "Oak.esm")
    game.sort(
        "SET: One\nIF VAR(Two) MOD: Oak.esm\nIF VAR(One) SET: Two\nIF VAR( Two ) Oak.esp\nIF VAR(two) MOD: Ash.esp"
    )
    assert game.log["unrecognised"] == ["Ash.esp"]


def test_a_false_group_skips_its_plugins_but_not_its_variables_or_global_messages(game):
    game.add("Oak.esp", "Ash.esp", "Elm.esp")
    order = game.sort(
        'IF FILE("No.esp") BEGINGROUP: Outer\nSET: X\nGLOBAL SAY: hello\nBEGINGROUP: Inner\nOak.esp\nENDGROUP\n'
        "Ash.esp\nENDGROUP: Outer\nELSE BEGINGROUP: Other\nIF VAR(X) MOD: Elm.esp\nAsh.esp\nENDGROUP:"
    )
    assert order == ["Elm.esp", "Ash.esp", "Oak.esp"]
    assert game.log["global"] == [{"type": "SAY", "text": "hello"}]


def test_else_on_every_kind_of_line(game):
    game.add("Oak.esp", "Ash.esp", "Elm.esp", "Yew.esp")
    game.sort(
        "IFNOT VAR(A) SET: A\nELSE SET: B\nELSE SET: C\n"
        "IF VAR(B) GLOBAL SAY: B\nELSE GLOBAL SAY: not B\n"
        "IF VAR(B) MOD: Absent.esp\nELSE MOD: Oak.esp\n"
        "IFNOT VAR(C) SAY: 1\nELSE SAY: 2\nELSE SAY: 3\nELSE SAY: 4\nSAY: 5\nELSE SAY: 6\n"
        "ELSE Ash.esp\nELSE REGEX: El.\\.esp\nAbsent.esp\nELSE MOD: Yew.esp"
    )
    assert game.messages("Oak.esp") == ["SAY: 2", "SAY: 4", "SAY: 5"]
    assert game.log["global"] == [{"type": "SAY", "text": "not B"}]
    assert game.log["unrecognised"] == ["Ash.esp", "Yew.esp"]


@pytest.mark.parametrize(
    ("masterlist", "code", "line"),
    [
        ("ELSE SET: X", "stray-else", 2),
        ("ELSE GLOBAL SAY: x", "stray-else", 2),
        ("SAY: x\nOak.esp\nELSE SAY: x", "stray-else", 4),
        ("BEGINGROUP: G\nELSE MOD: Oak.esp", "stray-else", 3),
        ("ELSE BEGINGROUP: G", "stray-else", 2),
        ('IF FILE("Oak.esp" SAY: x', "bad-condition", 2),
        ('IF FIEL("Oak.esp") SAY: x', "bad-condition", 2),
    ],
)
def test_a_line_that_has_no_meaning_stops_the_sort(game, masterlist, code, line):
    before = game.add("Oak.esp", "Ash.esp").files()
    assert not game.run(f"{masterlist}\nAsh.esp").ok
    assert game.faults() == [(code, line)]
    assert game.files() == before


@pytest.fixture
def holds(game):
    """Whether conditions hold for one installation."""
    game.add("Oak.esp", description="Version 1.9").add("Off.esp", active=False).add("Élm.esp")
    game.add("Ghost.esp", ghost=True, description="v2.0")
    game.put("Data/Textures/Rock_n.dds", "123456789")
    game.put("Data/OBSE/Plugins/Quick.dll", program_bytes("4.1.0.0"))
    game.put("Data/OBSE/Plugins/Plain.dll", b"MZ no version here")
    game.put("Data/Stray.dll")
    game.put("Oblivion.exe", program_bytes("1.2.0.416"))
    game.put("obse_1_2_416.dll", program_bytes("0.0.21.4"))
    game.active_file.write_bytes(game.active_file.read_bytes() + b"Gone.esp\r\n")

    def check(expected):
        game.sort("SET: T\n" + "".join(f"{condition} GLOBAL SAY: {condition}\n" for condition in expected))
        held = {message["text"] for message in game.log["global"]}
        assert {condition: condition in held for condition in expected} == expected

    return check


def test_file(holds):
    holds(
        {
            'IF FILE("oak.ESP")': True,
            'ifnot file ( "Oak.esp" )': False,
            'IF FILE("No.esp")': False,
            'IF FILE("éLM.esp")': True,
            'IF FILE("Ghost.esp")': True,
            'IF FILE("textures")': True,
            'IF FILE("textures\\rock_n.dds")': True,
            'IF FILE("Textures/Rock_n.dds")': True,
            'IF FILE("..\\oblivion.exe")': True,
            'IF FILE("Oak.esp/x")': False,
            'IF FILE("quick.dll")': True,
            'IF FILE("Stray.dll")': False,
            'IF FILE("./Stray.dll")': True,
            'IF FILE("")': False,
        }
    )


def test_a_bare_library_is_sought_in_data_if_the_extender_has_no_folder(game):
    game.put("Data/Stray.dll")
    game.sort('IF FILE("Stray.dll") GLOBAL SAY: found')
    assert game.log["global"] == [{"type": "SAY", "text": "found"}]


def test_checksum(holds):
    ghost = zlib.crc32(plugin_bytes("oblivion", description="v2.0"))
    holds(
        {
            'IF CHECKSUM("Textures/Rock_n.dds", CBF43926)': True,  # CRC-32's published check value
            'IF CHECKSUM("Textures/Rock_n.dds", 0cbf43926)': True,
            'IF CHECKSUM("Textures/Rock_n.dds", CBF43927)': False,
            'IF CHECKSUM("./Stray.dll", 0)': True,
            'IF CHECKSUM("No.esp", 0)': False,
            'IF CHECKSUM("Textures", 0)': False,
            f'IF CHECKSUM("Ghost.esp", {ghost:X})': True,
        }
    )


def test_version_is_the_actual_one_against_the_written_one(holds):
    holds(
        {
            'IF VERSION("Oak.esp", "1.10", <)': True,
            'IF VERSION("Oak.esp", "1.10", >)': False,
            'IF VERSION("Oak.esp", "1.9", =)': True,
            'IF VERSION("No.esp", "1", <)': True,
            'IF VERSION("No.esp", "1", >) || IF VERSION("No.esp", "", =)': False,
            'IF VERSION("Off.esp", "0", <)': True,
            'IF VERSION("Ghost.esp", "2", =)': True,
            'IF VERSION("Ghost.esp", "2.0.0", >)': False,
            'IF VERSION("Quick.dll", "4.1.0.0", =) && IF VERSION("Quick.dll", "4.1", =)': True,
            'IF VERSION("Plain.dll", "0.1", <)': True,
        }
    )


def test_placeholders_stand_for_this_games_files(holds):
    holds(
        {f'IF VERSION("{name}", "1.2.0.416", =)': True for name in ("TES3", "TES4", "TES5", "FO3", "FONV")}
        | {f'IF VERSION("{name}", "0.0.20.0", >)': True for name in ("OBSE", "FOSE", "NVSE", "SKSE", "MWSE")}
        | {'IF VERSION("BOSS", "2.3.2", =) && IF FILE("BOSS")': True, 'IF FILE("tes4")': False}
    )


def test_regex_active_and_language(holds):
    holds(
        {
            'IF REGEX("o.k\\.esp")': True,
            'IF REGEX("Oak")': False,
            'IF REGEX("Gh.+\\.esp")': True,
            'IF REGEX("Textures\\\\rock(_n)?\\.dds")': True,
            'IF REGEX("textures/[[:alpha:]]+_n\\.dds")': True,
            'IF REGEX("Te[xX]tures\\\\rock(_n)?\\.dds")': False,
            'IF REGEX("Missing\\\\.*")': False,
            'IF ACTIVE("OAK.esp") && IF ACTIVE("Ghost.esp") && IF ACTIVE("élm.esp")': True,
            'IF ACTIVE("Off.esp")': False,
            'IF ACTIVE("Gone.esp")': False,
            'IF LANG("English")': True,
            'IF LANG("russian")': False,
        }
    )


def test_compound_conditions_are_read_left_to_right(holds):
    holds(
        {
            "IF VAR(T) || IF VAR(T) && IF VAR(F)": False,
            "IF VAR(T) && IF VAR(T) || IF VAR(F) && IF VAR(F)": False,
            "IF VAR(F) && IF VAR(F) || IF VAR(T) && IFNOT VAR(F)": True,
            'IF FILE("a || IF VAR(T)")': False,
        }
    )


def test_skyrims_master_and_update_are_always_active(skyrim):
    skyrim.add("Update.esm", active=False).sort('IF ACTIVE("Skyrim.esm") && IF ACTIVE("Update.esm") GLOBAL SAY: on')
    assert skyrim.log["global"] == [{"type": "SAY", "text": "on"}]


def test_a_pattern_places_every_plugin_that_it_matches_whole(game):
    game.add("Oak.esp", "Boat 2.esp", "Boat x.esp", "A Boat 3.esp").add("boat 1.esp", ghost=True)
    order = game.sort("REGEX: Boat [[:digit:]]\\.esp\nSAY: afloat\nREGEX: Oa(k\\.esp\nOak.esp")
    assert order == ["boat 1.esp", "Boat 2.esp", "Oak.esp", "Boat x.esp", "A Boat 3.esp"]
    assert game.messages("boat 1.esp") == game.messages("Boat 2.esp") == ["SAY: afloat"]
    assert game.faults() == [("masterlist-faults", 4)]


def test_names_that_start_like_keywords_are_names(game):
    names = ["Iffy.esp", "Elsewhere.esp", "Endgroups.esp", "Endgroup Two.esp", "If Only (2).esp", "REQ - Patch.esp"]
    names += ["Global Warming.esp", "Settlers.esp", "Modest.esp", "Say When.esp"]
    assert game.add(*reversed(names)).sort("BEGINGROUP: G\n" + "\n".join(names) + "\nENDGROUP") == names
    assert game.faults() == []


def test_letters_beyond_ascii_match_in_any_case(game):
    assert game.add("Oak.esp", "é.esp", "Über 1.esp").sort("É.esp\nREGEX: üBER \\d\\.esp") == [
        "é.esp",
        "Über 1.esp",
        "Oak.esp",
    ]


def test_the_closing_example_of_the_syntax_manual(game):
    game.add("Quests.esp", "Isles Patch.esp", "Weather.esp", "Beasts.esm", "Overhaul.esm", "Overhaul.esp", "Merge.esp")
    game.add("Patch.esp", description="Version 3.2")
    game.put("Data/OBSE/Plugins/Exit.dll", "123456789")
    game.put("Data/OBSE/Plugins/Smooth.dll", program_bytes("4.1.0.0"))
    game.put("obse_1_2_416.dll", program_bytes("0.0.21.0"))
    patch = zlib.crc32((game.data / "Patch.esp").read_bytes())
    game.sort(f"""
        IF VERSION("BOSS", "2.1.1", <) GLOBAL ERROR: Update BOSS.
        // An indented comment.
        IF FILE("Overhaul.esm") && IF FILE("Overhaul.esp") SET: OVERHAUL
        IF FILE("Merge.esp") SET: MERGE
        Beasts.esm
        IFNOT VAR(OVERHAUL) WARN: The overhaul is missing.
        Patch.esp
        IF VERSION("Patch.esp", "3.3", <) SAY: Upgrade here: "http://example.com/patch"
        TAG: {{{{BASH: Relev}}}} and [NoMerge].
        IF CHECKSUM("Exit.dll", CBF43926) SAY: Exit is whole.
        Weather.esp
        IF VERSION("OBSE", "0.0.20.0", >) WARN: The extender will do.
        Isles Patch.esp
        IF CHECKSUM("Patch.esp", {patch:X}) SAY: The patch is known.
        IF VERSION("Smooth.dll", "4.1.0.0", =) SAY: Smooth is 4.1.
        /*
        Merge.esp
        TAG: Never seen.
        */
        IF VAR(MERGE) MOD: Quests.esp
        IF VAR(MERGE) ERROR: Delete it.
    """)
    assert game.log["global"] == []
    assert {name: game.messages(name) for name in game.order() if name not in game.log["unrecognised"]} == {
        "Beasts.esm": [],
        "Patch.esp": [
            'SAY: Upgrade here: "http://example.com/patch"',
            "TAG: {{BASH: Relev}} and [NoMerge].",
            "SAY: Exit is whole.",
        ],
        "Weather.esp": ["WARN: The extender will do."],
        "Isles Patch.esp": ["SAY: The patch is known.", "SAY: Smooth is 4.1."],
        "Quests.esp": ["ERROR: Delete it."],
    }


def test_a_variable_stands_for_a_repeated_condition(game):
    game.add("Ash.esp", "Elm.esp").add("Oak.esp", description="Version 1.2")
    test = 'IF VERSION("Oak.esp", "1.2", =)'
    assert game.sort(f"{test} MOD: Elm.esp\n{test} MOD: Ash.esp") == ["Elm.esp", "Ash.esp", "Oak.esp"]
    game.sort(f"{test} SET: Oak\nIF VAR(Oak) MOD: Elm.esp\nIF VAR(Oak) MOD: Ash.esp")
    assert game.log["unrecognised"] == ["Oak.esp"]


def test_a_sort_sums_up_the_faults_in_one_warning(game):
    assert game.add("Oak.esp", "Ash.esp").sort("ENDGROUP\nAsh.esp\nSYA: x\nAsh.esp\nBEGINGROUP: G") == [
        "Ash.esp",
        "Oak.esp",
    ]
    [summary] = [each for each in game.result.diagnostics if each.severity == "warning"]
    assert "4 faults" in summary.message


def test_an_empty_masterlist_is_not_passed_over(game):
    game.masterlist.touch()
    assert game.add("Oak.esp", "Ash.esp").sort() == ["Oak.esp", "Ash.esp"]
    assert game.faults() == [("empty-masterlist", 1)]
