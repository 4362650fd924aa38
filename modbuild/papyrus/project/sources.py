"""The scripts that a project names, what each is called, and the folders in which names are looked up."""

import os
import re
from collections.abc import Iterator, Sequence

from modbuild.diagnostics import BuildError, nearest
from modbuild.files.disk import Disk, Listing
from modbuild.files.text import decode
from modbuild.interfaces.compiler import Script
from modbuild.papyrus.library import Library
from modbuild.papyrus.project.document import Written
from modbuild.papyrus.project.layouts import LAYOUTS
from modbuild.papyrus.project.places import Places, is_foreign, is_inside, split
from modbuild.papyrus.project.slips import slip

_HEADER = r"(?ims)\A(?:\s++|;/.*?/;|;[^\n]*+|\{[^}]*+\})*+scriptname[ \t]+([\w:]+)"


def walk(folder: str, disk: Disk, recurse: bool = True) -> Iterator[Listing]:
    """A folder, then those below it. Hidden ones are passed over, and so is a link to one already seen."""
    pending, seen = [folder], set()
    while pending:
        listing = disk.listing(pending.pop())
        status = disk.stat(listing.path)
        identity = (status.st_dev, status.st_ino) if status and status.st_ino else listing.path
        if identity not in seen:
            seen.add(identity)
            yield listing
            if recurse:
                pending += [os.path.join(listing.path, name) for name in reversed(listing.folders) if name[0] != "."]


def script_files(listing: Listing) -> list[str]:
    # macOS leaves a `._Name.psc` beside each file on a foreign disk, and editors their own dot files.
    return [name for name in listing.files if name[-4:].lower() == ".psc" and name[0] != "."]


def declared_root(source: str, disk: Disk) -> str | None:
    """The folder from which the script has the name that it declares."""

    def declared(data: bytes) -> str:
        found = re.match(_HEADER, decode(data, source).text)
        return found[1] if found else ""

    try:
        name = disk.derive(source, "declared name", declared)
    except (OSError, BuildError):
        return None
    folder = os.path.dirname(source)
    for namespace in reversed(name.split(":")[:-1]):
        folder, last = os.path.split(folder)
        if last.lower() != namespace.lower():
            return None
    return folder if name else None


