"""An incremental build system for game mods. The names below are the public API; every module is private.

Each is imported when it is first used, so that `import modbuild` costs nothing.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from modbuild.api import build, clean
    from modbuild.builder import Builder, Context
    from modbuild.cli.dodo import doit_config, doit_tasks
    from modbuild.diagnostics import BuildError, Diagnostic, error, note, warning
    from modbuild.files.disk import Disk
    from modbuild.files.text import Text, decode
    from modbuild.hookspecs import hookimpl
    from modbuild.interfaces.archive import ArchiveFormat, ArchiveSettings, Member
    from modbuild.interfaces.compiler import Compiler, CompileSettings, Script
    from modbuild.interfaces.merge import MergeFormat, Patch, Source
    from modbuild.interfaces.project import Extensions, ProjectType
    from modbuild.model import BuildResult, Options, Project, Step

from modbuild.version import VERSION as __version__  # noqa: E402

_MODULES = {
    "api": "build clean",
    "cli.dodo": "doit_config doit_tasks",
    "builder": "Builder Context",
    "diagnostics": "BuildError Diagnostic error note warning",
    "files.disk": "Disk",
    "files.text": "Text decode",
    "hookspecs": "hookimpl",
    "interfaces.archive": "ArchiveFormat ArchiveSettings Member",
    "interfaces.compiler": "Compiler CompileSettings Script",
    "interfaces.merge": "MergeFormat Patch Source",
    "interfaces.project": "Extensions ProjectType",
    "model": "BuildResult Options Project Step",
}

__all__ = [
    "ArchiveFormat",
    "ArchiveSettings",
    "BuildError",
    "BuildResult",
    "Builder",
    "CompileSettings",
    "Compiler",
    "Context",
    "Diagnostic",
    "Disk",
    "Extensions",
    "Member",
    "MergeFormat",
    "Options",
    "Patch",
    "Project",
    "ProjectType",
    "Script",
    "Source",
    "Step",
    "Text",
    "__version__",
    "build",
    "clean",
    "decode",
    "doit_config",
    "doit_tasks",
    "error",
    "hookimpl",
    "note",
    "warning",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _MODULES.items():
            if name in names.split():
                return getattr(import_module(f"modbuild.{module}"), name)
        raise AttributeError(f"module 'modbuild' has no attribute '{name}'")
