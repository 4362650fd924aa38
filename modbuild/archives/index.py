"""What the BSA and BA2 readers share: the list of an archive's files, and reads that check what the archive claims."""

import io
import struct
from collections.abc import Iterator
from typing import IO, Any, NamedTuple

from modbuild.archives.codecs import CHUNK, Codec, expanded
from modbuild.archives.packing import CODE_PAGE
from modbuild.diagnostics import BuildError, error

MAX_FILES = 1_000_000


class Entry(NamedTuple):
    name: str
    """With `/`, and otherwise as the archive has it: it may lead anywhere."""
    size: int
    offset: int
    stored: int
    codec: Codec


class Index(NamedTuple):
    kind: str
    entries: list[Entry]


class Source:
    """An open archive. Each method raises `BuildError` if it is damaged."""

    def __init__(self, file: IO[bytes], path: str) -> None:
        self.path = path
        self._file = file
        self._length = file.seek(0, io.SEEK_END)
        self.at = 0

    def take(self, count: int) -> bytes:
        self.check_span(self.at, count)
        self._file.seek(self.at)
        self.at += count
        return self._file.read(count)

    def unpack(self, layout: struct.Struct) -> tuple[Any, ...]:
        return layout.unpack(self.take(layout.size))

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def name(self, count: int) -> str:
        return self.take(count).decode(CODE_PAGE, "replace").replace("\\", "/")

    def contents(self, entry: Entry) -> Iterator[bytes]:
        self.at, end = entry.offset, entry.offset + entry.stored
        chunks = (self.take(min(CHUNK, end - start)) for start in range(entry.offset, end, CHUNK))
        try:
            yield from expanded(chunks, entry.codec, entry.size)
        except ValueError as fault:
            raise self.damaged(f"{entry.name}: {fault}") from None

    def check_span(self, offset: int, count: int) -> None:
        if count < 0 or offset + count > self._length:
            raise self.damaged("it ends before its contents do")

    def check_count(self, count: int) -> None:
        if count > MAX_FILES:
            raise self.damaged(f"it claims {count} entries, and the limit is {MAX_FILES}")

    def damaged(self, cause: str) -> BuildError:
        hint = "Download or build it again."
        return BuildError(error(self.path, "bad-archive", f"the archive is damaged: {cause}", hint=hint))

    def unsupported(self, kind: str) -> BuildError:
        hint = "modbuild reads BSA 104 and 105 and general BA2 archives, as made for the PC."
        return BuildError(error(self.path, "unsupported-archive", f"this is {kind}", hint=hint))