class Sources:
    """Gathers the scripts. `imports` are the folders that the command line and the project give, in order."""

    def __init__(self, imports: Sequence[str], game: str, places: Places) -> None:
        self.game = game
        self.places = places
        self.disk = places.disk
        self.faults = places.faults
        self._imports = list(imports)
        self._ahead: list[str] = []
        self._namespaces = LAYOUTS[game].namespaces
        self._scripts: dict[str, Script] = {}

    @property
    def scripts(self) -> list[Script]:
        return list(self._scripts.values())

    @property
    def imports(self) -> tuple[str, ...]:
        """With the project's own folders ahead."""
        return tuple(dict.fromkeys(self._ahead + self._imports))

    def add_folder(self, folder: str, recurse: bool, at: Written) -> None:
        found = False
        for listing in walk(folder, self.disk, recurse):
            names = script_files(listing)
            if len(names) < len(listing.files):
                self._report_saved_as_text(listing, at)
            if names:
                found = True
                self._add(listing, names, folder, at)
            elif listing.path == folder and not any(is_inside(folder, known) for known in self._imports):
                self._ahead.append(folder)
        if not found:
            self.faults.warning(
                at, "empty-folder", f"there are no scripts in {folder}", self._why_empty(folder, recurse)
            )

    def locate_folder(self, written: Written) -> str | None:
        """Relative to the project, or as Pyro has it, to an import."""
        place = self.places.find(written.text)
        if not (place.path and self.disk.is_folder(place.path)) and _is_bare(written.text):
            for root in self._imports:
                if self.disk.is_folder(folder := self.disk.resolve(root, written.text)):
                    return folder
        return self.places.existing_folder(written, "folder")

    def add_script(self, written: Written) -> None:
        """A name in the imports; failing that a path from the project, or a file's name at any depth."""
        text = written.text
        stem = text[:-4] if text[-4:].lower() == ".psc" else text
        bare = _is_bare(text)
        name = ":".join(split(stem))
        found = Library(self.imports, self.game, self.disk).find(name) if bare else []
        if not found:
            place = self.places.find((name.replace(":", "/") if bare else stem) + ".psc")
            if place.path and self.disk.is_file(place.path):
                found = [place.path]
            elif not bare:
                return self.places.report_missing(written, place, "script")
        found = found or self._deeper(name)
        if not found:
            return self._report_unknown(written, name)
        if len({os.path.dirname(source) for source in found}) > 1:
            message = f"'{text}' could be {found[0]} or {found[1]}"
            return self.faults.error(written, "ambiguous-script", message, "Give its namespace or its path.")
        for source in found:
            self.add_file(source, written)

    def add_file(self, source: str, at: Written) -> None:
        folder, name = os.path.split(source)
        self._add(self.disk.listing(folder), [name], None, at)

    def _add(self, listing: Listing, files: list[str], top: str | None, at: Written) -> None:
        """Scripts of one directory. `top` is the `Folder` that brought them, if one did."""
        folder = listing.path
        root = self._root(folder, files[0], top) if self._namespaces else folder
        below = folder[len(root) :].strip(os.sep)
        namespace = below.replace(os.sep, ":") + ":" if below else ""
        if root not in self._ahead and self._goes_ahead(root, top, namespace, files):
            self._ahead.append(root)
        prefix = os.path.join(folder, "")
        for file in files:
            script = Script(namespace + file[:-4], prefix + file)
            first = self._scripts.setdefault(script.name.lower(), script)
            if first is not script and first.source != script.source:
                self._report_twins(first.source, script.source, at)

    def _root(self, folder: str, file: str, top: str | None) -> str:
        """The folder at which namespaces start. Where several could be it, the script's own first line decides."""
        roots = sorted((root for root in self.imports if is_inside(folder, root)), key=len, reverse=True)
        if top is not None and top not in roots:
            roots.append(top)
        if len(roots) == 1 and (top is not None or roots[0] == folder):
            return roots[0]
        declared = declared_root(os.path.join(folder, file), self.disk)
        if declared is not None and (declared in roots or top is None):
            return declared
        return roots[0] if roots else folder

    def _goes_ahead(self, root: str, top: str | None, namespace: str, files: list[str]) -> bool:
        """An import that merely holds the scripts keeps its rank, unless an earlier one would hide them."""
        if root == top or root not in self._imports:
            return True
        earlier = Library(self.imports[: self.imports.index(root)], self.game, self.disk)
        return any(earlier.find(namespace + file[:-4]) for file in files)

    def _deeper(self, name: str) -> list[str]:
        ending = (os.sep + name.replace(":", os.sep) + ".psc").lower()
        file = name.rpartition(":")[2] + ".psc"
        for root in self.imports:
            paths = (
                os.path.join(listing.path, spelling)
                for listing in walk(root, self.disk)
                for spelling in listing.spellings(file)
            )
            # A match that takes in the import's own name is the slip that `_report_unknown` explains.
            if found := [path for path in paths if path[len(root) :].lower().endswith(ending)]:
                return found
        return []

    def _report_unknown(self, written: Written, name: str) -> None:
        namespace, _, last = name.rpartition(":")
        hint = "Add the folder that holds it to <Imports>, or pass it with -i."
        library = Library(self.imports, self.game, self.disk)
        above = (
            root
            for folder in self.imports
            for root in _ancestors(folder, name.count(":"))
            if Library((root,), self.game, self.disk).find(name)
        )
        if root := next(above, None):
            hint = f"An import names the namespace's own folder. Import {root} instead."
        elif slipped := slip(written.text, None, self.disk):
            hint = slipped
        elif any(self.disk.listing(folder).find(last + ".psc.txt") for folder in self.imports):
            hint = f"There is a {last}.psc.txt: the editor added .txt, which Windows hides. Rename it."
        elif self.faults.count < 20 and (meant := nearest(last, library.names(namespace))):
            hint = f"Did you mean '{meant}'?"
        searched = ", ".join(dict.fromkeys((*self.imports, self.places.folder)))
        message = f"cannot find the script '{written.text}': looked in {searched}"
        self.faults.error(written, "missing-script", message, hint)

    def _report_twins(self, first: str, second: str, at: Written) -> None:
        if first.lower() == second.lower():
            message = f"{first} and {second} differ only in letter case, so they are one script to the game"
            self.faults.error(at, "duplicate-script", message, "Delete or rename one of them.")
        else:
            message = f"{second} is not compiled, because {first} has the same name and comes first"
            self.faults.warning(at, "duplicate-script", message, 'Remove one, or set NoRecurse="true" on the folder.')

    def _report_saved_as_text(self, listing: Listing, at: Written) -> None:
        for name in listing.files:
            if name[-8:].lower() == ".psc.txt" and not listing.find(name[:-4]):
                message = f"{os.path.join(listing.path, name)} is not compiled"
                self.faults.warning(
                    at, "saved-as-text", message, "The editor added .txt, which Windows hides. Rename it."
                )

    def _why_empty(self, folder: str, recurse: bool) -> str:
        if not recurse and any(script_files(listing) for listing in walk(folder, self.disk)):
            return "There are some in its subfolders, which NoRecurse leaves out."
        return "Name the folder that holds the .psc files."


def _is_bare(text: str) -> bool:
    """Whether it could be a name below an import, being neither absolute nor plainly relative to the project."""
    return not (text[0] in "./\\~" or is_foreign(text) or os.path.isabs(text))


def _ancestors(folder: str, count: int) -> Iterator[str]:
    for _ in range(min(count, folder.count(os.sep))):
        folder = os.path.dirname(folder)
        yield folder
