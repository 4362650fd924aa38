"""Plugins that are at fault, or change."""

import os
import types

import pytest

import modbuild
from modbuild import installed
from tests.engine import notes
from tests.kinds import Modfile


def plugin(name, version="1", **hooks):
    module = types.ModuleType(name)
    vars(module).update({key: modbuild.hookimpl(hook) for key, hook in hooks.items()}, __version__=version)
    return module


@pytest.fixture
def book(workspace):
    workspace.write({"book.notes": "", "a.note": "Apples"})
    return workspace


def test_a_new_version_rebuilds_what_the_plugin_made(book):
    for version, built in (("1", 1), ("1", 0), ("2", 1)):
        book.plugins = [plugin("notes", version, modbuild_project_types=lambda: [notes.Notes()])]
        assert len(book.build().built) == built


@pytest.mark.parametrize(
    "hooks",
    [
        {"modbuild_compilers": lambda: 1 / 0},
        {"modbuild_compilers": lambda: ["not a compiler"]},
        {"modbuild_compilers": lambda unknown: []},
        {"modbuild_no_such_hook": lambda: [None]},
        {"modbuild_project_types": lambda: [notes.Notes()]},
    ],
)
def test_a_faulty_plugin_is_named_and_nothing_is_built(book, hooks):
    book.plugins = [notes, plugin("clumsy", **hooks)]
    result = book.build()
    (said,) = result.diagnostics
    assert (result.ok, result.built) == (False, ()) and said.message.startswith("the plugin clumsy ")
    assert book.build(keep_going=True).built


def test_a_command_that_is_taken_names_both_plugins(workspace):
    class Rival(modbuild.MergeFormat):
        command = "sjson"

    mod = Modfile(workspace.root).create()
    workspace.plugins.append(plugin("rival", modbuild_merge_formats=lambda: [Rival()]))
    (said,) = workspace.build().diagnostics
    assert said.message == "the plugin rival claims the modfile command 'sjson', which belongs to modbuild.modfile"
    assert not mod.shows("first")


def test_an_installed_plugin_that_cannot_be_loaded_is_named(book, monkeypatch, tmp_path):
    (tmp_path / "limping.py").write_text("import a_library_that_is_missing\n")
    (tmp_path / "modbuild_limping-1.0.dist-info").mkdir()
    (tmp_path / "modbuild_limping-1.0.dist-info/METADATA").write_text("Name: modbuild-limping\nVersion: 1.0\n")
    (tmp_path / "modbuild_limping-1.0.dist-info/entry_points.txt").write_text("[modbuild]\nlimping = limping\n")
    monkeypatch.syspath_prepend(tmp_path)
    (said,) = book.build().diagnostics
    assert said.path == str(tmp_path / "limping.py") and "pip uninstall modbuild-limping" in said.hint


def test_observers_hear_of_real_builds_and_one_that_raises_stops_no_other(book):
    heard = []
    book.plugins = [
        notes,
        plugin("deaf", modbuild_build_finished=lambda result: 1 / 0),
        plugin("keen", modbuild_build_finished=lambda result: heard.append(result.built)),
    ]
    assert book.build(dry_run=True).ok
    result = book.build()
    assert heard == [result.built] != [()]
    assert not result.ok and "the plugin deaf failed" in result.diagnostics[-1].message


def test_entry_points_are_found_as_the_standard_library_finds_them(monkeypatch, tmp_path):
    for place, folder, version in (("a", "My_Format-2.0.dist-info", "2.0"), ("b", "my_format.egg-info", "1.0")):
        (tmp_path / place / folder).mkdir(parents=True)
        headers = f"Metadata-Version: 2.1\nName: My.Format\nVersion: {version}\n\nVersion: of the text\n"
        (tmp_path / place / folder / ("METADATA" if place == "a" else "PKG-INFO")).write_text(headers)
        points = "[console_scripts]\nx = y:z\n\n[modbuild]\n# a = comment\nmine=os : path.join [extra]\n"
        (tmp_path / place / folder / "entry_points.txt").write_text(points)
    monkeypatch.syspath_prepend(tmp_path / "b")
    monkeypatch.syspath_prepend(tmp_path / "a")
    assert installed.entry_points() == installed.from_metadata()
    assert installed.entry_points()[0][2:] == ("My.Format", "2.0")
    assert installed.entry_points()[0].load() is os.path.join
