"""The base format, as its specification describes it."""

import json
import re

import pytest

from tests.papyrus.project.mods import SOURCE, block, faults, posix_only, project, told

CALLER = "ScriptName Till\nInt Function Take()\n  Return Coins.Count()\nEndFunction\n"


def coins(default):
    return f"ScriptName Coins\nInt Function Count(Int n = {default}) Global Native\n"


def test_paths_are_relative_to_the_project_and_blind_to_case_and_slashes(mod, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    mod.write({"Source/Till.psc": CALLER, "Lib/Deep/COINS.PSC": coins(1), "Data/Scripts/keep": ""})
    mod.project(block("Import", ".\\lib/DEEP\\"), block("Folder", "sOURCE"), Output="data\\scripts")
    assert mod.built() == ["Data/Scripts/Till.pex"]


def test_the_first_import_wins_and_the_command_line_comes_before_them(mod):
    mod.write({"Source/Till.psc": CALLER, "A/Coins.psc": coins(1), "B/Coins.psc": "ScriptName Coins\n"})
    mod.project(block("Import", "A", "B"), SOURCE)
    assert mod.build().ok
    assert not mod.build(imports=[mod.root / "B"]).ok
    assert mod.imports(imports=[mod.root / "B"]) == ["Source", "B", "A"]


def test_a_folder_is_searched_ahead_of_the_imports(mod):
    mod.write({"Source/Till.psc": CALLER, "Source/Coins.psc": coins(1), "A/Coins.psc": "ScriptName Coins\n"})
    mod.project(block("Import", "A", "Source"), SOURCE)
    assert mod.built() == ["out/Coins.pex", "out/Till.pex"]


def test_the_working_directory_is_never_searched(mod, monkeypatch):
    monkeypatch.chdir(mod.root)
    mod.write({"Source/Till.psc": CALLER, "Coins.psc": coins(1)})
    mod.project(SOURCE)
    assert "Coins" in told(mod.build())


def test_the_output_defaults_to_the_working_directory(mod, monkeypatch):
    monkeypatch.chdir(mod.root / "Source")
    mod.project(SOURCE, Output=None)
    assert mod.built() == ["Source/Till.pex"]


@pytest.mark.parametrize(("value", "deep"), [("true", False), ("1", False), ("True", False), ("false", True)])
def test_no_recurse(mod, value, deep):
    mod.scripts("Source/Extra", "Mop")
    mod.project(f'<Folders><Folder NoRecurse="{value}">Source</Folder></Folders>')
    assert mod.built() == ["out/Mop.pex"] * deep + ["out/Till.pex"]


def test_a_script_that_is_listed_twice_is_built_once(mod):
    mod.project(block("Import", "Source"), SOURCE, block("Script", "till", " Till.PSC ", "Source\\Till.psc"))
    assert mod.built() == ["out/Till.pex"]


@pytest.mark.parametrize("name", ["Inn:Bar:Till", "Inn/Bar/Till", "inn\\bar\\till.psc", "Inn:Bar/Till.psc"])
def test_a_script_takes_either_separator_and_its_namespace_shapes_the_output(mod, name):
    mod.scripts("User", "ScriptObject", "Inn:Bar:Till")
    mod.project(block("Import", "User"), block("Script", name), Game="fo4")
    assert mod.built() == ["out/Inn/Bar/Till.pex"]


def test_a_folder_under_an_import_takes_its_names_from_the_import(mod):
    mod.scripts("User", "ScriptObject", "Inn:Till", "Inn:Bar:Mop", "Other:Boat")
    mod.project(block("Import", "User"), block("Folder", "User\\Inn"), Game="fo4")
    assert mod.built() == ["out/Inn/Bar/Mop.pex", "out/Inn/Till.pex"]


def test_a_folder_may_be_named_from_an_import(mod):
    mod.scripts("User", "ScriptObject", "Inn:Till")
    mod.project(block("Import", "User"), block("Folder", "Inn"), Game="fo4")
    assert mod.built() == ["out/Inn/Till.pex"]


@pytest.mark.parametrize("wanted", [block("Folder", "User/Inn"), block("Script", "Inn:Till")])
def test_naming_a_namespaces_own_folder_says_which_to_name(mod, wanted):
    mod.scripts("Base", "ScriptObject")
    mod.scripts("User", "Inn:Till")
    mod.project(block("Import", "User/Inn", "Base"), wanted, Game="fo4")
    result = mod.build()
    assert not result.ok
    assert re.search(re.escape(str(mod.root / "User")) + "[ ,]", result.diagnostics[0].hint)


def test_a_script_is_never_taken_for_another_whose_name_ends_like_it(mod):
    mod.scripts("Source", "MyQuest")
    mod.project(block("Import", "Source"), block("Script", "Quest"))
    assert faults(mod.build()) == [("missing-script", 3)]


@pytest.mark.parametrize("mode", ["optimize", "release", "final"])
def test_modes_come_from_the_project_and_the_command_line_beats_it(mod, mode):
    mod.write(
        {
            "Source/ScriptObject.psc": "ScriptName ScriptObject Native\n",
            "Source/Till.psc": "ScriptName Till\nFunction A() DebugOnly\nEndFunction\nFunction B() BetaOnly\n"
            "EndFunction\nInt Function Run(Int n)\n  A()\n  B()\n  n = n + 2 * 3\n  Return n\nEndFunction\n",
        }
    )

    def compiled(in_project, **options):
        mod.project(SOURCE, Game="fo4", **{mode.title(): in_project})
        assert mod.build(**options).ok
        return (mod.root / "out/Till.pex").read_bytes()

    on, off = compiled("true"), compiled("false")
    assert on != off
    assert compiled("false", **{mode: True}) == on
    assert compiled("true", **{mode: False}) == off


@pytest.mark.parametrize(
    ("mode", "made"), [("None", []), ("Keep", ["pas", "pex"]), ("only", ["pas"]), ("Discard", ["pex"])]
)
def test_asm(mod, mode, made):
    mod.project(SOURCE, Asm=mode)
    assert mod.built() == [f"out/Till.{extension}" for extension in made]
    assert mod.built(asm="discard", output=mod.root / "other") == ["other/Till.pex"]


@pytest.mark.parametrize("flags", [None, "TESV_Papyrus_Flags.flg", "C:\\Gone\\tesv_papyrus_flags.flg"])
def test_the_standard_flags_need_no_file(mod, flags):
    mod.write({"Source/Till.psc": "ScriptName Till Hidden Conditional\n"})
    mod.project(SOURCE, Flags=flags)
    assert mod.built() == ["out/Till.pex"]


def test_a_flags_file_is_found_in_the_imports_and_the_option_beats_it(mod):
    mod.write({"Source/Till.psc": "ScriptName Till Shiny\n", "Lib/Own.flg": "Flag Shiny 3", "Other.flg": "Flag Dull 3"})
    mod.project(block("Import", "Lib"), SOURCE, Flags="own.flg")
    assert mod.build().ok
    assert not mod.build(flags=mod.root / "Other.flg").ok


@pytest.mark.parametrize(
    ("attributes", "base", "game"),
    [
        ({"Game": "TESV"}, "Form", "skyrim"),
        ({"Game": "sf1"}, "Form", "starfield"),
        ({"Flags": "Institute_Papyrus_Flags.flg"}, "Form", "fo4"),
        ({"Flags": "Starfield_Papyrus_Flags.flg"}, "Form", "starfield"),
        ({"Flags": "TESV_Papyrus_Flags.flg"}, "Form", "sse"),
        ({}, "ScriptObject", "fo4"),
        ({}, "SpaceshipReference", "starfield"),
        ({}, "Form", "sse"),
    ],
)
def test_the_game_is_told_from_the_flags_or_the_imports(mod, attributes, base, game):
    mod.scripts("Base", base)
    mod.project(block("Import", "Base"), SOURCE, **({"Game": None} | attributes))
    assert (mod.load().summary["game"], mod.load().diagnostics) == (game, ())
    assert mod.load(game="skyrim").summary["game"] == "skyrim"


@pytest.mark.parametrize(
    ("text", "code", "line", "way_out"),
    [
        ("", "bad-xml", 1, "modbuild init"),
        (project("<Folders>", "<Folder>Source</Folders>"), "bad-xml", 3, "closing tags"),
        (project("", block("Folder", "Tom & Jerry")), "bad-xml", 3, "&amp;"),
        (project("<!-- open", SOURCE), "bad-xml", 2, "-->"),
        (project("<Folders><Folder NoRecurse=\u201ctrue\u201d/></Folders>"), "bad-xml", 2, "curly"),
        ('<!DOCTYPE p [\n<!ENTITY a "Source">]>' + project(block("Folder", "&a;")), "bad-xml", 2, "<Variables>"),
        ("<papyrusproject/>", "not-a-project", 1, "letter case"),
        (project(SOURCE, block("Import", "Gone")), "missing-import", 3, "--map"),
        (project(block("Folder", "Gone")), "missing-folder", 2, "--map"),
        (project(block("Import", "Source"), block("Script", "Til")), "missing-script", 3, "'Till'"),
        (project(), "no-scripts", 1, "<Folders>"),
        (project(SOURCE, Flags="Own.flg"), "missing-flags", 1, "leave it out"),
        (project(SOURCE, Optimize="yes"), "bad-value", 1, "true, false"),
        (project(SOURCE, Asm="All"), "bad-value", 1, "keep"),
        (project(SOURCE, Game="hades"), "unknown-game", 1, "starfield"),
        (project(SOURCE, Output="Source/Till.psc"), "bad-output", 1, "-o"),
        (project(SOURCE, Package="true"), "no-packages", 1, "<Packages>"),
        (project(SOURCE, block("Import", "../" * 40)), "whole-disk", 3, "--map"),
        (project(SOURCE, "<a>" * 40 + "</a>" * 40), "too-deep", 3, "four levels"),
    ],
    ids=lambda value: value[-20:] if isinstance(value, str) else None,
)
def test_bad_input_gets_its_line_and_a_way_out(mod, text, code, line, way_out):
    mod.write({"Mod.ppj": text})
    result = mod.build()
    assert faults(result) == [(code, line)]
    assert result.diagnostics[0].path == str(mod.root / "Mod.ppj")
    assert way_out in result.diagnostics[0].hint
    assert not (mod.root / "out").exists()


def test_a_document_type_is_not_read(mod):
    mod.write({"broken.dtd": "<!not a document type"})
    mod.write({"Mod.ppj": f'<!DOCTYPE PapyrusProject SYSTEM "{(mod.root / "broken.dtd").as_uri()}">' + project(SOURCE)})
    assert mod.built() == ["out/Till.pex"]


def test_an_error_is_one_line_and_status_1(mod):
    mod.project(SOURCE, "  <Imports><Import>Gone</Import></Imports>")
    done = mod.cli("build", "--json")
    assert (done.returncode, json.loads(done.stdout)["ok"]) == (1, False)
    assert done.stderr.startswith(f"{mod.root / 'Mod.ppj'}(3,12): error: cannot find the import 'Gone': looked for ")


def test_an_editors_extra_extension_is_named(mod):
    mod.write({"New/Mop.psc.txt": "ScriptName Mop"})
    mod.project(block("Folder", "New"))
    assert "Mop.psc.txt" in told(mod.build())


@posix_only
def test_sources_that_differ_only_in_case_are_named(mod):
    mod.scripts("Source", "TILL")
    if len(list((mod.root / "Source").iterdir())) == 1:
        pytest.skip("this file system ignores case")
    mod.project(SOURCE)
    assert "differ only in letter case" in told(mod.build())


@posix_only
def test_a_link_that_leads_back_is_followed_once(mod):
    (mod.root / "Source/Again").symlink_to(mod.root / "Source")
    mod.project(SOURCE)
    assert mod.built() == ["out/Till.pex"]


def test_a_script_saved_as_text_is_named_among_others(mod):
    mod.write({"Source/Mop.psc.txt": "ScriptName Mop", "Source/Till.psc.txt": "a spare copy"})
    mod.project(SOURCE)
    result = mod.build()
    assert (faults(result, "warning"), "Mop.psc.txt" in told(result)) == ([("saved-as-text", 2)], True)


def test_a_wildcard_in_a_script_is_named(mod):
    mod.project(block("Script", "Source\\*.psc"))
    assert "Wildcards" in told(mod.build())


@pytest.mark.parametrize(("name", "old"), [("Till", "out/TILL.pex"), ("Inn:Tap", "out/inn/tap.pex")])
def test_an_old_output_in_another_case_is_named_until_it_goes(mod, name, old):
    mod.scripts("Source", name)
    mod.write({old: "old"})
    if (mod.root / "OUT").exists():
        pytest.skip("this disk ignores letter case")
    mod.project(SOURCE, Game="fo4")
    for _ in range(2):
        assert faults(mod.build(), "warning") == [("twin-output", 1)]
    (mod.root / old).unlink()
    assert not mod.build().diagnostics


def test_a_source_that_changes_case_leaves_no_twin(mod):
    mod.project(SOURCE)
    mod.built()
    (mod.root / "Source/Till.psc").rename(mod.root / "Source/TILL.psc")
    assert not mod.build().diagnostics
    assert [path.name.lower() for path in (mod.root / "out").iterdir()] == ["till.pex"]
