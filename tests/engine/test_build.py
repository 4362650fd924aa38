import os
import shutil
import time

import pytest


def names(paths):
    return {os.path.basename(path) for path in paths}


def codes(result):
    return [said.code for said in result.diagnostics]


def test_a_second_build_does_nothing(book, jobs):
    assert names(book.build(jobs=jobs).built) == {"a.txt", "b.txt", "c.txt"}
    again = book.build(jobs=jobs)
    assert (again.ok, again.built, again.up_to_date) == (True, (), 3)
    assert (book.root / "out/c.txt").read_text() == "Apples"


def test_a_change_that_leaves_a_fact_alone_rebuilds_one_step(book, jobs):
    book.build(jobs=jobs)
    book.edit("a.note", "round", "green")
    assert names(book.build(jobs=jobs).built) == {"a.txt"}
    book.edit("a.note", "Apples", "Limes")
    assert names(book.build(jobs=jobs).built) == {"a.txt", "c.txt"}


def test_a_name_that_was_not_found_is_a_dependency(book):
    book.write({"c.note": "title of d"})
    book.build()
    book.write({"d.note": "Dates"})
    assert names(book.build().built) == {"c.txt", "d.txt"}


def test_a_file_that_was_read_but_not_declared_is_a_dependency(book):
    book.build()
    book.write({"footer": "fin"})
    assert names(book.build().built) == {"b.txt"}


def test_a_touch_rebuilds_nothing(book):
    book.build()
    os.utime(book.root / "a.note", (5, 5))
    assert book.build().built == ()


@pytest.mark.parametrize("settled", [False, True])
def test_an_edit_that_keeps_size_and_time_is_noticed(book, settled):
    if settled and os.name == "nt":
        pytest.skip("Python gives no change time on Windows")
    time.sleep(0.1 * settled)
    book.build()
    before = (book.root / "footer").stat()
    book.write({"footer": "THE END"})
    os.utime(book.root / "footer", ns=(before.st_atime_ns, before.st_mtime_ns))
    assert names(book.build().built) == {"b.txt"}


@pytest.mark.parametrize("damage", [b"", b"Apples\nare ROUND"])
def test_a_damaged_output_is_built_again(book, damage):
    book.build()
    book.write({"out/a.txt": damage})
    assert names(book.build().built) == {"a.txt"}
    assert (book.root / "out/a.txt").read_text() == "Apples\nare round"


def test_a_save_during_the_build_is_built_by_the_next(book, jobs):
    book.write({"a.note": "save a.note newer"})
    book.build(jobs=jobs)
    book.build(jobs=jobs)
    assert (book.root / "out/a.txt").read_text() == "newer"
    assert (book.root / "out/c.txt").read_text() == "newer"


def test_a_deleted_source_takes_its_output_and_nothing_else(book):
    book.write({"out/mine.txt": "mine"})
    book.build()
    (book.root / "b.note").unlink()
    assert names(book.build().removed) == {"b.txt"}
    assert names(os.listdir(book.root / "out")) == {"a.txt", "c.txt", "mine.txt"}


def test_an_output_that_someone_replaced_is_not_removed(book):
    book.build()
    book.write({"out/b.txt": "my own work"})
    (book.root / "b.note").unlink()
    result = book.build()
    assert (result.ok, result.removed, codes(result)) == (True, (), ["output-changed"])
    assert (book.root / "out/b.txt").read_text() == "my own work"


def test_a_failed_step_stops_no_other_loses_its_old_output_and_fails_again(book, jobs):
    book.build(jobs=jobs)
    book.write({"b.note": "fine\nfail", "a.note": "Apples"})
    result = book.build(jobs=jobs)
    assert (result.ok, names(result.built), names(result.removed)) == (False, {"a.txt"}, {"b.txt"})
    assert [(said.path, said.line) for said in book.build(jobs=jobs).diagnostics] == [(str(book.root / "b.note"), 2)]
    assert names(os.listdir(book.root / "out")) == {"a.txt", "c.txt"}


