"""Skyrim's archives: BSA 104 with zlib, and Special Edition's 105 with LZ4.

    header, folder records, a block of file records for each folder, file names, data

The game searches the records by halving, so folders and files are in the order of their hashes. Names are never
embedded in the data, since that crashes Special Edition on textures.
"""

import struct
from collections.abc import Sequence
from itertools import groupby
from typing import IO, NamedTuple

from modbuild.archives import packing
from modbuild.archives.codecs import Codec
from modbuild.archives.index import Entry, Index, Source
from modbuild.interfaces.archive import ArchiveSettings, Member

MAGIC = b"BSA\0"
LIMITS = packing.Limits(archive=2**31 - 1, member=2**30 - 1)

_HEADER = struct.Struct("<4s8I")
_FOLDER = {104: struct.Struct("<QII"), 105: struct.Struct("<QI4xQ")}
_FILE = struct.Struct("<QII")
_CODECS = {104: Codec.ZLIB, 105: Codec.LZ4_FRAME}

_NAMED, _COMPRESSED, _XBOX, _EMBEDDED_NAMES, _XBOX_CODEC = 0x3, 0x4, 0x40, 0x100, 0x200
_OTHERWISE_COMPRESSED = 1 << 30
_TOP_FOLDER = b"."

_EXTENSION_BITS = {b".kf": 0x80, b".nif": 0x8000, b".dds": 0x8080, b".wav": 0x80000000}
# The game looks in an archive only for the kinds of content that its header admits to. The first match counts.
_CONTENT_BY_FOLDER = {
    b"meshes\\": 0x1,
    b"textures\\": 0x2,
    b"menus\\": 0x4,
    b"sound\\voice\\": 0x10,
    b"sound\\": 0x8,
    b"music\\": 0x8,
    b"shaders\\": 0x20,
    b"trees\\": 0x40,
    b"fonts\\": 0x80,
}
_CONTENT_BY_EXTENSION = {b".nif": 0x1, b".dds": 0x2, b".wav": 0x8, b".xwm": 0x8, b".fuz": 0x10}
_MISCELLANEOUS = 0x100


def name_hash(stem: bytes, extension: bytes = b"") -> int:
    """Of a folder's whole path, or of a file's stem and its extension with the dot, in lower case."""
    ends = stem[-1] | (stem[-2] << 8 if len(stem) > 2 else 0) | len(stem) << 16 | stem[0] << 24 if stem else 0
    return (_fold(stem[1:-2]) + _fold(extension)) % 2**32 << 32 | ends | _EXTENSION_BITS.get(extension, 0)


def _fold(text: bytes) -> int:
    value = 0
    for byte in text:
        value = (value * 0x1003F + byte) % 2**32
    return value


class _File(NamedTuple):
    """The fields are in the order by which files are sorted."""

    folder_hash: int
    hash: int
    folder: bytes
    name: bytes
    content: int
    member: Member


def write(file: IO[bytes], members: Sequence[Member], settings: ArchiveSettings) -> None:
    version = 104 if settings.game == "skyrim" else 105
    compress = packing.should_compress(members, settings)
    files = sorted(_describe(member, settings) for member in members)
    packing.check_distinct(((one.folder_hash, one.folder) for one in files), settings)
    packing.check_distinct((((one.folder, one.hash), one.name) for one in files), settings)
    folders = [list(group) for _, group in groupby(files, lambda one: one.folder)]
    folder_names = sum(len(group[0].folder) + 1 for group in folders)
    file_names = b"".join(one.name + b"\0" for one in files)
    blocks_start = _HEADER.size + len(folders) * _FOLDER[version].size

    file.seek(blocks_start + len(folders) + folder_names + len(files) * _FILE.size)
    file.write(file_names)
    codec = _CODECS[version] if compress else Codec.STORED
    placed = iter(packing.write_data(file, [one.member for one in files], codec, compress, LIMITS, settings))

    records, blocks = bytearray(), bytearray()
    for group in folders:
        # The format counts the file names into this offset, though they come later.
        records += _FOLDER[version].pack(group[0].folder_hash, len(group), blocks_start + len(blocks) + len(file_names))
        blocks += bytes([len(group[0].folder) + 1]) + group[0].folder + b"\0"
        for one, place in zip(group, placed, strict=False):
            blocks += _FILE.pack(one.hash, place.stored, place.offset)
    flags = _NAMED | (_COMPRESSED if compress else 0)
    counts = (len(folders), len(files), folder_names, len(file_names))
    file.seek(0)
    file.write(_HEADER.pack(MAGIC, version, _HEADER.size, flags, *counts, sum({one.content for one in files})))
    file.write(records + blocks)


def _describe(member: Member, settings: ArchiveSettings) -> _File:
    name = packing.game_name(member, settings).lower()
    folder, stem, extension = packing.split_name(name)
    folder = folder or _TOP_FOLDER
    by_folder = (bit for start, bit in _CONTENT_BY_FOLDER.items() if name.startswith(start))
    content = next(by_folder, _CONTENT_BY_EXTENSION.get(extension, _MISCELLANEOUS))
    return _File(name_hash(folder), name_hash(stem, extension), folder, stem + extension, content, member)


def read_index(source: Source) -> Index:
    _, version, start, flags, folder_count, file_count, _, name_bytes, _ = source.unpack(_HEADER)
    if version not in _FOLDER:
        raise source.unsupported("an Oblivion BSA (version 103)" if version == 103 else f"a BSA of version {version}")
    if flags & (_XBOX | _XBOX_CODEC):
        raise source.unsupported("an Xbox BSA" + (" with XMem compression" if flags & _XBOX_CODEC else ""))
    if flags & _NAMED != _NAMED:
        raise source.unsupported("a BSA without the names of its files")
    source.check_count(max(folder_count, file_count))
    counts = [source.unpack(_FOLDER[version])[1] for _ in range(folder_count)]
    if start != _HEADER.size or sum(counts) != file_count or name_bytes > file_count * 256:
        raise source.damaged("its header does not agree with its folders")
    records: list[tuple[str, int, int]] = []
    for count in counts:
        folder = source.name(source.number(1)).rstrip("\0")
        for _ in range(count):
            _, stored, offset = source.unpack(_FILE)
            records.append(("" if folder in ("", ".") else folder + "/", stored, offset))
    names = source.name(name_bytes).split("\0", file_count)[:-1]
    if len(names) != file_count:
        raise source.damaged("it has fewer names than files")

    entries = []
    for (folder, stored, offset), name in zip(records, names, strict=True):
        compressed = bool(flags & _COMPRESSED) != bool(stored & _OTHERWISE_COMPRESSED)
        source.at, end = offset, offset + stored % _OTHERWISE_COMPRESSED
        if flags & _EMBEDDED_NAMES:
            source.take(source.number(1))
        size = source.number(4) if compressed else end - source.at
        source.check_span(source.at, end - source.at)
        codec = _CODECS[version] if compressed else Codec.STORED
        entries.append(Entry(folder + name, size, source.at, end - source.at, codec))
    return Index(f"BSA {version}", entries)
