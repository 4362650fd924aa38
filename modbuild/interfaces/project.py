"""A kind of project file."""

from collections.abc import Iterable, Mapping
from typing import Protocol

from modbuild.files.disk import Disk
from modbuild.interfaces.archive import ArchiveFormat
from modbuild.interfaces.compiler import Compiler
from modbuild.interfaces.merge import MergeFormat
from modbuild.model import Options, Project


class Extensions(Protocol):
    """What the installed plugins add. Keys are names as the plugins spell them."""

    @property
    def compilers(self) -> Mapping[str, Compiler]: ...

    @property
    def merge_formats(self) -> Mapping[str, MergeFormat]: ...

    @property
    def archive_formats(self) -> Mapping[str, ArchiveFormat]: ...

    def stamp(self, extension: object) -> str:
        """The name and version of the plugin that added `extension`, for the `settings` of the steps that use it."""


class ProjectType:
    """Finds project files and reads them into steps.

    Look at files through the `Disk` alone: that is how `watch` learns what to follow.
    """

    name: str
    """The `type` of a project in modbuild.toml and in `show --json`."""
    settings: frozenset[str] = frozenset()
    """The keys of `Options.settings` that it understands. Any other key in modbuild.toml gets a warning."""

    def find(self, folder: str, disk: Disk) -> Iterable[str]:
        """The projects that `modbuild FOLDER` should build here. The engine goes into subfolders if nobody has any."""
        return ()

    def accepts(self, path: str, disk: Disk, options: Options) -> str | None:
        """The project meant by a file that the user named, or None if it is not of this type."""
        return None

    def load(self, path: str, options: Options, disk: Disk, extensions: Extensions) -> Project:
        """Read the project, changing nothing of the user's. `path` is a file or a folder; `.modbuild/` goes there.

        Put faults in `Project.diagnostics`, or raise `BuildError` if nothing can be understood.
        """
        raise NotImplementedError