def test_a_broken_project_file_removes_nothing(book):
    book.build()
    book.write({"book.notes": "broken"})
    assert codes(book.build()) == ["broken"]
    book.write({"book.notes": ""})
    assert book.build().up_to_date == 3


def test_warnings_are_repeated_and_can_be_dropped_or_made_fatal(book):
    book.write({"b.note": "warn"})
    assert codes(book.build()) == codes(book.build()) == ["warn"]
    assert codes(book.build(ignore="warn")) == []
    assert book.build(fatal="all", ignore="warn").ok
    assert not book.build(fatal="warn").ok
    assert not (book.root / "out/b.txt").exists()
    assert book.build().ok


def test_a_step_waits_for_the_steps_that_make_its_inputs(book, jobs):
    book.write({"book.notes": "bundle"})
    book.build(jobs=jobs)
    book.write({"footer": "fin"})
    assert names(book.build(jobs=jobs).built) == {"b.txt", "bundle"}
    assert (book.root / "out/bundle").read_text() == "Apples\nare round\nfin\nApples"


def test_an_input_that_came_out_the_same_rebuilds_nothing_further(book):
    book.write({"book.notes": "bundle"})
    book.build()
    book.write({"b.note": "the end"})
    result = book.build()
    assert (names(result.built), result.up_to_date) == ({"b.txt"}, 3)


def test_what_waits_for_a_failed_step_is_not_left_stale(book):
    book.write({"book.notes": "bundle\ncommand"})
    book.build()
    book.write({"b.note": "fail"})
    assert names(book.build().removed) == {"b.txt", "bundle"}
    assert (book.root / "command.log").read_text() == "ran\n"


def test_a_command_runs_in_every_build_but_a_dry_one(book):
    book.write({"book.notes": "command"})
    for options in ({}, {}, {"dry_run": True}, {"check": True}):
        assert book.build(**options).ok
    assert (book.root / "command.log").read_text() == "ran\nran\n"


def test_a_dry_run_writes_nothing(book):
    before = set(book.root.rglob("*"))
    result = book.build(dry_run=True)
    assert (result.built, names(result.would_build)) == ((), {"a.txt", "b.txt", "c.txt"})
    assert set(book.root.rglob("*")) == before


def test_a_diff_shows_the_changed_line(book):
    book.build()
    book.edit("a.note", "round", "green")
    (diff,) = book.build(diff=True).diffs.values()
    assert diff.splitlines()[2:] == ["@@ -1,2 +1,2 @@", " Apples", "-are round", "+are green"]


def test_force_runs_every_step(book):
    book.build()
    assert len(book.build(force=True).built) == 3


def test_in_place_one_failure_changes_nothing(book, jobs):
    book.write({"book.notes": "in place"})
    book.build(jobs=jobs)
    book.write({"a.note": "Limes", "b.note": "fail"})
    result = book.build(jobs=jobs)
    assert (result.ok, result.built, result.removed) == (False, (), ())
    assert (book.root / "out/c.txt").read_text() == "Apples"
    book.write({"b.note": "mended"})
    assert len(book.build(jobs=jobs).built) == 3


def test_two_steps_that_claim_one_output_are_both_named(book):
    book.write({"other.notes": ""})
    (said,) = book.build().diagnostics
    assert said.code == "output-clash"
    assert "book.notes" in said.message and "other.notes" in said.message
    assert not (book.root / "out").exists()


def test_clean_removes_what_was_built_and_the_folder_made_for_it(book):
    book.build()
    assert len(book.clean().removed) == 3
    assert not (book.root / "out").exists()
    assert len(book.build().built) == 3


def test_clean_knows_its_outputs_by_their_bytes_when_the_state_is_gone(book):
    book.build()
    shutil.rmtree(book.root / ".modbuild")
    book.write({"out/b.txt": "my own work"})
    assert names(book.clean().removed) == {"a.txt", "c.txt"}


def test_the_state_ignores_itself_in_git(book):
    book.build()
    assert (book.root / ".modbuild/.gitignore").read_text() == "*\n"
