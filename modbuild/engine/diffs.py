"""What `--dry-run --diff` shows for one file."""

import difflib

from modbuild.diagnostics import BuildError
from modbuild.files.disk import Disk
from modbuild.files.text import decode

_CONTEXT = 3


def difference(path: str, new: bytes, disk: Disk) -> str:
    """A unified diff from the file as it is to `new`; nothing if they are the same."""
    try:
        old = disk.read(path)
    except OSError:
        old = b""
    if old == new:
        return ""
    before, after = _lines(old, path), _lines(new, path)
    if before is None or after is None or before == after:
        return f"The binary file {path} would change from {len(old)} to {len(new)} bytes.\n"
    return "".join(f"{line}\n" for line in difflib.unified_diff(before, after, path, path, n=_CONTEXT, lineterm=""))


def _lines(data: bytes, path: str) -> list[str] | None:
    try:
        text = decode(data, path).text
    except BuildError:
        return None
    return None if "\0" in text else text.splitlines()
