"""What the BSA and BA2 writers share: the games' rules for names, compression and size, and the members' data."""

import os
from collections.abc import Hashable, Iterable, Sequence
from typing import IO, NamedTuple

from modbuild.archives.codecs import CHUNK, Codec, compressed
from modbuild.diagnostics import BuildError, error
from modbuild.interfaces.archive import ArchiveSettings, Member

CODE_PAGE = "cp1252"
MAX_NAME_BYTES = 254

# The games play sounds and look up strings straight from the archive, which they cannot do if it is compressed.
_NEVER_COMPRESSED = (".fuz", ".wav", ".xwm", ".strings", ".dlstrings", ".ilstrings")


class Limits(NamedTuple):
    archive: int
    member: int


class Placed(NamedTuple):
    """Where a member's data went."""

    offset: int
    stored: int
    size: int
    is_compressed: bool


def refusal(settings: ArchiveSettings, code: str, cause: str, hint: str) -> BuildError:
    message = f"cannot write {os.path.basename(settings.path)}: {cause}"
    return BuildError(error(settings.path, code, message, hint=hint))


def should_compress(members: Sequence[Member], settings: ArchiveSettings) -> bool:
    return settings.compress and not any(member.name.lower().endswith(_NEVER_COMPRESSED) for member in members)


def game_name(member: Member, settings: ArchiveSettings) -> bytes:
    """The member's name as the game spells it."""
    try:
        name = member.name.replace("/", "\\").encode(CODE_PAGE)
    except UnicodeEncodeError as fault:
        cause = f"'{member.name}' has the letter '{fault.object[fault.start]}', which the game's archives cannot hold"
        raise refusal(settings, "bad-member", cause, "Rename the file, or ship it loose in a zip file.") from None
    if len(name) > MAX_NAME_BYTES:
        cause = f"'{member.name}' is longer than the limit, {MAX_NAME_BYTES} characters"
        raise refusal(settings, "bad-member", cause, "Shorten its path.")
    return name


def split_name(name: bytes) -> tuple[bytes, bytes, bytes]:
    """The folder, the stem and the extension with its dot, in lower case, as they are hashed."""
    folder, _, file = name.lower().rpartition(b"\\")
    stem, dot, extension = file.rpartition(b".")
    return (folder, stem, dot + extension) if dot else (folder, file, b"")


def check_distinct(hashed: Iterable[tuple[Hashable, bytes]], settings: ArchiveSettings) -> None:
    """The game finds a name by its hash alone, so of two names with one hash it would lose one."""
    seen: dict[Hashable, bytes] = {}
    for key, name in hashed:
        if (first := seen.setdefault(key, name)) != name:
            cause = f"'{first.decode(CODE_PAGE)}' and '{name.decode(CODE_PAGE)}' have the same hash"
            raise refusal(settings, "bad-member", cause, "The game cannot tell them apart. Rename one.")


def write_data(
    file: IO[bytes], members: Sequence[Member], codec: Codec, sized: bool, limits: Limits, settings: ArchiveSettings
) -> list[Placed]:
    """Append each member, after its original size if `sized`. Members that hold the same bytes share them.

    Without `sized`, a member that compression does not shrink is stored as it is.
    """

    def check(member: Member, size: int, end: int) -> None:
        if size > limits.member:
            cause = f"'{member.name}' is larger than the limit for one file, {limits.member + 1 >> 30} GB"
            raise refusal(settings, "archive-too-large", cause, "Ship it loose in a zip file.")
        if end > limits.archive:
            cause = f"it would be larger than the game can load, {limits.archive + 1 >> 30} GB"
            raise refusal(settings, "archive-too-large", cause, "Divide its files between two packages.")

    distinct = {member.digest: member for member in members}
    # What can be told from the sizes alone is told before gigabytes are written.
    end = file.tell()
    for member in distinct.values():
        size = os.path.getsize(member.source)
        end += size if codec is Codec.STORED else 0
        check(member, size, end)
    placed = {}
    for digest, member in distinct.items():
        offset = file.tell()
        file.write(bytes(4 * sized))
        size, used = _append(member, file, codec), codec
        if not sized and codec is not Codec.STORED and file.tell() - offset >= size:
            file.truncate(file.seek(offset))
            size, used = _append(member, file, Codec.STORED), Codec.STORED
        end = file.tell()
        check(member, max(size, end - offset), end)
        if sized:
            file.seek(offset)
            file.write(size.to_bytes(4, "little"))
            file.seek(end)
        placed[digest] = Placed(offset, end - offset, size, used is not Codec.STORED)
    return [placed[member.digest] for member in members]


def _append(member: Member, file: IO[bytes], codec: Codec) -> int:
    """Gives the number of bytes that were read."""
    with open(member.source, "rb") as source:
        file.writelines(compressed(iter(lambda: source.read(CHUNK), b""), codec))
        return source.tell()
