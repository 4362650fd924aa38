"""A kind of archive."""


class ArchiveFormat:
    """Writes files into one archive."""

    name: str
