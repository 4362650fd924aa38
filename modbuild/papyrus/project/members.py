"""Which files an `Include` or a `Match` brings, and what they are called in the archive.

They are matched against the disk as it will be once the build is done, so a first build packs what a second would.
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from fnmatch import fnmatchcase
from typing import NamedTuple

from modbuild.files.disk import Disk
from modbuild.papyrus.project.document import Written
from modbuild.papyrus.project.faults import Faults
from modbuild.papyrus.project.places import is_inside, is_top, split
from modbuild.papyrus.project.ppj import Selector
from modbuild.papyrus.project.slips import DEVICE

NAMING_RULE = 'Rename it. A name on Windows has none of \\ < > : " | ? *, and is not a device such as CON or NUL.'
# Lone surrogates stand for bytes that are text in no encoding.
_BAD_LETTER = r'[\\<>:"|?*\x00-\x1f\ud800-\udfff]'
_BAD_PART = rf"(?i)(?:^|/)(?:[. ]*|{DEVICE})(?:/|$)"


class Selection(NamedTuple):
    """A selector, with its start found on this machine."""

    selector: Selector
    base: str
    parts: tuple[str, ...]
    """What remains below `base` of an `Include`'s text, or of a `Match`'s `In`."""


class Archive(NamedTuple):
    path: str
    format: str
    is_zip: bool
    compress: bool
    root: str
    selections: tuple[Selection, ...]
    at: Written


class Tree:
    """The disk, with the files in `planned` (where each appears, to where it really is) and without `hidden`.

    With no disk, it has only the planned files.
    """

    def __init__(self, disk: Disk | None, planned: Mapping[str, str], hidden: Sequence[str]) -> None:
        self.planned = planned
        self._disk = disk
        self._hidden = {path.lower() for path in (*planned, *planned.values(), *hidden)}
        self._files: dict[str, list[str]] = {}
        self._folders: dict[str, set[str]] = {}
        for path in planned:
            folder, name = os.path.split(path)
            self._files.setdefault(folder, []).append(name)
        for folder in self._files:
            while (parent := os.path.dirname(folder)) != folder:
                self._folders.setdefault(parent, set()).add(os.path.basename(folder))
                folder = parent

    def files(self, folder: str) -> list[str]:
        prefix = os.path.join(folder, "")
        listed = self._disk.listing(folder).files if self._disk else ()
        present = (name for name in listed if (prefix + name).lower() not in self._hidden)
        return sorted([*present, *self._files.get(folder, ())])

    def folders(self, folder: str) -> list[str]:
        disk = self._disk
        present = (name for name in disk.listing(folder).folders if not _loops(folder, name, disk)) if disk else ()
        return sorted({*present, *self._folders.get(folder, ())})


def _loops(folder: str, name: str, disk: Disk) -> bool:
    """Whether it is a link to a folder that lies on the way here."""
    status = disk.stat(os.path.join(folder, name))
    while status is not None and status.st_ino:
        above = disk.stat(folder)
        if above is not None and os.path.samestat(above, status):
            return True
        if is_top(folder):
            break
        folder = os.path.dirname(folder)
    return False


def members(archive: Archive, tree: Tree, scripts: str, faults: Faults) -> list[tuple[str, str]]:
    """Each member's name and source, sorted. `scripts` is the folder in which this build's .pex files appear."""
    chosen: dict[str, tuple[str, str]] = {}
    for selection in archive.selections:
        at = selection.selector.pattern
        paths = list(_included(selection, tree) if selection.selector.inside is None else _matched(selection, tree))
        if not paths:
            folder = os.path.join(selection.base, *(selection.parts if selection.selector.inside else ()))
            hint = "Check its spelling and the RootDir, or remove it."
            if not tree.files(archive.root) and not tree.folders(archive.root):
                hint = f"The RootDir, {archive.root}, is empty or is not there."
            elif re.search(r"[;,] *\*", at.text):
                hint = "Divide patterns with |, as in *.nif|*.dds."
            faults.warning(at, "matches-nothing", f"'{at.text}' matches nothing in {folder}", hint)
        for path in paths:
            name = _name(path, archive, selection.selector.path, scripts if path in tree.planned else None)
            source = tree.planned.get(path, path)
            if not is_plain(name):
                message = f"{source!r} cannot go in an archive: on Windows its name would not be a file in the mod"
                faults.error(at, "bad-member", message, NAMING_RULE)
            elif (first := chosen.setdefault(name.lower(), (name, source))[1]) != source:
                message = f"{source} is left out, because {first} is already in the archive as '{name}'"
                faults.warning(at, "duplicate-member", message, "Narrow the pattern, or give one of them a Path.")
    return [chosen[key] for key in sorted(chosen)]


def is_plain(name: str) -> bool:
    """Whether Windows takes a relative path, with `/`, for an ordinary file below its start."""
    return not (re.search(_BAD_LETTER, name) or re.search(_BAD_PART, name))


def is_wild(part: str) -> bool:
    return "*" in part or "?" in part


def _included(selection: Selection, tree: Tree) -> Iterator[str]:
    selector, base, parts = selection
    anywhere = selector.recurse and len(parts) == 1 and parts[0] == selector.pattern.text
    if not any(map(is_wild, parts)):
        found = list(_glob(base, parts, tree))
        found = found or list(_glob(base, (*parts, "**", "*.*") if selector.recurse else (*parts, "*.*"), tree))
        if found or not anywhere:
            return iter(found)
    if not selector.recurse:
        parts = tuple("*" if part == "**" else part for part in parts)
    return _glob(base, ("**", *parts) if anywhere else (*parts, "*") if parts[-1] == "**" else parts, tree)


def _matched(selection: Selection, tree: Tree) -> Iterator[str]:
    selector, base, parts = selection
    tops = [base]
    for part in parts:
        tops = [os.path.join(top, name) for top in tops for name in tree.folders(top) if _fits(name, part)]
    pending = tops[::-1]
    while pending:
        folder = pending.pop()
        for name in tree.files(folder):
            if _fits_list(name, selector.pattern.text):
                yield os.path.join(folder, name)
        for name in reversed(tree.folders(folder)) if selector.recurse else ():
            if name[0] != "." and not _fits_list(name, selector.exclude):
                pending.append(os.path.join(folder, name))


def _glob(base: str, parts: tuple[str, ...], tree: Tree) -> Iterator[str]:
    """Each folder is visited once with every position that `parts` can have reached, so `**` cannot blow up."""
    last = len(parts) - 1
    pending = [(base, {0})] if parts else []
    while pending:
        folder, positions = pending.pop()
        for at in range(last):
            if at in positions and parts[at] == "**":
                positions.add(at + 1)
        if last in positions:
            yield from (os.path.join(folder, name) for name in tree.files(folder) if _fits(name, parts[last]))
        for name in reversed(tree.folders(folder)) if positions != {last} else ():
            if onward := {at + (parts[at] != "**") for at in positions if at < last and _fits(name, parts[at])}:
                pending.append((os.path.join(folder, name), onward))


def _fits(name: str, pattern: str) -> bool:
    """Wildcards pass over hidden names such as `.git`. Brackets may be a set of characters, or just brackets."""
    name, pattern = name.lower(), pattern.lower()
    if name[0] == "." and pattern[0] != ".":
        return False
    return fnmatchcase(name, pattern) or ("[" in pattern and fnmatchcase(name, pattern.replace("[", "[[]")))


def _fits_list(name: str, patterns: str) -> bool:
    """`*.pex|*.psc|-Test*`: one of the plain patterns, if there are any, and none of those after a minus."""
    listed = [pattern for pattern in map(str.strip, patterns.split("|")) if pattern.lstrip("-")]
    wanted = [pattern for pattern in listed if pattern[0] != "-"] or ["*"]
    refused = (pattern[1:] for pattern in listed if pattern[0] == "-")
    return bool(listed) and any(_fits(name, p) for p in wanted) and not any(_fits(name, p) for p in refused)


def _name(path: str, archive: Archive, prefix: str, scripts: str | None) -> str:
    inside = is_inside(path, archive.root)
    parts = path[len(archive.root) :].lstrip(os.sep).split(os.sep) if inside else [os.path.basename(path)]
    if prefix:
        parts = [*filter(None, split(prefix)), *(parts[-1:] if archive.is_zip else parts)]
    lower = [part.lower() for part in parts]
    if not archive.is_zip and lower[-1].endswith(".pex") and lower[0] != "scripts":
        # The game looks for a script at scripts/<namespace>/<name>.pex and nowhere else.
        if scripts is not None and not prefix:
            parts = ["Scripts", *path[len(scripts) :].lstrip(os.sep).split(os.sep)]
        else:
            parts = parts[lower.index("scripts") :] if "scripts" in lower else ["Scripts", *parts]
    return "/".join(parts)
