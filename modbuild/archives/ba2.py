"""General BA2 archives: version 1, which every edition of Fallout 4 loads, and Starfield's version 2.

header, a record for each file, data, names
"""

import struct
import zlib
from collections.abc import Sequence
from typing import IO

from modbuild.archives import packing
from modbuild.archives.codecs import Codec
from modbuild.archives.index import Entry, Index, Source
from modbuild.interfaces.archive import ArchiveSettings, Member

MAGIC = b"BTDX"
LIMITS = packing.Limits(archive=2**32 - 1, member=2**32 - 1)

_HEADER = struct.Struct("<4sI4sIQ")
_RECORD = struct.Struct("<I4sIIQIII")
_GENERAL = b"GNRL"
_ONE_CHUNK = 0x00100100
_SENTINEL = 0xBAADF00D
_STARFIELD_EXTRA = (1).to_bytes(8, "little")
_EXTRA_BYTES = {1: 0, 2: 8, 3: 8, 7: 0, 8: 0}
_LZ4 = 3
_OTHER_KINDS = {b"DX10": "a BA2 texture archive (DX10)", b"GNMF": "a PlayStation BA2 texture archive (GNMF)"}


def name_hash(text: bytes) -> int:
    """CRC-32 without its two inversions, of a stem or a folder in lower case."""
    return zlib.crc32(text, 0xFFFFFFFF) ^ 0xFFFFFFFF


def write(file: IO[bytes], members: Sequence[Member], settings: ArchiveSettings) -> None:
    _refuse_textures(members, settings)
    version, extra = (2, _STARFIELD_EXTRA) if settings.game == "starfield" else (1, b"")
    compress = packing.should_compress(members, settings)
    names = [packing.game_name(member, settings) for member in members]
    keys = [
        (name_hash(stem), extension[1:5], name_hash(folder))
        for folder, stem, extension in map(packing.split_name, names)
    ]
    packing.check_distinct(zip(keys, names, strict=True), settings)
    table = b"".join(len(name).to_bytes(2, "little") + name for name in names)

    file.seek(_HEADER.size + len(extra) + len(members) * _RECORD.size)
    placed = packing.write_data(file, members, Codec.ZLIB if compress else Codec.STORED, False, LIMITS, settings)
    table_offset = file.tell()
    file.write(table)

    file.seek(0)
    file.write(_HEADER.pack(MAGIC, version, _GENERAL, len(members), table_offset) + extra)
    for key, place in zip(keys, placed, strict=True):
        packed = place.stored if place.is_compressed else 0
        file.write(_RECORD.pack(*key, _ONE_CHUNK, place.offset, packed, place.size, _SENTINEL))


def _refuse_textures(members: Sequence[Member], settings: ArchiveSettings) -> None:
    """A stray picture can go in a general archive. What the game loads as a texture cannot."""
    pictures = [member.name for member in members if member.name.lower().endswith(".dds")]
    textures = [name for name in pictures if name.lower().startswith("textures/") or len(pictures) == len(members)]
    if textures:
        cause = f"textures such as '{textures[0]}' need a DX10 archive, which modbuild does not write"
        hint = "Ship them loose in a zip file, or pack them with the Creation Kit's Archive2."
        raise packing.refusal(settings, "needs-dx10", cause, hint)


def read_index(source: Source) -> Index:
    _, version, kind, count, table_offset = source.unpack(_HEADER)
    if kind != _GENERAL:
        raise source.unsupported(_OTHER_KINDS.get(kind, f"a BA2 of the unknown kind {repr(kind)[1:]}"))
    if version not in _EXTRA_BYTES:
        raise source.unsupported(f"a BA2 of version {version}")
    if count and not table_offset:
        raise source.unsupported("a BA2 without the names of its files")
    source.check_count(count)
    source.take(_EXTRA_BYTES[version])
    codec = Codec.LZ4_BLOCK if version == 3 and source.number(4) == _LZ4 else Codec.ZLIB
    records = [source.unpack(_RECORD)[3:] for _ in range(count)]
    source.at = table_offset
    entries: list[Entry] = []
    for chunks, offset, packed, size, sentinel in records:
        if chunks >> 8 != _ONE_CHUNK >> 8 or sentinel != _SENTINEL:
            raise source.damaged(f"record {len(entries) + 1} is not that of a file")
        source.check_span(offset, packed or size)
        name = source.name(source.number(2))
        entries.append(Entry(name, size, offset, packed or size, codec if packed else Codec.STORED))
    return Index(f"BA2 {version}", entries)
