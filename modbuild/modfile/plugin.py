"""What this package adds through the hooks."""

import os
from collections.abc import Iterable

from modbuild.files.disk import Disk
from modbuild.hookspecs import hookimpl
from modbuild.interfaces.merge import MergeFormat
from modbuild.interfaces.project import Extensions, ProjectType
from modbuild.model import Options, Project
from modbuild.modfile.layout import MODFILE, content_above, content_in, is_content
from modbuild.modfile.merges.formats import BUILT_IN


class ModfileType(ProjectType):
    """The project is a game's `Content` folder, since all of its mods make its files together."""

    name = "modfile"

    def find(self, folder: str, disk: Disk) -> Iterable[str]:
        if is_content(folder, disk):
            return [folder]
        content = _content_of_mod(folder) if disk.listing(folder).find(MODFILE) else None
        return [content] if content else []

    def accepts(self, path: str, disk: Disk, options: Options) -> str | None:
        name = os.path.basename(path).lower()
        if name.startswith("modfile") and name.endswith(".txt"):
            return _content_of_mod(os.path.dirname(path)) or content_in(options.game_dir, disk) or path
        return None

    def load(self, path: str, options: Options, disk: Disk, extensions: Extensions) -> Project:
        from modbuild.modfile.project import load_project

        return load_project(path, options, disk, extensions)


def _content_of_mod(folder: str) -> str | None:
    """In a mod that is linked into `Mods`, only the shell knows that it came through the game."""
    entered = os.environ.get("PWD", "")
    if content := content_above(folder):
        return content
    content = content_above(entered) if os.path.isabs(entered) and os.path.realpath(entered) == folder else None
    return content and os.path.realpath(content)


@hookimpl
def modbuild_project_types() -> Iterable[ProjectType]:
    return [ModfileType()]


@hookimpl
def modbuild_merge_formats() -> Iterable[MergeFormat]:
    return BUILT_IN
