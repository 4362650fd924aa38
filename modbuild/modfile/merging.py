"""Applies all the operations on one target, in memory. The file is parsed once for a run of patches of one format."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple, TypeVar

from modbuild.diagnostics import BuildError, Diagnostic, error, has_errors
from modbuild.interfaces.merge import MergeFormat, Patch, Source
from modbuild.modfile.merges.saving import encode_like
from modbuild.modfile.plan import Operation

T = TypeVar("T")


class Command(NamedTuple):
    format: MergeFormat
    plugin: str
    """The name and version of the plugin that brings it."""

    @property
    def plugin_name(self) -> str:
        return self.plugin.partition(" (")[0].strip()


class Merger:
    """After `apply`, the target is `data`; if that is None a copy of `replacement`; if that is None the original."""

    def __init__(self, commands: Mapping[str, Command], read: Callable[[str], bytes], checking: bool) -> None:
        self._commands = commands
        self._read = read
        self._checking = checking
        self.data: bytes | None = None
        self.replacement: Operation | None = None
        self.comment: str | None = None
        """The form of the marker, if `data` can have one."""
        self.patches: list[tuple[Operation, Patch]] = []
        self.diagnostics: list[Diagnostic] = []

    def apply(self, operations: Sequence[Operation], target: str, original: Source | None) -> None:
        """`original` is None if the game has no file at `target`. Faults go into `diagnostics`."""
        base = original
        for _, group in groupby(operations, self._kind):
            run = [(operation, self._patch(operation)) for operation in group]
            self.patches += run
            first = run[0][0]
            if self._commands[first.command].format.replaces:
                self.replacement, base = run[-1]
                self.data = self.comment = None
            elif base is None and not self._commands[first.command].format.creates:
                self.diagnostics += [_no_target(operation) for operation, _ in run]
            else:
                start = base or Source(target, bytes)
                data = self._merge(start, run)
                self.diagnostics += [
                    said for source in (start, *(patch for _, patch in run)) for said in source.warnings
                ]
                if has_errors(self.diagnostics):
                    return
                if data is not None and (base is None or data != base.data):
                    self.data = data
                    self.comment = self._commands[run[-1][0].command].format.comment or self.comment
                    base = Source(start.path, partial(bytes, data))

    def _kind(self, operation: Operation) -> object:
        merge_format = self._commands[operation.command].format
        return merge_format.replaces or (type(merge_format).load, type(merge_format).dump)

    def _patch(self, operation: Operation) -> Patch:
        return Patch(operation.source, partial(self._read, operation.source), operation.source_name, self._checking)

    def _merge(self, base: Source, run: list[tuple[Operation, Patch]]) -> bytes | None:
        """A faulty patch does not keep those after it from being tried, so that one run reports them all."""
        command = self._commands[run[0][0].command]
        try:
            document = _guarded(command, base, partial(command.format.load, base))
            for operation, patch in run:
                command = self._commands[operation.command]
                try:
                    document = _guarded(command, patch, partial(command.format.merge, document, patch))
                except BuildError as fault:
                    self.diagnostics += fault.diagnostics
            if has_errors(self.diagnostics):
                return None
            return _guarded(command, run[-1][1], partial(_dump, command.format, document, base, run))
        except BuildError as fault:
            self.diagnostics += fault.diagnostics
            return None


def _dump(merge_format: MergeFormat, document: Any, base: Source, run: list[tuple[Operation, Patch]]) -> bytes:
    dumped = merge_format.dump(document)
    if isinstance(dumped, bytes):
        return dumped
    if not isinstance(dumped, str):
        raise TypeError(f"the merged file is {type(dumped).__name__}, not str or bytes")
    if dumped == base.text:
        return base.data
    return encode_like(base.decoded, dumped.replace("\n", base.decoded.newline), *(patch for _, patch in run))


def _guarded(command: Command, blamed: Source, action: Callable[[], T]) -> T:
    """Whatever a format raises becomes an error that names its plugin, and the file that it was working on."""
    try:
        return action()
    except (BuildError, OSError):
        raise
    except (Exception, SystemExit) as fault:
        reason = f"{type(fault).__name__}: {fault}"
        message = f"the plugin {command.plugin_name} failed in '{command.format.command}': {reason}"
        hint = "Check this file. If it is right, report this to the plugin's authors."
        raise BuildError(error(blamed.path, "plugin-failed", message, hint=hint)) from fault


def _no_target(operation: Operation) -> Diagnostic:
    message = f"the game has no file {operation.target} for '{operation.command}' to merge into"
    hint = "Check the 'To' above this line. 'Replace' makes a new file."
    return error(operation.modfile, "missing-target", message, line=operation.line, column=operation.column, hint=hint)
