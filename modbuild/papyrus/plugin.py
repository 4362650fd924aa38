"""What this package adds through the hooks: the .ppj project type, our own compiler, and a driver for Bethesda's."""

import os
from collections.abc import Iterable

from modbuild.files.disk import Disk
from modbuild.hookspecs import hookimpl
from modbuild.interfaces.compiler import Compiler
from modbuild.interfaces.project import Extensions, ProjectType
from modbuild.model import Options, Project
from modbuild.papyrus.builtin import BuiltinCompiler
from modbuild.papyrus.official import OfficialCompiler


class PapyrusProjects(ProjectType):
    name = "papyrus"
    settings = frozenset(
        {"imports", "output", "flags", "optimize", "release", "final", "asm", "compiler", "compiler_path", "recurse"}
        | {"map", "var", "events", "update_remotes", "offline", "remote_temp_path", "registry_path"}
        | {"package", "zip", "archive_format", "package_path", "zip_output_path", "zip_compression"}
    )

    def find(self, folder: str, disk: Disk) -> Iterable[str]:
        names = disk.listing(folder).files
        return [os.path.join(folder, name) for name in names if name[-4:].lower() == ".ppj" and name[0] != "."]

    def accepts(self, path: str, disk: Disk, options: Options) -> str | None:
        return path if path.lower().endswith((".ppj", ".psc")) else None

    def load(self, path: str, options: Options, disk: Disk, extensions: Extensions) -> Project:
        from modbuild.papyrus.project.loader import load_project

        return load_project(path, options, disk, extensions)


@hookimpl
def modbuild_project_types() -> Iterable[ProjectType]:
    return [PapyrusProjects()]


@hookimpl
def modbuild_compilers() -> Iterable[Compiler]:
    return [BuiltinCompiler(), OfficialCompiler()]
