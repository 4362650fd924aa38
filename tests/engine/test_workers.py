import os

import pytest


def test_steps_run_in_several_processes(book, jobs):
    book.write({f"{name}.note": "pid" for name in "abcdefgh"})
    book.build(jobs=jobs)
    pids = {path.read_text() for path in book.root.glob("out/*")}
    assert len(pids) == jobs
    assert (f"pid {os.getpid()}" in pids) == (jobs == 1)


def test_a_small_job_stays_in_this_process(book, monkeypatch):
    monkeypatch.delenv("MODBUILD_ALWAYS_PARALLEL", raising=False)
    book.write({"a.note": "pid"})
    book.build(jobs=2)
    assert (book.root / "out/a.txt").read_text() == f"pid {os.getpid()}"


def test_a_worker_that_dies_fails_its_step_alone(book, jobs):
    if jobs == 1:
        pytest.skip("there is no worker")
    book.write({f"n{number}.note": "die" if number == 7 else "fine" for number in range(60)})
    result = book.build(jobs=jobs)
    assert [(said.code, said.path) for said in result.diagnostics] == [("worker-died", str(book.root / "n7.note"))]
    assert len(result.built) == len(os.listdir(book.root / "out")) == 62


def test_a_plugin_that_raises_is_named_and_leaves_no_output(book, jobs):
    book.write({"b.note": "raise"})
    (said,) = book.build(jobs=jobs).diagnostics
    assert (said.code, said.message) == ("plugin-failed", "the plugin tests failed: KeyError: 'oops'")
    assert sorted(os.listdir(book.root / "out")) == ["a.txt", "c.txt"]
