"""A kind of archive."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import IO, NamedTuple


class Member(NamedTuple):
    """One file to put in an archive."""

    name: str
    """Its path in the archive, with `/`. It never leads outside, and no other member has it in any letter case."""
    source: str
    digest: str
    """The same for members that hold the same bytes."""


@dataclass(frozen=True)
class ArchiveSettings:
    path: str
    """Where the archive will be, for messages."""
    game: str
    """`skyrim`, `sse`, `fo4` or `starfield`."""
    compress: bool = True


class ArchiveFormat:
    """Writes files into one archive. modbuild chooses the members, tracks them, and puts the result in place."""

    name: str
    """What `--archive-format` calls it."""
    extension: str
    """With its dot."""

    def write(self, file: IO[bytes], members: Sequence[Member], settings: ArchiveSettings) -> None:
        """Fill an empty, seekable file. The same members, which come sorted by name, must give the same bytes.

        Raise `BuildError` for what the format cannot hold. A member may be too large to read at once.
        """
        raise NotImplementedError
