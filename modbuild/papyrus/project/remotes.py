"""Imports and folders that are addresses. Loading only looks in the cache; a real build fetches what it lacks."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass

from modbuild.builder import Context
from modbuild.diagnostics import BuildError, error, note
from modbuild.files.disk import Disk, digest_of
from modbuild.papyrus.project import lockfile
from modbuild.papyrus.project.document import Written
from modbuild.papyrus.project.faults import Faults
from modbuild.papyrus.project.sources import declared_root, script_files, walk


def public(address: str) -> str:
    """Without any password or token, for the lock file and for messages."""
    return re.sub(r"(?i)^(https?://)[^/]*@", r"\1", address)


@dataclass(frozen=True)
class Remotes:
    project: str
    addresses: Sequence[Written]
    cache: str
    update: bool = False
    offline: bool = False

    def pins(self, disk: Disk) -> dict[str, str]:
        path = self.project + lockfile.SUFFIX
        return lockfile.parse_lock(disk.read(path), path) if disk.is_file(path) else {}

    def folder(self, address: Written, disk: Disk, faults: Faults) -> str | None:
        """Where its scripts are, or None after reporting that they are not here yet."""
        commit = self.pins(disk).get(public(address.text))
        if commit is None or not disk.is_folder(tree := self._tree(address, commit)):
            hint = "Run `modbuild build` once while online, or pass --map to use a folder instead."
            faults.error(address, "not-fetched", f"the remote '{public(address.text)}' has not been fetched", hint)
            return None
        # As in Pyro, an address may name a folder above the scripts.
        listings = (listing for listing in walk(tree, disk) if script_files(listing))
        first = min(listings, key=lambda listing: listing.path.count(os.sep), default=None)
        if first is None:
            return tree
        return declared_root(os.path.join(first.path, script_files(first)[0]), disk) or first.path

    def fetch(self, context: Context) -> bool:
        """Fill the cache and bring the lock file up to date. True if either changed."""
        old = self.pins(context.disk)
        pins, fetched = {}, False
        for address in () if self.offline else self.addresses:
            shown = public(address.text)
            commit = None if self.update else old.get(shown)
            if commit is None or not os.path.isdir(self._tree(address, commit)):
                context.report(note(self.project, "fetch", f"fetching {shown}", line=address.line))
                commit, fetched = self._download(address, commit), True
            pins[shown] = commit
        if old | pins != old:
            context.write(self.project + lockfile.SUFFIX, lockfile.format_lock(old | pins))
        return fetched

    def _download(self, address: Written, commit: str | None) -> str:
        from modbuild.papyrus.project.git import FetchError, download

        try:
            return download(address.text, commit, os.path.dirname(self._tree(address, "-")))
        except FetchError as fault:
            message = f"cannot fetch '{public(address.text)}': {fault.cause}"
            failure = error(self.project, "fetch-failed", message, line=address.line, hint=fault.hint)
            raise BuildError(failure) from None

    def _tree(self, address: Written, commit: str) -> str:
        return os.path.join(self.cache, digest_of(public(address.text).encode())[:16], commit)
