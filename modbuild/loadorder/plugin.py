"""What this package adds through the hooks."""

import os
from collections.abc import Iterable

from modbuild.files.disk import Disk
from modbuild.hookspecs import hookimpl
from modbuild.interfaces.project import Extensions, ProjectType
from modbuild.model import Options, Project

_HIDDEN = (".ppj.txt", ".psc.txt", ".flg.txt", ".toml.txt")
"""Files of other kinds, to which an editor has added an extension."""


class LoadOrderType(ProjectType):
    """It has no `find`: a game is sorted only when its list is named, never because a folder was searched."""

    name = "loadorder"
    settings = frozenset(
        ("masterlist", "userlist", "app_data", "boss_dir", "language", "log", "format", "crc_display", "trial_run")
    )

    def accepts(self, path: str, disk: Disk, options: Options) -> str | None:
        name = os.path.basename(path).lower()
        if options.check:
            is_list = name.endswith(".txt") and not name.startswith("modfile") and not name.endswith(_HIDDEN)
            return path if is_list or name.startswith(("masterlist", "userlist")) else None
        return path if "masterlist" in name and name.endswith(".txt") else None

    def load(self, path: str, options: Options, disk: Disk, extensions: Extensions) -> Project:
        from modbuild.loadorder.project import load_project

        return load_project(path, options, disk)


@hookimpl
def modbuild_project_types() -> Iterable[ProjectType]:
    return [LoadOrderType()]
