"""Packages and zip files as build steps. Each depends on its members, and on the list of them as a fact."""

import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from modbuild.builder import Context
from modbuild.diagnostics import BuildError, has_errors
from modbuild.files.disk import Disk, digest_of
from modbuild.interfaces.archive import ArchiveFormat, ArchiveSettings, Member
from modbuild.model import Step
from modbuild.papyrus.project.builder import MEMBERS_FACT
from modbuild.papyrus.project.faults import Faults
from modbuild.papyrus.project.members import NAMING_RULE, Archive, Selection, Tree, is_plain, is_wild, members
from modbuild.papyrus.project.places import Places, is_foreign, is_inside, split
from modbuild.papyrus.project.ppj import Package, Selector


def locate(package: Package, kind: ArchiveFormat, taken: Sequence[Archive], places: Places) -> Archive | None:
    """The package with its paths found on this machine, or None after reporting why not."""
    faults = places.faults
    output = places.output_folder(package.output, "--zip-output-path" if package.is_zip else "--package-path")
    root = places.find(package.root.text, for_reading=False)
    if root.path is None or places.disk.is_file(root.path):
        places.report_missing(package.root, root, "RootDir")
        return None
    if places.refuse_whole_disk(package.root, root.path, "RootDir"):
        return None
    name = package.name.text or os.path.splitext(os.path.basename(faults.path))[0]
    if not is_plain("/".join(part for part in split(name) if part not in ("", ".."))):
        faults.error(package.name, "bad-value", f"an archive cannot be called '{name}'", NAMING_RULE)
        return None
    selections = [_select(selector, package, root.path, places) for selector in _alternatives(package.selectors)]
    if output is None or None in selections:
        return None
    if not selections:
        faults.warning(package.name, "matches-nothing", f"'{name}' has no <Include> or <Match>", "Add one.")
    # One project may serve several games, so a package's own extension gives way to this game's.
    for extension in (kind.extension, *(() if package.is_zip else (".bsa", ".ba2"))):
        if name.lower().endswith(extension):
            name = name[: -len(extension)]
            break
    used = {archive.path.lower() for archive in taken}
    names = (f"{name} ({count})" if count else name for count in range(len(used) + 1))
    paths = (places.disk.resolve(output, name.lstrip("/\\") + kind.extension) for name in names)
    path = next(path for path in paths if path.lower() not in used)
    compress = package.compression != "store"
    return Archive(path, kind.name, package.is_zip, compress, root.path, tuple(filter(None, selections)), package.name)


def _alternatives(selectors: Sequence[Selector]) -> Iterator[Selector]:
    for selector in selectors:
        texts = [selector.pattern.text] if selector.inside else map(str.strip, selector.pattern.text.split("|"))
        yield from (selector._replace(pattern=selector.pattern._replace(text=text)) for text in texts if text)


def _select(selector: Selector, package: Package, root: str, places: Places) -> Selection | None:
    faults = places.faults
    if ".." in (part.strip() for part in split(selector.path)) or ":" in selector.path:
        hint = "Path names a folder inside the archive, such as Options\\Extra."
        faults.error(selector.pattern, "bad-member", f"Path '{selector.path}' leads outside the archive", hint)
        return None
    written = selector.inside or selector.pattern
    parts = split(written.text)
    absolute = is_foreign(written.text) or os.path.isabs(written.text.replace("\\", "/"))
    if parts[:1] == [""] and not written.text.startswith("\\\\") and not os.path.isdir("/".join(parts[:2]) or "/"):
        # Pyro takes a leading slash to mean any folder.
        return Selection(selector, root, (*(() if selector.inside else ("**",)), *parts[1:]))
    if not absolute and ".." not in parts:
        return Selection(selector, root, tuple(parts))
    whole = selector.inside or parts[-1] == ".."
    fixed = next((at for at, part in enumerate(parts) if is_wild(part)), len(parts) - (not whole))
    lead = "\\\\" if written.text.startswith("\\\\") else ""
    place = places.find(lead + "/".join(parts[bool(lead) : fixed]) + "/", for_reading=False, base=root)
    if place.path is None:
        places.report_missing(written, place, "folder")
        return None
    if places.refuse_whole_disk(written, place.path, "pattern"):
        return None
    if not package.is_zip and not is_inside(os.path.join(place.path, *parts[fixed:]), root):
        message = f"'{written.text}' is outside the package's RootDir, {root}"
        faults.error(written, "bad-member", message, "Only a <ZipFile> can take files from outside its RootDir.")
        return None
    return Selection(selector, place.path, tuple(parts[fixed:]))


@dataclass(frozen=True)
class Packer:
    """Makes a project's archives, of which the packages come before the zip files."""

    project: str
    game: str
    archives: tuple[Archive, ...]
    formats: Mapping[str, ArchiveFormat]
    compiled: Mapping[str, str]
    """Where the project's patterns expect each compiled script, to where this build puts it. `-o` parts the two."""
    scripts: str
    """The folder of the former."""

    def step(self, index: int, stamp: str, after: tuple[str, ...]) -> Step:
        """Its inputs are the members that this build makes. The rest are looked for only when it is judged or run."""
        archive = self.archives[index]
        inputs = tuple(dict.fromkeys(source for _, source in self.members(index, None, Faults(self.project))))
        name = os.path.basename(archive.path)
        if sum(os.path.basename(other.path) == name for other in self.archives) > 1:
            name = f"{index + 1}/{name}"
        settings = f"format={archive.format} {stamp}\ngame={self.game}\ncompress={archive.compress}"
        return Step(name, inputs, (archive.path,), settings, index, after, cost=10 + len(inputs) // 4)

    def members(self, index: int, disk: Disk | None, faults: Faults) -> list[tuple[str, str]]:
        archive = self.archives[index]
        # A zip file may hold the archives before it. None may hold itself, or it would never be up to date.
        earlier = {other.path: other.path for other in self.archives[:index] if archive.is_zip}
        tree = Tree(disk, {**self.compiled, **earlier}, [other.path for other in self.archives])
        return members(archive, tree, self.scripts, faults)

    def run(self, step: Step, context: Context) -> None:
        archive = self.archives[step.data]
        faults = Faults(self.project)
        listed = self.members(step.data, context.disk, faults)
        context.depend(MEMBERS_FACT + archive.path, _fact(listed, faults))
        if has_errors(faults.all()):
            raise BuildError(*faults.all())
        context.report(*faults.all())
        chosen = [Member(name, source, context.track(source)) for name, source in listed]
        settings = ArchiveSettings(archive.path, self.game, archive.compress)
        try:
            context.stream(archive.path, lambda file: self.formats[archive.format].write(file, chosen, settings))
        except BuildError as refusal:
            # The archive does not exist, so the place to mend is its element in the project.
            for found in refusal.diagnostics:
                faults.error(archive.at, found.code, found.message, found.hint)
            raise BuildError(*(found for found in faults.all() if found.severity == "error")) from None

    def probe(self, key: str, disk: Disk) -> str:
        for index, archive in enumerate(self.archives):
            if key == MEMBERS_FACT + archive.path:
                faults = Faults(self.project)
                return _fact(self.members(index, disk, faults), faults)
        return ""


def _fact(listed: list[tuple[str, str]], faults: Faults) -> str:
    return f"{len(listed)} {digest_of(ascii((listed, faults.all())).encode())}"
