"""Every extension point. A plugin is a module or object with some of these functions, each marked `@hookimpl`.

It arrives through the entry-point group `modbuild`, or through `plugins=` in a dodo.py. What a hook returns is sent to
worker processes, so it must be picklable: an instance of a class that is defined at the top level of a module.
"""

from collections.abc import Iterable

import pluggy

from modbuild.interfaces.archive import ArchiveFormat
from modbuild.interfaces.compiler import Compiler
from modbuild.interfaces.merge import MergeFormat
from modbuild.interfaces.project import ProjectType
from modbuild.model import BuildResult

hookspec = pluggy.HookspecMarker("modbuild")
hookimpl = pluggy.HookimplMarker("modbuild")


@hookspec
def modbuild_project_types() -> Iterable[ProjectType]:
    """Kinds of project file, each of which is read into steps."""
    return ()


@hookspec
def modbuild_compilers() -> Iterable[Compiler]:
    """Papyrus compilers, chosen with `--compiler NAME`."""
    return ()


@hookspec
def modbuild_merge_formats() -> Iterable[MergeFormat]:
    """Ways to patch a game file, each of which brings its own modfile command."""
    return ()


@hookspec
def modbuild_archive_formats() -> Iterable[ArchiveFormat]:
    """Kinds of archive that a project can be packaged into."""
    return ()


@hookspec
def modbuild_build_finished(result: BuildResult) -> None:
    """Called in the main process after each build, good or bad, but not after a dry run."""
