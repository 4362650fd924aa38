"""`<project>.ppj.lock`: the commit to which each remote import is pinned. It is meant to be committed."""

import json
import re
from collections.abc import Mapping

from modbuild.diagnostics import BuildError, error
from modbuild.files.text import decode

FORMAT_VERSION = 1
SUFFIX = ".lock"


def parse_lock(data: bytes, path: str) -> dict[str, str]:
    """Each address, to its commit. Raises `BuildError`."""

    def damaged(cause: str, line: int = 1) -> BuildError:
        hint = "Restore it from version control, or delete it to pin the newest commits."
        return BuildError(error(path, "bad-lock", f"the lock file is damaged: {cause}", line=line, hint=hint))

    try:
        document = json.loads(decode(data, path).text)
    except json.JSONDecodeError as fault:
        raise damaged(fault.msg, fault.lineno) from None
    except (RecursionError, ValueError):
        raise damaged("it is not the JSON that modbuild writes") from None
    version = document.get("version") if isinstance(document, dict) else None
    if type(version) is not int or version < 1:
        raise damaged("it has no version")
    if version > FORMAT_VERSION:
        message = f"this lock file is in format {version}, and this modbuild knows only format {FORMAT_VERSION}"
        raise BuildError(error(path, "newer-format", message, hint="Upgrade modbuild."))
    pins = document.get("remotes")
    if not isinstance(pins, dict):
        raise damaged("it has no table of remotes")
    for address, commit in pins.items():
        if not isinstance(commit, str) or not re.fullmatch("[0-9a-f]{40}|[0-9a-f]{64}", commit):
            raise damaged(f"{address!r} is not pinned to a full commit id")
    return pins


def format_lock(pins: Mapping[str, str]) -> bytes:
    return (json.dumps({"version": FORMAT_VERSION, "remotes": dict(sorted(pins.items()))}, indent=2) + "\n").encode()
