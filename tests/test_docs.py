"""The manual's links lead somewhere, and its examples run."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.kinds import KINDS, SAMPLES, Papyrus
from tests.loadorder.installations import Game

REPOSITORY = Path(__file__).parent.parent
PAGES = [REPOSITORY / "README.md", *sorted(REPOSITORY.glob("docs/*.md")), *sorted(REPOSITORY.glob("plugins/*/*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (REPOSITORY / page).read_text("utf-8"), re.DOTALL | re.MULTILINE)


def doit(workspace):
    subprocess.run([sys.executable, "-m", "doit"], cwd=workspace.root, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(REPOSITORY).as_posix())
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_readmes_transcript_is_real(workspace):
    built = shutil.ignore_patterns(".modbuild", "*.pex")
    shutil.copytree(SAMPLES / "skyrim", workspace.root, ignore=built, dirs_exist_ok=True)
    workspace.build()
    for command, printed in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", blocks("README.md", "console")[0], re.MULTILINE):
        if edit := re.fullmatch(r"sed -i 's/(.*)/(.*)/' (.*)", command):
            workspace.edit(edit[3], edit[1], edit[2])
        else:
            assert workspace.cli(*command.split()[1:]).stdout.replace("\\", "/") == printed


def test_the_tasks_before_and_after_ours(workspace):
    Papyrus(workspace.root).create()
    workspace.write({"dodo.py": blocks("docs/watch-and-doit.md", "python")[1], "word.txt": "alpha\n"})
    doit(workspace)
    assert b"alpha" in (workspace.root / "Game/Data/Scripts/Made.pex").read_bytes()


def test_the_project_type(workspace):
    workspace.write({"dodo.py": blocks("docs/plugins.md", "python")[0] + "mods = modbuild.doit_tasks()", "a.say": "hi"})
    doit(workspace)
    assert (workspace.root / "a.say.loud").read_text() == "HI"


def test_the_workspace_file(workspace):
    KINDS["papyrus"](workspace.root / "Inn").create()
    KINDS["modfile"](workspace.root).create()
    game = Game(workspace.root).add("B.esp", "A.esp")
    masterlist = "Oblivion.esm\nA.esp\nB.esp\n"
    config = blocks("docs/command-line.md", "toml")[0] + 'game-dir = "Game"\napp-data = "Local"\n'
    workspace.write({"modbuild.toml": config, "masterlist.txt": masterlist})
    result = workspace.build()
    assert {said.severity for said in result.diagnostics} <= {"note"}
    assert {Path(path).suffix for path in result.built} >= {".pex", ".sjson"} and game.order() == ["A.esp", "B.esp"]
