"""The record of originals: what the game had in each file that we changed, and what we put there.

Without it a mod's file that has no marker cannot be told from a game update. So it has a checksum, and one that is
damaged stops everything.
"""

import json
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from modbuild.diagnostics import BuildError, error
from modbuild.files.disk import ABSENT, digest_of
from modbuild.files.text import decode

FORMAT = 1

_DIGEST = re.compile(r"[0-9a-f]{32}")
_BAD_NAME = re.compile(r"(?:\A|/)\.{0,2}(?:/|\Z)|[\\\0]|\A[A-Za-z]:")


class Entry(NamedTuple):
    """Digests of one file."""

    original: str
    """`ABSENT` if the game had no such file."""
    written: tuple[str, ...]
    """While the file is being replaced, both the old and the new: a kill may leave either."""


class Record(NamedTuple):
    """Names are from `Content`, with forward slashes."""

    files: Mapping[str, Entry]
    folders: frozenset[str] = frozenset()
    """Those that were made for new files."""


def dump(record: Record) -> bytes:
    files = {
        name: {"original": entry.original or None, "written": entry.written} for name, entry in record.files.items()
    }
    body = {"files": files, "folders": sorted(record.folders)}
    return (
        json.dumps({"version": FORMAT, "checksum": _checksum(body), **body}, indent=1, sort_keys=True).encode() + b"\n"
    )


def parse(data: bytes, path: str) -> Record:
    """Raises `BuildError` unless this is a whole record, in a format that we know."""
    try:
        stored = json.loads(decode(data, path).text)
        version = stored["version"]
        if type(version) is int and version > FORMAT:
            message = (
                f"this record of originals is from a newer modbuild (version {version} of the format, not {FORMAT})"
            )
            raise BuildError(error(path, "newer-format", message, hint="Upgrade modbuild. Nothing was changed."))
        body = {"files": stored["files"], "folders": stored["folders"]}
        if version != FORMAT or stored["checksum"] != _checksum(body):
            raise ValueError
        files = {_name(name): _entry(**entry) for name, entry in body["files"].items()}
        return Record(files, frozenset(map(_name, body["folders"])))
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError) as fault:
        message = "the record of the game's original files is damaged, so nothing was changed"
        hint = (
            "Put back a good copy. Or move the Backup folder away, verify the game's files in its store, and run again."
        )
        raise BuildError(error(path, "damaged-record", message, line=getattr(fault, "lineno", 1), hint=hint)) from None


def _checksum(body: Mapping[str, Any]) -> str:
    return digest_of(json.dumps(body, sort_keys=True, separators=(",", ":")).encode())


def _name(name: str) -> str:
    if _BAD_NAME.search(name):
        raise ValueError
    return name


def _entry(original: str | None, written: list[str]) -> Entry:
    if not all(map(_DIGEST.fullmatch, written if original is None else [original, *written])):
        raise ValueError
    return Entry(original or ABSENT, tuple(written))
