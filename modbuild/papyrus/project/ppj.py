"""What a .ppj says, in the base format and in Pyro's dialect. Paths stay as their author wrote them.

Blocks that are switched off are checked for their shape and no further: templates leave them full of placeholders.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from modbuild.diagnostics import BuildError, error, nearest
from modbuild.files.text import MISREAD
from modbuild.papyrus.project.document import Element, Written
from modbuild.papyrus.project.faults import Faults
from modbuild.papyrus.project.variables import Variables

STAGES = ("Import", "Build", "Compile", "Anonymize", "Package", "Zip")
EVENTS = tuple(f"{when}{stage}Event" for stage in STAGES for when in ("Pre", "Post"))
ASM_MODES = ("none", "keep", "only", "discard")
COMPRESSIONS = ("deflate", "store")
MAX_VARIABLES = 1000

_SWITCHES = ("Optimize", "Release", "Final", "Anonymize", "Package", "Zip")
_BLOCKS = ("Variables", "Imports", "Folders", "Scripts", "Packages", "ZipFiles", "ZipFile", *EVENTS)
# Each element's attributes, and the elements that it may hold.
_SHAPES: dict[str, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "PapyrusProject": (("Output", "Flags", "Asm", "Game", *_SWITCHES), _BLOCKS),
    "Variables": ((), ("Variable",)),
    "Variable": (("Name", "Value"), ()),
    "Imports": ((), ("Import",)),
    "Import": ((), ()),
    "Folders": ((), ("Folder",)),
    "Folder": (("NoRecurse",), ()),
    "Scripts": ((), ("Script",)),
    "Script": ((), ()),
    "Packages": (("Output",), ("Package",)),
    "Package": (("Name", "RootDir"), ("Include", "Match")),
    "ZipFiles": (("Output",), ("ZipFile",)),
    "ZipFile": (("Name", "RootDir", "Compression", "Output"), ("Include", "Match")),
    "Include": (("NoRecurse", "Path"), ()),
    "Match": (("In", "Exclude", "NoRecurse", "Path"), ()),
    "Command": ((), ()),
    **dict.fromkeys(EVENTS, (("Description", "UseInBuild"), ("Command",))),
}
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


class Folder(NamedTuple):
    path: Written
    recurse: bool = True


class Selector(NamedTuple):
    """An `Include`, or with `inside` a `Match`."""

    pattern: Written
    recurse: bool = True
    path: str = ""
    inside: Written | None = None
    exclude: str = ""


class Package(NamedTuple):
    """A `Package` or a `ZipFile`."""

    is_zip: bool
    name: Written
    root: Written
    output: Written
    compression: str
    selectors: tuple[Selector, ...]


class Command(NamedTuple):
    written: Written
    pieces: tuple[tuple[str, bool], ...]
    """Its text, with each piece that came from a variable marked."""


@dataclass(frozen=True)
class ProjectFile:
    root: Written
    game: Written | None = None
    output: Written | None = None
    flags: Written | None = None
    asm: str = "discard"
    switches: frozenset[str] = frozenset()
    """Those of `optimize`, `release`, `final`, `anonymize`, `package` and `zip` that are on."""
    imports: tuple[Written, ...] = ()
    folders: tuple[Folder, ...] = ()
    scripts: tuple[Written, ...] = ()
    packages: tuple[Package, ...] = ()
    events: tuple[tuple[str, Command], ...] = ()
    variables: frozenset[str] = frozenset()
    """The names that it defines or uses."""


def understand(
    root: Element,
    fixed: Mapping[str, str],
    overrides: Mapping[str, bool],
    faults: Faults,
    shell_sign: str = "",
    asm: str | None = None,
) -> ProjectFile:
    """`fixed` has variables from outside, and `overrides` the switches, `events` among them, that were given there.

    `asm` beats the file's own mode.
    In commands, environment variables that start with `shell_sign` are left to the shell.
    """
    if root.tag != "PapyrusProject":
        message = f"the root element is <{root.tag}>, so this is not a Papyrus project"
        hint = "It must be <PapyrusProject>, in exactly that letter case."
        raise BuildError(error(faults.path, "not-a-project", message, line=root.content.line, hint=hint))
    _check_shape(root, faults)
    return _Reader(root, fixed, faults).project(overrides, shell_sign, asm)


def _check_shape(element: Element, faults: Faults) -> None:
    attributes, children = _SHAPES[element.tag]
    for name, value in element.attributes.items():
        if name not in attributes:
            message = f"unknown attribute '{name}' of <{element.tag}> is ignored"
            faults.warning(value, "unknown-attribute", message, _suggestion(name, attributes))
    for value in (element.content, *element.attributes.values()):
        if not value.text.isascii() and re.search(MISREAD, value.text):
            message = f"'{value.text[:40]}' looks like text from a code page other than Western European"
            hint = "Save the project as UTF-8, or name its encoding in the <?xml ...?> line."
            faults.warning(value, "misread-text", message, hint)
    if children and element.content.text:
        message = f"the text '{element.content.text.splitlines()[0][:40]}' in <{element.tag}> is ignored"
        faults.warning(element.content, "stray-text", message, f"Put it in an element such as <{children[0]}>.")
    for child in element.children:
        if child.tag in children:
            _check_shape(child, faults)
        else:
            message = f"unknown element <{child.tag}> in <{element.tag}> is ignored"
            homes = [f"<{tag}>" for tag, shape in _SHAPES.items() if child.tag in shape[1]]
            hint = f"It belongs in {homes[0]}." if homes else _suggestion(child.tag, children)
            faults.warning(child.content, "unknown-element", message, hint)


def _suggestion(word: str, known: tuple[str, ...]) -> str:
    meant = nearest(word[:40], known)
    if meant is None:
        return f"Known here: {', '.join(known)}." if known else "Remove it."
    return (
        f"Letter case matters in XML: write '{meant}'." if meant.lower() == word.lower() else f"Did you mean '{meant}'?"
    )


def _children(element: Element, *tags: str) -> Iterator[Element]:
    return (child for child in element.children if child.tag in tags)


class _Reader:
    def __init__(self, root: Element, fixed: Mapping[str, str], faults: Faults) -> None:
        self.root = root
        self.faults = faults
        defined: dict[str, Written] = {}
        for variable in self.items("Variables", "Variable"):
            name, value = variable.attributes.get("Name"), variable.attributes.get("Value")
            if name is None or value is None or not name.text.strip():
                hint = 'Write <Variable Name="ModName" Value="My Mod"/>.'
                faults.error(variable.content, "missing-attribute", "a variable needs a Name and a Value", hint)
            elif len(defined) == MAX_VARIABLES:
                message = f"there are more variables than the limit, {MAX_VARIABLES}"
                raise BuildError(error(faults.path, "too-large", message, line=name.line, hint="Remove some."))
            else:
                defined[name.text.strip()] = value
        self.variables = Variables(defined, fixed, faults)

    def project(self, overrides: Mapping[str, bool], shell_sign: str, asm: str | None) -> ProjectFile:
        root = self.root
        own_asm = self.choice(root, "Asm", ASM_MODES)
        asm = asm or own_asm or "discard"
        if asm in ("none", "only"):
            # A release would lack its scripts.
            overrides = {**overrides, "package": False, "zip": False}
        switches = frozenset(
            name.lower()
            for name in _SWITCHES
            if (overrides[name.lower()] if name.lower() in overrides else self.boolean(root, name))
        )
        packages = [
            *(self.packages(False) if "package" in switches else ()),
            *(self.packages(True) if "zip" in switches else ()),
        ]
        for name, tag in (("Package", "Package"), ("Zip", "ZipFile")):
            asked = name.lower() in switches and name.lower() not in overrides
            if asked and not any(package.is_zip == (name == "Zip") for package in packages):
                message = f"{name} is on, but the project has no <{tag}>"
                hint = f'Add one inside <{tag}s>, or set {name}="false".'
                self.faults.error(root.attributes[name], "no-packages", message, hint)
        return ProjectFile(
            root=root.content._replace(text=""),
            game=self.attribute(root, "Game"),
            output=self.attribute(root, "Output"),
            flags=self.attribute(root, "Flags"),
            asm=asm,
            switches=switches,
            imports=tuple(text for _, text in self.texts(self.items("Imports", "Import"))),
            folders=tuple(
                Folder(text, not self.boolean(folder, "NoRecurse"))
                for folder, text in self.texts(self.items("Folders", "Folder"))
            ),
            scripts=tuple(text for _, text in self.texts(self.items("Scripts", "Script"))),
            packages=tuple(packages),
            events=tuple(self.events(switches, shell_sign)) if overrides.get("events", True) else (),
            variables=frozenset(self.variables.names),
        )

    def packages(self, is_zip: bool) -> Iterator[Package]:
        tag = "ZipFile" if is_zip else "Package"
        for block in _children(self.root, tag + "s", "ZipFile" if is_zip else ""):
            for element in [block] if block.tag == tag else _children(block, tag):
                at = element.content
                root = self.attribute(element, "RootDir")
                if root is None:
                    hint = 'Add RootDir="." for the project\'s own folder.'
                    self.faults.error(at, "missing-attribute", f"<{tag}> needs a RootDir", hint)
                own_output = self.attribute(element, "Output") if is_zip else None
                yield Package(
                    is_zip,
                    at._replace(text=(self.attribute(element, "Name") or Written("")).text),
                    root or at._replace(text="."),
                    own_output or self.attribute(block, "Output") or at._replace(text="dist"),
                    self.choice(element, "Compression", COMPRESSIONS) or "deflate",
                    tuple(self.selectors(element)),
                )

    def selectors(self, package: Element) -> Iterator[Selector]:
        for element, pattern in self.texts(_children(package, "Include", "Match")):
            path, exclude = (self.attribute(element, name) or Written("") for name in ("Path", "Exclude"))
            inside = (self.attribute(element, "In") or pattern._replace(text=".")) if element.tag == "Match" else None
            yield Selector(pattern, not self.boolean(element, "NoRecurse"), path.text, inside, exclude.text)

    def events(self, switches: frozenset[str], shell_sign: str) -> Iterator[tuple[str, Command]]:
        for event in _children(self.root, *EVENTS):
            stage = event.tag.removeprefix("Pre").removeprefix("Post").removesuffix("Event").lower()
            reached = stage in ("import", "build", "compile") or stage in switches
            if reached and self.boolean(event, "UseInBuild", stage in ("import", "build")):
                for command in _children(event, "Command"):
                    if command.content.text:
                        written = command.content._replace(text=" ".join(command.content.text.split()))
                        yield event.tag, Command(written, tuple(self.variables.pieces(written, shell_sign)))

    def items(self, block: str, tag: str) -> Iterator[Element]:
        return (item for element in _children(self.root, block) for item in _children(element, tag))

    def texts(self, elements: Iterator[Element]) -> Iterator[tuple[Element, Written]]:
        for element in elements:
            text = self.variables.expand(element.content)
            if text.text:
                yield element, text
            else:
                self.faults.warning(text, "empty-element", f"this empty <{element.tag}> is ignored", "Remove it.")

    def attribute(self, element: Element, name: str) -> Written | None:
        """None if it is absent or empty."""
        value = element.attributes.get(name)
        if value is not None:
            value = self.variables.expand(value._replace(text=value.text.strip()))
        return value if value is not None and value.text else None

    def choice(self, element: Element, name: str, allowed: tuple[str, ...]) -> str | None:
        value = self.attribute(element, name)
        if value is None or value.text.lower() in allowed:
            return value.text.lower() if value else None
        hint = f"Write one of: {', '.join(word for word in allowed if not word.isdigit())}."
        self.faults.error(value, "bad-value", f"{name} cannot be '{value.text}'", hint)
        return None

    def boolean(self, element: Element, name: str, default: bool = False) -> bool:
        return _BOOLEANS.get(self.choice(element, name, tuple(_BOOLEANS)) or "", default)
