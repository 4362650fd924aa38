"""From all that a build looked at to the fewest folders that the system has to watch."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from modbuild.files.disk import Disk


class Root(NamedTuple):
    """One watch. A folder that is replaced, or a new one beneath it, makes another `Root`, to be set up anew."""

    path: str
    recursive: bool
    folders: frozenset[tuple[str, int]]


class Followed:
    """Paths here have their links resolved, since that is how events name them."""

    def __init__(self, disks: Iterable[Disk], links: dict[str, str]) -> None:
        """`links` is a cache that the caller keeps: for each file, itself or the file that it is a link to."""
        self._listed: set[str] = set()
        self._names: defaultdict[str, set[str]] = defaultdict(set)
        self._aliases: defaultdict[str, set[str]] = defaultdict(set)
        looked_for: defaultdict[str, set[str]] = defaultdict(set)
        listed: set[str] = set()
        for disk in disks:
            for path in (*disk.digests, *disk.statuses, *disk.listings):
                if path not in links:
                    links[path] = os.path.realpath(path) if os.path.islink(path) else path
                for each in {path, links[path]}:
                    folder, _, name = each.rpartition(os.sep)
                    looked_for[folder + os.sep].add(name.lower())
            listed.update(folder for folder, listing in disk.listings.items() if listing.exists)
        for written in {*map(os.path.dirname, looked_for), *listed}:
            folder = os.path.realpath(written)
            self._aliases[folder].add(written)
            self._names[folder].update(looked_for.get(os.path.join(written, ""), ()))
            if written in listed:
                self._listed.add(folder)
        # A folder can be made, renamed or replaced, and that is seen from above.
        for folder in [*self._names, *(alias for aliases in self._aliases.values() for alias in aliases)]:
            for child in _upwards(folder):
                self._names[os.path.dirname(child)].add(os.path.basename(child).lower())

    def matters(self, path: str) -> bool:
        folder, name = os.path.split(path)
        return folder in self._listed or name.lower() in self._names.get(folder, ())

    def spellings(self, path: str) -> list[str]:
        """The paths by which a build knows the file of an event."""
        folder, name = os.path.split(path)
        return [os.path.join(alias, name) for alias in self._aliases.get(folder, ())]

    def roots(self) -> set[Root]:
        """A tree that was walked gets one watch. On Windows a watch inside a folder keeps it from being renamed."""
        inodes = {}
        for folder in self._names:
            if os.path.isdir(folder) and not os.path.islink(folder) and os.access(folder, os.R_OK):
                inodes[folder] = _inode(folder)
        trees = {os.path.dirname(folder) for folder in self._listed} & self._listed
        members: defaultdict[str, set[tuple[str, int]]] = defaultdict(set)
        for folder, inode in inodes.items():
            above = [ancestor for ancestor in _upwards(folder) if ancestor in trees]
            members[above[-1] if above else folder].add((folder, inode))
        return {Root(path, path in trees and len(inside) > 1, frozenset(inside)) for path, inside in members.items()}


def _upwards(folder: str) -> Iterator[str]:
    while folder != os.path.dirname(folder):
        yield folder
        folder = os.path.dirname(folder)


def _inode(folder: str) -> int:
    try:
        return os.stat(folder).st_ino
    except OSError:
        return 0
