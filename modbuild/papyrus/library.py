"""The scripts in a project's import folders: where a name is found, and what its interface is.

Names are matched as Windows would match them, and the first folder that has one wins.
"""
# Hot: compiled with mypyc.

import os
from typing import Final

from modbuild.files.disk import Disk, Listing, digest_of

SCRIPT_FACT: Final = "script "
"""With a lower-case script name, the key of the fact whose value is `Library.interface`."""
UNUSABLE: Final = "; unusable"
"""The interface of a script that is there, but cannot be read or has a mistake in its declarations."""
NAMESPACE: Final = "; namespace"

_SEPARATOR: Final = os.sep


class _Top:
    """The names looked up directly in one import folder. Most compiles ask for the same few."""

    def __init__(self, listing: Listing) -> None:
        self.listing = listing
        self.sources: dict[str, list[str]] = {}


_tops: Final[dict[str, _Top]] = {}


class Library:
    def __init__(self, folders: tuple[str, ...], game: str, disk: Disk) -> None:
        self.folders = folders
        self.game = game
        self.disk = disk
        self._label = "interface " + game

    def find(self, name: str) -> list[str]:
        """The source of the script called `name`. There are several only if their paths differ just in letter case."""
        for folder in self.folders:
            listing = self.disk.listing(folder)
            found = self._below(folder, (name + ".psc").split(":"), 0) if ":" in name else self._at_top(listing, name)
            if found:
                return found
        return []

    def interface(self, name: str) -> str:
        """The script's declarations as canonical Papyrus text; "" if there is no such script; or `UNUSABLE`.

        A name that ends with a colon asks only whether there is such a namespace.
        """
        if name.endswith(":"):
            return NAMESPACE if self._namespace_folders(name[:-1]) else ""
        found = self.find(name)
        if len(found) != 1:
            return UNUSABLE if found else ""
        try:
            return self.disk.derive(found[0], self._label, self._summarise)
        except OSError:
            return UNUSABLE

    def names(self, namespace: str) -> list[str]:
        """The scripts that lie directly in a namespace, or in none for "", for suggesting one."""
        names: list[str] = []
        for folder in self._namespace_folders(namespace) if namespace else list(self.folders):
            names += [file[:-4] for file in self.disk.listing(folder).files if file[-4:].lower() == ".psc"]
        return names

    def digest(self) -> str:
        """A value that changes whenever any source in any folder does."""
        rows: list[str] = []
        pending = list(self.folders)
        seen: set[str] = set()
        while pending:
            folder = pending.pop()
            real = os.path.realpath(folder)
            if real not in seen:
                seen.add(real)
                listing = self.disk.listing(folder)
                pending += [os.path.join(folder, name) for name in listing.folders]
                paths = [os.path.join(folder, name) for name in listing.files if name[-4:].lower() == ".psc"]
                rows += [f"{path} {self.disk.digest(path)}" for path in paths]
        return digest_of("\n".join(rows).encode("utf-8", "surrogatepass"))

    def _at_top(self, listing: Listing, name: str) -> list[str]:
        kept = _tops.get(listing.path)
        if kept is None or kept.listing is not listing:
            kept = _tops[listing.path] = _Top(listing)
        found = kept.sources.get(name)
        if found is None:
            found = kept.sources[name] = self._below(listing.path, [name + ".psc"], 0)
        return found

    def _namespace_folders(self, namespace: str) -> list[str]:
        return [folder for root in self.folders for folder in self._below(root, namespace.split(":"), 0, True)]

    def _below(self, folder: str, parts: list[str], at: int, want_folder: bool = False) -> list[str]:
        found: list[str] = []
        listing = self.disk.listing(folder)
        for spelling in listing.spellings(parts[at]):
            path = folder + spelling if folder.endswith(_SEPARATOR) else folder + _SEPARATOR + spelling
            if at + 1 < len(parts):
                found += self._below(path, parts, at + 1, want_folder)
            elif (spelling in listing.folders) == want_folder:
                found.append(path)
        return found

    def _summarise(self, source: bytes) -> str:
        from modbuild.papyrus.compiler.interface import summarise

        return summarise(source, self.game) or UNUSABLE
