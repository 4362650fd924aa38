"""Which files and folders modbuild made, so that it removes those and no others."""
# Hot: compiled with mypyc.

import contextlib
import os
from collections.abc import Iterable

from modbuild.diagnostics import Diagnostic, warning
from modbuild.engine.faults import diagnose
from modbuild.engine.state import State
from modbuild.files.disk import ABSENT, Disk, signature_of
from modbuild.files.writes import remove_file, sweep


class Outputs:
    """The outputs of one variant of one project. `digests` has what each held when it was written."""

    def __init__(self, state: State, disk: Disk, variant: str) -> None:
        self._state = state
        self._disk = disk
        self._table = f"outputs {variant}"
        self._claims = f"claims {variant}"
        self._unrecorded = f"unrecorded {variant}"
        self.digests: dict[str, str] = state.table(self._table)

    def wrote(self, outputs: dict[str, str]) -> None:
        for path, digest in outputs.items():
            self._state.put(self._table, path, digest)
            self._disk.assume(path, digest)

    def claim(self, paths: Iterable[str]) -> None:
        """Note what is about to be written, so that after a kill the next run knows what this one may have left."""
        exists: dict[str, bool] = {}
        claims = {}
        for path in paths:
            folder = path[: path.rfind(os.sep)]
            if folder not in exists:
                exists[folder] = self._claim_folder(folder)
            claims[path] = _signature(path) if exists[folder] else None
        if claims:
            self._state.put(self._claims, "paths", claims)
            self._state.commit()

    def settle_claims(self) -> None:
        """Every claimed output has been recorded, or was not written."""
        self._state.drop(self._claims, ["paths"])

    def take_over_claims(self) -> None:
        """After a run that did not finish: sweep up its scratch, and own what it wrote but had not yet recorded."""
        claims: dict[str, object] = self._state.table(self._claims).get("paths", {})
        for folder in {os.path.dirname(path) for path in claims}:
            sweep(folder)
        for path, before in claims.items():
            if _signature(path) in (None, before):
                continue
            if path not in self.digests:
                self.wrote({path: self._disk.digest(path)})
            elif self._disk.digest(path) != self.digests[path]:
                # The step's record speaks of the older bytes, so this cannot go in `digests`.
                self._state.put(self._unrecorded, path, self._disk.digest(path))
        self.settle_claims()

    def remove(self, paths: Iterable[str], pretend: bool) -> tuple[list[str], list[Diagnostic]]:
        """Delete those of `paths` that are still as we wrote them. Gives the ones that went, and what went wrong."""
        removed, diagnostics = [], []
        for path in [path for path in paths if path in self.digests]:
            try:
                now = self._digest(path)
                if now not in (ABSENT, self.digests[path], self._state.table(self._unrecorded).get(path)):
                    message = "this file is no longer built, but it has changed since it was, so it is left"
                    diagnostics.append(warning(path, "output-changed", message, hint="Delete it if it is not wanted."))
                elif now != ABSENT and (pretend or remove_file(path)):
                    removed.append(path)
                    if not pretend:
                        self._disk.forget(path)
            except OSError as fault:
                diagnostics += diagnose(fault, path)
            else:
                if not pretend:
                    self.disown([path])
        return removed, diagnostics

    def disown(self, paths: list[str]) -> None:
        self._state.drop(self._table, paths)
        self._state.drop(self._unrecorded, paths)

    def prune_folders(self) -> None:
        """Delete the folders that were made for outputs and now hold nothing."""
        for folder in sorted(self._state.table("folders"), reverse=True):
            with contextlib.suppress(OSError):
                if os.path.isdir(folder):
                    os.rmdir(folder)
                self._state.drop("folders", [folder])

    def _digest(self, path: str) -> str:
        """Raises `OSError` for a file that is there but cannot be read, which must not be taken for gone."""
        if self._disk.digest(path) == ABSENT and os.path.isfile(path):
            open(path, "rb").close()
            self._disk.forget(path)
        return self._disk.digest(path)

    def _claim_folder(self, folder: str) -> bool:
        if os.path.isdir(folder) or folder == os.path.dirname(folder):
            return True
        self._state.put("folders", folder, True)
        self._claim_folder(os.path.dirname(folder))
        return False


def _signature(path: str) -> object:
    try:
        return signature_of(os.stat(path))
    except (OSError, ValueError):
        return None
