"""What this package adds through the hooks. A writer is imported only when an archive is out of date."""

from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import IO

from modbuild.hookspecs import hookimpl
from modbuild.interfaces.archive import ArchiveFormat, ArchiveSettings, Member


class BuiltinFormat(ArchiveFormat):
    """The format that the module called `name` writes."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.extension = "." + name

    def write(self, file: IO[bytes], members: Sequence[Member], settings: ArchiveSettings) -> None:
        import_module(f"modbuild.archives.{self.name}").write(file, members, settings)


@hookimpl
def modbuild_archive_formats() -> Iterable[ArchiveFormat]:
    return [BuiltinFormat(name) for name in ("bsa", "ba2", "zip")]
