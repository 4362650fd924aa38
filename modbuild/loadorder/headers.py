"""A plugin's header record. Plugins run to hundreds of megabytes, so nothing after it is read."""

import struct
from collections.abc import Iterator
from typing import IO, NamedTuple

MAX_HEADER_BYTES = 1024 * 1024
"""All that we need comes first. Only a master's list of overridden records makes a header longer than this."""
MAX_DESCRIPTION = 4096

_TES3_DESCRIPTION = slice(40, 296)


class Header(NamedTuple):
    is_master: bool = False
    description: str = ""
    masters: tuple[str, ...] = ()
    damage: str = ""
    """What is wrong with the header. The other fields hold what could be read before that."""


def read_header(file: IO[bytes]) -> Header:
    start = file.read(32)
    if not start:
        return Header(damage="the file is empty")
    if start[:4] == b"TES3" and start[16:20] == b"HEDR":
        body_at, size_format = 16, "<I"
    elif start[:4] == b"TES4" and b"HEDR" in (start[20:24], start[24:28]):
        body_at, size_format = (20 if start[20:24] == b"HEDR" else 24), "<H"
    else:
        return Header(damage="it does not start with a plugin's header")
    is_tes3 = body_at == 16
    size = int.from_bytes(start[4:8], "little")
    wanted = min(size, MAX_HEADER_BYTES)
    file.seek(body_at)
    body = file.read(wanted)

    is_master = any(start[28:32]) if is_tes3 else bool(start[8] & 1)
    description, masters, damage = "", [], ""
    try:
        for tag, content in _fields(body, struct.Struct(size_format)):
            if tag == b"MAST":
                masters.append(_string(content))
            elif tag == b"SNAM":
                description = _string(content)
            elif tag == b"HEDR" and is_tes3:
                description = _string(content[_TES3_DESCRIPTION])
    except struct.error:
        damage = "a field runs past the end of its header" if size == wanted else ""
    if len(body) < wanted:
        damage = "its header is cut short"
    return Header(is_master, description[:MAX_DESCRIPTION], tuple(masters), damage)


def _fields(body: bytes, size_field: struct.Struct) -> Iterator[tuple[bytes, bytes]]:
    """field = tag size content, where the content of an XXXX field is the size of the next one"""
    at, long_size = 0, 0
    while at < len(body):
        tag = body[at : at + 4]
        size = size_field.unpack_from(body, at + 4)[0]
        size = long_size or size
        at += 4 + size_field.size
        (content,) = struct.unpack_from(f"{size}s", body, at)
        at += size
        long_size = struct.unpack("<I", content)[0] if tag == b"XXXX" else 0
        yield tag, content


def _string(content: bytes) -> str:
    return content.partition(b"\0")[0].decode("cp1252", "surrogateescape")
