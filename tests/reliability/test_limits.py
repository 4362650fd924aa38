"""A file past the limit for its size is refused by a process whose memory and time are capped."""

import json
import subprocess
import sys

import pytest

from modbuild.files.disk import MAX_READ_BYTES
from modbuild.files.text import MAX_TEXT_BYTES

pytest.importorskip("resource", reason="this system cannot cap a process")

CAPPED = """
import resource, sys
if sys.platform == "linux":
    resource.setrlimit(resource.RLIMIT_AS, (600 << 20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from modbuild.cli.main import main
main(["--json", "-j", "1"])
"""


@pytest.mark.parametrize("size", [MAX_TEXT_BYTES + 1, MAX_READ_BYTES + 1, 1 << 40], ids=["text", "any", "terabyte"])
@pytest.mark.parametrize("which", ["source", "project_file"])
def test_a_file_that_is_too_large(kind, which, size):
    path = kind.root / getattr(kind, which)
    with path.open("r+b") as file:
        file.truncate(size)
    try:
        done = subprocess.run([sys.executable, "-c", CAPPED], cwd=kind.root, capture_output=True, text=True)
    finally:
        path.unlink()
    assert done.returncode == 1, done.stderr
    errors = [said for said in json.loads(done.stdout)["diagnostics"] if said["severity"] == "error"]
    assert errors[0]["path"] == str(path) and "larger than the limit" in errors[0]["message"]
