"""Loads the plugins and gathers what they add. A plugin at fault becomes an error that names it."""

import os
import sys
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from typing import Any, NamedTuple, TypeVar

import pluggy

from modbuild import hookspecs
from modbuild.diagnostics import Diagnostic, error
from modbuild.files.disk import digest_of
from modbuild.installed import entry_points
from modbuild.interfaces.archive import ArchiveFormat
from modbuild.interfaces.compiler import Compiler
from modbuild.interfaces.merge import MergeFormat
from modbuild.interfaces.project import ProjectType
from modbuild.model import BuildResult
from modbuild.version import VERSION

T = TypeVar("T")


class Plugin(NamedTuple):
    name: str
    version: str
    file: str
    adds: list[tuple[str, str]]
    """The kind and the name of each extension."""


class Registry:
    """The installed plugins, and those given as objects."""

    def __init__(self, extra: Iterable[object] = ()) -> None:
        self.diagnostics: list[Diagnostic] = []
        self.plugins: dict[str, Plugin] = {}
        self._owners: dict[int, Plugin] = {}
        self._hooks = pluggy.PluginManager("modbuild")
        self._hooks.add_hookspecs(hookspecs)
        self._load_installed()
        for plugin in extra:
            if not self._hooks.is_registered(plugin):
                name = getattr(plugin, "__name__", type(plugin).__name__)
                self._register(plugin, name, str(getattr(plugin, "__version__", "")))
        self.project_types = self._gather("modbuild_project_types", ProjectType, "project type", "name")
        self.compilers = self._gather("modbuild_compilers", Compiler, "compiler", "name")
        self.merge_formats = self._gather("modbuild_merge_formats", MergeFormat, "modfile command", "command")
        self.archive_formats = self._gather("modbuild_archive_formats", ArchiveFormat, "archive format", "name")
        for observer in self._hooks.hook.modbuild_build_finished.get_hookimpls():
            self.plugins[observer.plugin_name].adds.append(("observer", "finished builds"))

    def stamp(self, extension: object) -> str:
        """The name and version of the plugin that added `extension`."""
        return self._stamps[self._owners[id(extension)].name]

    def blame(self, culprit: object, fault: BaseException) -> Diagnostic:
        """The error for an exception that came out of an extension."""
        return _crash(self._owners[id(culprit)], fault)

    def notify(self, result: BuildResult) -> list[Diagnostic]:
        """Tell each observer of a finished build. One that raises does not keep the news from the others."""
        faults = []
        for observer in self._hooks.hook.modbuild_build_finished.get_hookimpls():
            try:
                observer.function(*(result for _ in observer.argnames))
            except Exception as fault:
                faults.append(_crash(self.plugins[observer.plugin_name], fault))
        return faults

    @cached_property
    def _stamps(self) -> dict[str, str]:
        return {name: f"{name} {plugin.version} ({_code_stamp(plugin.file)})" for name, plugin in self.plugins.items()}

    def _load_installed(self) -> None:
        # Ours come first, so that in a clash it is the newcomer that is refused.
        points = sorted(entry_points(), key=lambda point: (not _is_ours(point.module), point.name))
        for point in points:
            if _is_ours(point.module) or not point.distribution:
                name, version = point.module.removesuffix(".plugin"), VERSION
            else:
                name, version = point.distribution, point.version
            try:
                plugin = point.load()
            except (Exception, SystemExit) as fault:
                message = f"the plugin {name} cannot be loaded: {type(fault).__name__}: {fault}"
                hint = f"Update it, or remove it with 'pip uninstall {name}'."
                self.diagnostics.append(error(_raised_in(fault), "plugin-failed", message, hint=hint))
            else:
                self._register(plugin, name, version)

    def _register(self, plugin: object, name: str, version: str) -> None:
        while name in self.plugins:
            name += "+"
        module = sys.modules.get(getattr(plugin, "__module__", ""), plugin)
        self.plugins[name] = Plugin(name, version, getattr(module, "__file__", None) or os.getcwd(), [])
        try:
            self._hooks.register(plugin, name)
            self._hooks.check_pending()
        except (pluggy.PluginValidationError, ValueError) as fault:
            self._hooks.unregister(name=name)
            self.diagnostics.append(_crash(self.plugins[name], fault))

    def _gather(self, hook: str, base: type[T], kind: str, attribute: str) -> dict[str, T]:
        found: dict[str, T] = {}
        # Each is called by itself, since pluggy's own call does not say which plugin gave which answer.
        for implementation in getattr(self._hooks.hook, hook).get_hookimpls():
            plugin = self.plugins[implementation.plugin_name]
            try:
                named = list(_named(implementation.function() or (), base, attribute))
            except Exception as fault:
                self.diagnostics.append(_crash(plugin, fault))
                continue
            for name, extension in named:
                if rival := next((other for taken, other in found.items() if taken.lower() == name.lower()), None):
                    owner = self._owners[id(rival)].name
                    message = f"the plugin {plugin.name} claims the {kind} '{name}', which belongs to {owner}"
                    hint = "Remove one of the two, or give it another name."
                    self.diagnostics.append(error(plugin.file, "plugin-clash", message, hint=hint))
                    continue
                found[name] = extension
                self._owners[id(extension)] = plugin
                plugin.adds.append((kind, name))
        return found


def _named(extensions: Iterable[Any], base: type[T], attribute: str) -> Iterator[tuple[str, T]]:
    for extension in extensions:
        if not isinstance(extension, base):
            raise TypeError(f"{extension!r} is not an instance of modbuild.{base.__name__}")
        yield str(getattr(extension, attribute)), extension


def _is_ours(module: str) -> bool:
    return module.startswith("modbuild.")


def _crash(plugin: Plugin, fault: BaseException) -> Diagnostic:
    message = f"the plugin {plugin.name} failed: {type(fault).__name__}: {fault}"
    return error(plugin.file, "plugin-failed", message, hint="Report this to its author, or remove the plugin.")


def _raised_in(fault: BaseException) -> str:
    if isinstance(fault, SyntaxError) and fault.filename:
        return fault.filename
    files, trace = [os.getcwd()], fault.__traceback__
    while trace is not None:
        files.append(trace.tb_frame.f_code.co_filename)
        trace = trace.tb_next
    return next(file for file in reversed(files) if os.path.isabs(file))


def _code_stamp(file: str) -> str:
    """Tells apart two states of a plugin that share a version number, as in a dodo.py or between two commits."""
    if file.startswith(_PACKAGE + os.sep):
        return own_stamp()
    try:
        with open(file, "rb") as code:
            return digest_of(code.read())[:8]
    except OSError:
        return ""


_PACKAGE = os.path.dirname(os.path.abspath(__file__))


@cache
def own_stamp() -> str:
    """Changes whenever modbuild's own code does."""
    marks, folders = [VERSION], [_PACKAGE]
    while folders:
        with os.scandir(folders.pop()) as entries:
            for entry in entries:
                if not entry.is_dir():
                    status = entry.stat()
                    marks.append(f"{entry.name} {status.st_size} {status.st_mtime_ns}")
                elif entry.name != "__pycache__":
                    folders.append(entry.path)
    return digest_of("\n".join(sorted(marks)).encode())[:8]
