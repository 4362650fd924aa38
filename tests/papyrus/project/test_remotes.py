"""Remote imports, from repositories that the tests make."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest

from modbuild.papyrus.project.git import parse_address
from modbuild.papyrus.project.lockfile import format_lock, parse_lock
from modbuild.papyrus.project.remotes import public
from tests.papyrus.project.mods import SOURCE, block, faults, told

pytestmark = pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")


class Library:
    def __init__(self, mod):
        self.mod = mod
        self.folder = mod.root.parent / "coins"
        self.folder.mkdir()
        self.git("init", "-b", "main")
        self.first = self.publish(1)
        self.address = self.folder.as_uri() + "/tree/main/Scripts"

    def git(self, *words):
        command = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.org", *words]
        return subprocess.run(command, cwd=self.folder, check=True, capture_output=True, text=True).stdout.strip()

    def publish(self, default):
        text = f"ScriptName Coins\nInt Function Count(Int n = {default}) Global Native\n"
        self.mod.write({"../coins/Scripts/Source/Coins.psc": text})
        self.git("add", ".")
        self.git("commit", "-m", "Publish")
        return self.git("rev-parse", "HEAD")

    def pins(self):
        return json.loads((self.mod.root / "Mod.ppj.lock").read_text())["remotes"]


@pytest.fixture
def library(mod, monkeypatch):
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file")
    library = Library(mod)
    mod.write({"Source/Till.psc": "ScriptName Till\nInt Function Take()\n  Return Coins.Count()\nEndFunction\n"})
    mod.project(block("Import", library.address), SOURCE)
    return library


def test_a_remote_stays_pinned_until_it_is_updated(mod, library):
    assert mod.built() == ["Mod.ppj.lock", "out/Till.pex"]
    second = library.publish(2)
    assert (mod.built(), library.pins()) == ([], {library.address: library.first})
    assert mod.built(update_remotes=True) == ["Mod.ppj.lock", "out/Till.pex"]
    assert mod.workspace.clean().ok
    assert library.pins() == {library.address: second}


def test_an_update_that_cannot_happen_offline_says_so(mod, library):
    mod.built()
    assert faults(mod.build(update_remotes=True, offline=True), "warning") == [("not-updated", 2)]


def test_another_machine_gets_the_pinned_commit(mod, library):
    mod.built()
    compiled = (mod.root / "out/Till.pex").read_bytes()
    library.publish(2)
    (mod.root.parent / "cache").rename(mod.root.parent / "old cache")
    mod.built(force=True)
    assert (mod.root / "out/Till.pex").read_bytes() == compiled


def test_once_fetched_it_needs_no_server(mod, library):
    mod.built()
    library.folder.rename(library.folder.with_name("gone"))
    assert mod.built(force=True) == ["out/Till.pex"]
    assert faults(mod.build(update_remotes=True)) == [("fetch-failed", 2)]
    assert library.pins() == {library.address: library.first}


@pytest.mark.parametrize("words", ["show", "build --offline", "build --dry-run", "check"])
def test_these_fetch_nothing(mod, library, words):
    assert "has not been fetched" in mod.cli(*words.split()).stderr
    assert not (mod.root / "Mod.ppj.lock").exists()
    assert not (mod.root.parent / "cache/remotes").exists()


@pytest.mark.parametrize("ending", ["", "#v1", "/tree/v1/Scripts/Source", "/tree/fix/late/scripts", "/tree/{}/Scripts"])
def test_a_tag_a_branch_or_a_commit_can_be_named(mod, library, ending):
    library.git("tag", "v1")
    library.git("branch", "fix/late")
    newest = library.publish(2)
    mod.project(block("Import", library.folder.as_uri() + ending.format(library.first[:10])), SOURCE)
    assert mod.built() == ["Mod.ppj.lock", "out/Till.pex"]
    assert list(library.pins().values()) == [library.first if ending else newest]


def test_a_remote_folder_is_compiled(mod, library):
    mod.project(block("Folder", library.address))
    assert mod.built() == ["Mod.ppj.lock", "out/Coins.pex"]


def test_a_mapped_remote_is_not_fetched(mod, library):
    assert mod.built(map={library.address: library.folder / "Scripts/Source"}) == ["out/Till.pex"]
    assert not (mod.root / "Mod.ppj.lock").exists()


def test_a_folder_that_the_repository_lacks(mod, library):
    mod.project(block("Import", library.address + "/Gone"), SOURCE)
    assert "has no scripts in 'Scripts/Gone'" in told(mod.build())


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ('{"version": 2}', "newer-format"),
        ("<<<<<<< HEAD", "bad-lock"),
        ('{"version": 1, "remotes": {"a": "main"}}', "bad-lock"),
    ],
)
def test_a_newer_or_damaged_lock_is_refused_untouched(mod, library, text, code):
    mod.write({"Mod.ppj.lock": text})
    assert faults(mod.build(update_remotes=True)) == [(code, 1)]
    assert (mod.root / "Mod.ppj.lock").read_text() == text


def test_the_first_lock_format_is_still_read_and_written():
    data = Path(__file__).with_name("lock-1.json").read_bytes().replace(b"\r", b"")
    pins = parse_lock(data, "lock-1.json")
    assert pins == {"https://example.org/someone/coins/tree/main/Source": "0123456789abcdef" * 2 + "01234567"}
    assert format_lock(pins) == data


@pytest.mark.parametrize(
    "address",
    [
        "https://example.org/o/r/tree/dev/a/b",
        "https://api.example.org/repos/o/r/contents/a/b?ref=dev",
        "https://example.org/api/v1/repos/o/r/contents/a/b?ref=dev",
        "https://example.org/o/r/src/branch/dev/a/b",
        "https://example.org/o/r/src/dev/a/b/",
        "https://api.example.org/2.0/repositories/o/r/src/dev/a/b",
        "https://example.org/o/r/-/tree/dev/a/b",
    ],
)
def test_the_addresses_of_each_kind_of_site(address):
    parsed = parse_address(address)
    assert (parsed.repository, parsed.readings[0]) == ("https://example.org/o/r", ("dev", "a/b"))


def test_a_password_stays_out_of_the_lock_file():
    assert public("https://me:word@example.org/o/r") == "https://example.org/o/r"
