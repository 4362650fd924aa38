"""Versions: found in a plugin's description or an executable's resources, and compared."""

import os
import re
from functools import cache
from itertools import zip_longest
from typing import BinaryIO

MAX_PROGRAM_BYTES = 256 * 1024 * 1024

_TOKEN = r"\d[-\w.]*+\+?"
_STAGE = r"(?:alpha|beta|test|debug)"

# Authors write a version in any way they like. The first of these that matches anywhere in the description wins.
_SEARCHES = (
    rf"^(?:version|revision)\b *+[-:.]? *+({_STAGE}? *+[-\w.+]++ *+{_STAGE}? *+\d*+|{_STAGE}) *+$",
    r"\b(?:version *+:?|revision *+[-:.]?)\s*+(\d[-\w.]++\+?)",
    rf"\b(?:ver|rev)[:.]?\s*+({_TOKEN})",
    r"Updated: *+(\d[-\d/.]*+ ++\d[\d:.]*+(?: ?[AP]M)?) *+$",
    rf"\b[vr][-.:]?\s*+((?:(?:alpha|beta) *+)?{_TOKEN})",
    rf"((?:\b(?:alpha|beta) *+)?\b{_TOKEN})$",
    r"^(Mark\b *+(?:[IVX]++|\d++)) *+$",
)


@cache
def _searches() -> list[re.Pattern[str]]:
    return [re.compile(search, re.IGNORECASE | re.MULTILINE | re.ASCII) for search in _SEARCHES]


def version_in(description: str) -> str:
    """The version that a plugin's description gives, or ""."""
    if description:
        description = description.replace("\r\n", "\n").replace("\r", "\n")
        for search in _searches():
            if found := search.search(description):
                return found[1].strip()
    return ""


def executable_version(file: BinaryIO) -> str:
    """The file version of a Windows program or library as `a.b.c.d`, or "" if it has none."""
    size = file.seek(0, os.SEEK_END)
    file.seek(0)
    if size > MAX_PROGRAM_BYTES or not (image := file.read()).startswith(b"MZ"):
        return ""
    import pefile

    try:
        program = pefile.PE(data=image, fast_load=True)
        program.parse_data_directories([pefile.DIRECTORY_ENTRY["IMAGE_DIRECTORY_ENTRY_RESOURCE"]])
        fixed = program.VS_FIXEDFILEINFO[0]
    except Exception:  # pefile meets damaged files with many kinds of exception besides its own
        return ""
    return ".".join(str(part) for half in (fixed.FileVersionMS, fixed.FileVersionLS) for part in divmod(half, 0x10000))


def compare(left: str, right: str) -> str:
    """Which of "<", "=" and ">" holds. Dotted numbers are padded with zeros, and all else is in natural order."""
    if _is_dotted(left) and _is_dotted(right):
        pairs = list(zip_longest(_numbers(left), _numbers(right), fillvalue=_piece("0")))
        first, second = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
    else:
        first, second = _pieces(left), _pieces(right)
    return "=" if first == second else "<" if first < second else ">"


def _is_dotted(version: str) -> bool:
    return version.isascii() and all(part.isdigit() for part in version.split("."))


def _numbers(version: str) -> list[tuple[bool, int, str]]:
    return [_piece(part) for part in version.split(".")]


def _pieces(version: str) -> list[tuple[bool, int, str]]:
    return [_piece(piece) for piece in re.findall(r"[0-9]+|[^0-9]", version)]


def _piece(text: str) -> tuple[bool, int, str]:
    """A number sorts before any other character, and by its digits, since `int` refuses very long ones."""
    if "0" <= text[0] <= "9":
        digits = text.lstrip("0")
        return False, len(digits), digits
    return True, 0, text
