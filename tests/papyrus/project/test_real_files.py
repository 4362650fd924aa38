"""The specification's examples, and project files from public mods. Nothing of theirs is run or fetched."""

import json
import re
import shutil

import pytest

FALLOUT = "Game/Data/Scripts/Source"


@pytest.fixture
def examples(shared, mod):
    mod.scripts(f"{FALLOUT}/Base", "ScriptObject", "Quest")
    mod.scripts(f"{FALLOUT}/User", "Alias1Script", "Alias2Script")
    text = (shared / "spec/papyrus-project.txt").read_text(encoding="utf-8")
    return re.findall(r"<\?xml.*?</PapyrusProject>", text, re.DOTALL)


def test_the_first_example_builds_three_scripts_into_the_game(mod, examples):
    mod.scripts(f"{FALLOUT}/User", "Unlisted")
    mod.write({"Mod.ppj": examples[0], f"{FALLOUT}/User/MyQuestScript.psc": "ScriptName MyQuestScript Extends Quest"})
    names = ("Alias1Script", "Alias2Script", "MyQuestScript")
    assert mod.built(game_dir=mod.root / "Game") == [f"Game/Data/Scripts/{name}.pex" for name in names]


def test_the_second_example_builds_its_own_folder_for_release_against_the_add_on(mod, examples):
    mod.write(
        {
            "Mine/Mod.ppj": examples[1],
            "Mine/Inn/Bell.psc": "ScriptName Inn:Bell Extends Quest\nFunction Ring()\n  Whisper()\nEndFunction",
            f"{FALLOUT}/DLC01/Quest.psc": "ScriptName Quest Native\nFunction Whisper() Native DebugOnly",
        }
    )
    result = mod.workspace.build("Mine", game_dir=mod.root / "Game")
    assert mod.relative(result.built) == ["Game/Data/Scripts/Inn/Bell.pex"]
    assert b"whisper" not in (mod.root / "Game/Data/Scripts/Inn/Bell.pex").read_bytes().lower()


def test_show_understands_every_well_formed_file(shared, mod):
    from lxml import etree

    # Deep enough for the `..` in them to stay inside this test's folder.
    folder = mod.root / "a/b/c/d/e/f"
    shutil.copytree(shared / "data/ppj", folder)
    shown = json.loads(mod.cli("show", "--json", folder).stdout)
    projects = {project["path"]: project for project in shown["projects"]}
    for path in folder.glob("*.ppj"):
        try:
            etree.fromstring(re.sub(rb"(?s)<!--.*?-->", lambda cut: b"\n" * cut[0].count(b"\n"), path.read_bytes()))
        except etree.XMLSyntaxError as fault:
            assert [said["line"] for said in shown["diagnostics"] if said["path"] == str(path)] == [fault.lineno]
        else:
            assert {"game", "output", "imports"} <= projects[str(path)].keys()
    assert len(projects) == 59
