"""Japanese and Chinese code pages, in which the second byte of a character can be that of a backslash.

A file does not say what its code page is, and after a Western letter such a byte does start an escape. So a line is
read as having double bytes only if its strings make no sense otherwise.
"""

import re

_SUSPECT = re.compile(rb"[\x81-\xfe]\\")
_SOUND_STRINGS = re.compile(rb'(?:"(?:[^"\\]|\\[nt"\\])*+"|[^";])*+(?:;.*)?')
# Shift JIS, then GBK and Big5.
_PAIRS = (re.compile(rb"[\x81-\x9f\xe0-\xfc]."), re.compile(rb"[\x81-\xfe]."))


def hide_false_backslashes(source: bytes) -> bytes:
    """A copy to scan, in which another byte stands for each backslash that is half of a character."""
    if not _SUSPECT.search(source) or _is_utf_8(source):
        return source
    return b"\n".join(_line(line) if _SUSPECT.search(line) else line for line in source.split(b"\n"))


def _line(line: bytes) -> bytes:
    readings = [line, *(pairs.sub(lambda pair: pair[0].replace(b"\\", b"\x80"), line) for pairs in _PAIRS)]
    return next(filter(_SOUND_STRINGS.fullmatch, readings), line)


def _is_utf_8(source: bytes) -> bool:
    try:
        source.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True
