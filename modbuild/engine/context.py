"""Runs one call of a builder, and notes all that it read, wrote and said. Workers and the main process share this."""
# Hot: compiled with mypyc.

import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import lru_cache, partial
from typing import IO, Any, Final, NamedTuple

from modbuild.builder import Builder
from modbuild.diagnostics import Diagnostic, error, has_errors
from modbuild.engine.faults import diagnose
from modbuild.files import writes
from modbuild.files.disk import ABSENT, Disk, digest_of
from modbuild.files.names import objection
from modbuild.model import Options, Step

UNSTEADY: Final = "changed while it was being read"
"""Recorded in place of a digest. It equals none, so the step runs again."""


class Outcome(NamedTuple):
    """What came of one call."""

    ok: bool
    reads: dict[str, str]
    facts: dict[str, str]
    """Each key, and the digest of its value."""
    outputs: dict[str, str]
    diagnostics: tuple[Diagnostic, ...] = ()
    removed: tuple[str, ...] = ()
    diffs: tuple[tuple[str, str], ...] = ()
    prepared: Any = None


@lru_cache(maxsize=8192)
def fact_digest(value: str) -> str:
    return digest_of(value.encode("utf-8", "surrogatepass"))[:20]


def judged(diagnostics: Iterable[Diagnostic], options: Options) -> list[Diagnostic]:
    """With the warnings that `--fatal` names turned into errors."""
    return [
        replace(diagnostic, severity="error")
        if options.fatal
        and diagnostic.severity == "warning"
        and not is_ignored(diagnostic, options)
        and not options.fatal.isdisjoint((diagnostic.code, "all"))
        else diagnostic
        for diagnostic in diagnostics
    ]


def is_ignored(diagnostic: Diagnostic, options: Options) -> bool:
    """A code that is named beats `all`, on either side."""
    if diagnostic.severity != "warning" or diagnostic.code in options.fatal:
        return False
    return diagnostic.code in options.ignore or "all" in options.ignore


class Recorder:
    """The `Context` of one call. With `staged`, files are put in place only when the call has succeeded."""

    def __init__(
        self,
        disk: Disk,
        options: Options,
        texts: dict[str, str],
        *,
        staged: bool = False,
        announce: Callable[[Diagnostic], None] | None = None,
    ) -> None:
        self.disk = disk
        self.options = options
        self.dry_run = options.dry_run or options.check
        self._texts = texts
        self._staged: dict[str, str] | None = {} if staged else None
        self._announce = announce
        self._reads: dict[str, str] = {}
        self._facts: dict[str, str] = {}
        self._outputs: dict[str, str] = {}
        self._diagnostics: list[Diagnostic] = []
        self._removed: list[str] = []
        self._diffs: dict[str, str] = {}

    def read(self, path: str) -> bytes:
        try:
            return self.disk.read(path)
        finally:
            self.track(path)

    def track(self, path: str) -> str:
        digest = self.disk.digest(path)
        if self._reads.setdefault(path, digest) != digest:
            self._reads[path] = UNSTEADY
        return digest

    def depend(self, key: str, value: str) -> None:
        digest = self._facts[key] = fact_digest(value)
        self._texts[digest] = value

    def report(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in judged(diagnostics, self.options):
            self._diagnostics.append(diagnostic)
            if self._announce and diagnostic.severity == "note":
                self._announce(diagnostic)

    def write(self, path: str, data: bytes) -> None:
        if self.dry_run:
            self._pretend(path, data)
            self._outputs[path] = digest_of(data)
        else:
            self._put(path, data, digest_of(data))

    def stream(self, path: str, produce: Callable[[IO[bytes]], object]) -> None:
        if self.dry_run:
            self._outputs[path] = UNSTEADY
            if self.options.diff:
                self._diffs[path] = f"The binary file {path} would be written.\n"
        else:
            self._put(path, produce, None)

    def remove(self, path: str) -> None:
        if self.dry_run:
            was_there = os.path.lexists(path)
            self._pretend(path, b"")
        else:
            was_there = writes.remove_file(path)
            self.disk.forget(path)
        self._outputs[path] = ABSENT
        if was_there:
            self._removed.append(path)

    def call(self, action: Callable[[], Any], blamed: str, outputs: Iterable[str] = ()) -> Outcome:
        """Run `action`. `blamed` stands for a fault that names no file; `outputs` are recorded even if not written."""
        prepared = None
        try:
            prepared = action()
            if not has_errors(self._diagnostics):
                self._finish(outputs)
        except (Exception, SystemExit) as fault:
            self._diagnostics += judged(diagnose(fault, blamed), self.options)
            ok = False
        else:
            ok = not has_errors(self._diagnostics)
        finally:
            for path, temporary in (self._staged or {}).items():
                writes.discard(temporary)
                del self._outputs[path]
        said, removed, diffs = tuple(self._diagnostics), tuple(self._removed), tuple(self._diffs.items())
        return Outcome(ok, self._reads, self._facts, self._outputs, said, removed, diffs, prepared if ok else None)

    def _put(self, path: str, content: writes.Content, digest: str | None) -> None:
        durable = self._staged is None
        temporary = writes.fill_temporary(path, content, durable=durable)
        digest = digest or Disk().digest(temporary)
        if self._staged is None:
            writes.move_into_place(temporary, path, durable=True)
            self.disk.forget(path)
        else:
            self._staged[path] = temporary
        self._outputs[path] = digest

    def _finish(self, declared: Iterable[str]) -> None:
        for path, temporary in list((self._staged or {}).items()):
            writes.move_into_place(temporary, path)
            assert self._staged is not None
            del self._staged[path]
        for path in declared:
            if path not in self._outputs:
                if path not in self.disk.assumed:
                    self.disk.forget(path)
                self._outputs[path] = self.disk.digest(path)

    def _pretend(self, path: str, data: bytes) -> None:
        if self.options.diff:
            from modbuild.engine.diffs import difference

            if text := difference(path, data, self.disk):
                self._diffs[path] = text


def run_step(builder: Builder, step: Step, context: Recorder, project_path: str, in_place: bool) -> Outcome:
    """`Builder.run`, with the step's declared inputs looked at before it starts."""
    for path in step.inputs:
        context.track(path)
    blamed = step.inputs[0] if len(step.inputs) == 1 else project_path
    for path in step.outputs:
        if cause := objection(name := path[path.rfind(os.sep) + 1 :]):
            said = error(blamed, "bad-name", f"cannot write '{name}': {cause}", hint="Choose another name.")
            return context.call(partial(context.report, said), blamed)
    outcome = context.call(lambda: builder.run(step, context), blamed, () if in_place else step.outputs)
    return outcome if in_place or outcome.prepared is None else outcome._replace(prepared=None)
