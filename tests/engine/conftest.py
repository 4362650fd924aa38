import pytest

from tests.engine import notes


@pytest.fixture
def book(workspace):
    """Three notes: `a` stands alone, `b` includes a file, and `c` uses the title of `a`."""
    workspace.plugins.append(notes)
    workspace.write(
        {
            "book.notes": "",
            "a.note": "Apples\nare round",
            "b.note": "include footer",
            "c.note": "title of a",
            "footer": "the end",
        }
    )
    return workspace


@pytest.fixture(params=["in one process", "fork", "spawn"])
def jobs(request, monkeypatch):
    """The `jobs` option, with workers forced on however small the build is."""
    import multiprocessing

    if request.param == "in one process":
        return 1
    if request.param not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system has no {request.param}")
    monkeypatch.setenv("MODBUILD_START_METHOD", request.param)
    monkeypatch.setenv("MODBUILD_ALWAYS_PARALLEL", "1")
    return 2
