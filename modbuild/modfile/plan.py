"""All the modfiles of a game, read into a list of operations: which patch goes into which file, and when."""

import os
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, note, warning
from modbuild.files.disk import Disk
from modbuild.files.text import decode
from modbuild.interfaces.merge import MergeFormat
from modbuild.modfile.games import DEFAULT_TARGETS
from modbuild.modfile.layout import path_of
from modbuild.modfile.mods import find_mods
from modbuild.modfile.parser import DEFAULT_PRIORITY, Command, Word, parse
from modbuild.modfile.paths import Paths, Refused
from modbuild.modfile.slips import wrong_target

MAX_INCLUDE_DEPTH = 64
MAX_INCLUDES = 10_000
MAX_OPERATIONS = 200_000


class Operation(NamedTuple):
    """One patch for one target."""

    command: str
    target: str
    """From `Content`, with forward slashes."""
    source: str
    source_name: str
    priority: int
    mod: str
    modfile: str
    line: int
    column: int


@dataclass(frozen=True)
class Plan:
    mods: Mapping[str, str]
    """Each mod's name and the path of its modfile, in the order in which they are read."""
    targets: Mapping[str, tuple[Operation, ...]]
    """By name, each with its operations in the order in which they apply."""
    diagnostics: tuple[Diagnostic, ...] = ()
    faulty: frozenset[str] = field(default_factory=frozenset)
    """The mods that have an error."""

    def without(self, mods: Collection[str]) -> "Plan":
        kept = {name: tuple(each for each in all_ if each.mod not in mods) for name, all_ in self.targets.items()}
        return replace(
            self,
            mods={mod: modfile for mod, modfile in self.mods.items() if mod not in mods},
            targets={name: operations for name, operations in kept.items() if operations},
        )

    def left_out(self, mods: Collection[str]) -> list[Diagnostic]:
        """What to say of mods that `--keep-going` passes over."""
        return [
            note(self.mods[mod], "mod-left-out", f"the mod {mod} is left out because of an error")
            for mod in sorted(mods)
        ]


def read_plan(paths: Paths, game: str | None, formats: Mapping[str, MergeFormat]) -> Plan:
    """Read `Mods/*/modfile.txt` in name order. A mod with an error is in the plan as far as it was understood."""
    reader = _Reader(paths, game, formats)
    mods, warnings = find_mods(paths)
    reader.report(*warnings)
    for mod, modfile in mods.items():
        reader.mod(mod, modfile)
    ranked: dict[str, list[tuple[tuple[float, ...], Operation]]] = {}
    for position, operation in enumerate(reader.operations):
        rank = formats[operation.command].rank(operation.priority, position)
        ranked.setdefault(operation.target, []).append((rank, operation))
    targets = {name: tuple(operation for _, operation in sorted(ranked[name])) for name in sorted(ranked)}
    reader.check_names(targets)
    modfiles = {mod: path_of(paths.content, name) for mod, name in mods.items()}
    return Plan(modfiles, targets, tuple(dict.fromkeys(reader.diagnostics)), frozenset(reader.faulty))


class _Reader:
    def __init__(self, paths: Paths, game: str | None, formats: Mapping[str, MergeFormat]) -> None:
        self.paths = paths
        self.disk: Disk = paths.disk
        self.game = game
        self.formats = formats
        self.operations: list[Operation] = []
        self.diagnostics: list[Diagnostic] = []
        self.faulty: set[str] = set()
        self.current = ""
        self.open: list[str] = []
        """The modfile being read, last, and those that include it."""
        self.includes = 0
        self.parsed: dict[str, tuple[list[Command], list[Diagnostic]]] = {}
        self.target_names: dict[str, str] = {}

    def mod(self, mod: str, name: str) -> None:
        self.current, self.includes = mod, 0
        before = len(self.operations)
        self.open = [path_of(self.paths.content, name)]
        try:
            for path, spelt in self.sources(".", Word(name, 1, 1)):
                self.open = []
                self.modfile(path, spelt.removeprefix("./"))
        except BuildError as fault:
            del self.operations[before:]
            self.report(*fault.diagnostics)

    def modfile(self, path: str, name: str) -> None:
        """Carry out a modfile. Each starts from the default targets and priority, and leaks neither."""
        if path not in self.parsed:
            try:
                self.parsed[path] = parse(decode(self.disk.read(path), path).text, path, self.formats)
            except OSError as fault:
                self.parsed[path] = [], [error(path, "unreadable", f"cannot read the file: {fault.strerror}")]
        commands, diagnostics = self.parsed[path]
        self.report(*diagnostics)
        self.open.append(path)
        folder = name.rpartition("/")[0]
        targets: list[str] | None = None
        defaults: list[str] | None = None
        priority = DEFAULT_PRIORITY
        for command in commands:
            if command.keyword == "To":
                targets = [target for word in command.arguments if (target := self.target(word))]
            elif command.keyword == "Priority":
                priority = int(command.arguments[0].text)
            elif command.keyword == "Include":
                for word in command.arguments:
                    self.include(folder, word)
            else:
                if targets is None:
                    targets = defaults = self.default_targets(command)
                for word in command.arguments:
                    self.payload(command.keyword, folder, word, targets, priority, targets is defaults)
        self.open.pop()

    def include(self, folder: str, word: Word) -> None:
        for path, name in self.sources(folder, word):
            self.includes += 1
            if not self.disk.is_file(path):
                self.report(self.at(word, warning, "missing-include", f"there is no file {name}, so it is skipped"))
            elif path in self.open:
                chain = " > ".join(map(os.path.basename, [*self.open[self.open.index(path) :], path]))
                message = f"Include goes round in a cycle: {chain}"
                self.report(self.at(word, error, "include-cycle", message, "Remove one of these Include commands."))
            elif len(self.open) > MAX_INCLUDE_DEPTH or self.includes > MAX_INCLUDES:
                message = f"Include is past its limit: {MAX_INCLUDE_DEPTH} deep, and {MAX_INCLUDES:,} files for a mod"
                raise BuildError(self.at(word, error, "too-deep", message, "Look for a file that includes itself."))
            else:
                self.modfile(path, name)

    def payload(self, command: str, folder: str, word: Word, targets: list[str], priority: int, implied: bool) -> None:
        place = (self.current, self.open[-1], word.line, word.column)
        for path, name in self.sources(folder, word) if targets else ():
            if self.formats[command].reads_patch and not self.disk.is_file(path):
                if self.disk.is_folder(path):
                    self.report(self.at(word, warning, "subfolder", f"{name} is a subfolder, so it is skipped"))
                else:
                    hint = "Paths are relative to the modfile, and one with a space in it needs quotes."
                    self.report(self.at(word, error, "missing-patch", f"there is no file {name}", hint))
                continue
            for target in targets:
                if slip := wrong_target(command, name, target, implied):
                    self.report(self.at(word, warning, "wrong-target", *slip))
            self.operations += [Operation(command, target, path, name, priority, *place) for target in targets]
            if len(self.operations) > MAX_OPERATIONS:
                message = f"the mods apply more patches than the limit, {MAX_OPERATIONS:,}"
                raise BuildError(self.at(word, error, "too-large", message, "Look for a file included many times."))

    def sources(self, folder: str, word: Word) -> list[tuple[str, str]]:
        """The path and name of the file that a word means, or of each entry of the folder that it means."""
        found = self.source(folder, word)
        if found is None or not self.disk.is_folder(found[0]):
            return [found] if found else []
        listing = self.disk.listing(found[0])
        entries = sorted(listing.files + listing.folders, key=lambda entry: (entry.upper(), entry))
        return [each for entry in entries if (each := self.source(found[1], word._replace(text=entry)))]

    def source(self, folder: str, word: Word) -> tuple[str, str] | None:
        try:
            return self.paths.source(folder, word.text)
        except Refused as refusal:
            self.refuse(word, refusal)
            return None
        finally:
            self.mention_twins(word)

    def target(self, word: Word) -> str | None:
        if word.text not in self.target_names:
            try:
                self.target_names[word.text] = self.paths.target(word.text)
            except Refused as refusal:
                self.refuse(word, refusal)
            self.mention_twins(word)
        return self.target_names.get(word.text)

    def default_targets(self, command: Command) -> list[str]:
        word = Word(command.keyword, command.line, command.column)
        if self.game not in DEFAULT_TARGETS:
            folder = os.path.basename(os.path.dirname(self.paths.content))
            cause = f"the folder '{folder}' does not tell the game: pass --game"
            message = f"'{word.text}' has no 'To', and {f'{self.game} has no modfiles' if self.game else cause}"
            self.report(self.at(word, error, "unknown-game", message, f"The games are {', '.join(DEFAULT_TARGETS)}."))
            return []
        return [target for name in DEFAULT_TARGETS[self.game] if (target := self.target(word._replace(text=name)))]

    def check_names(self, targets: Mapping[str, tuple[Operation, ...]]) -> None:
        """Refuse a target that could not stand beside another, in the game or in `Backup/`."""
        for name, operations in targets.items():
            parts = name.split("/")
            rivals = ["/".join(parts[:count]) for count in range(1, len(parts))] + [name.removesuffix(".del")]
            if rival := next((rival for rival in rivals if rival != name and rival in targets), None):
                for each in operations:
                    self.current, self.open = each.mod, [each.modfile]
                    message = f"{name} and {rival} cannot both be changed"
                    self.report(self.at(Word(name, each.line, each.column), error, "bad-path", message, "Rename one."))

    def refuse(self, word: Word, refusal: Refused) -> None:
        message = f"{word.text[:200]!r} {refusal.reason}".replace("\\\\", "\\")
        if refusal.code == "outside-content":
            self.report(self.at(word, warning, refusal.code, f"{message}, so it is skipped", refusal.hint))
        else:
            self.report(self.at(word, error, refusal.code, message, refusal.hint))

    def mention_twins(self, word: Word) -> None:
        while self.paths.twins:
            taken, twins = self.paths.twins.pop()
            message = f"the names {' and '.join(twins)} differ only in letter case; {taken} is used"
            self.report(self.at(word, warning, "ambiguous-case", message, "Windows cannot hold both. Remove one."))

    def at(self, word: Word, kind: Callable[..., Diagnostic], code: str, message: str, hint: str = "") -> Diagnostic:
        return kind(self.open[-1], code, message, line=word.line, column=word.column, hint=hint)

    def report(self, *diagnostics: Diagnostic) -> None:
        for diagnostic in diagnostics:
            self.diagnostics.append(diagnostic)
            if diagnostic.severity == "error":
                self.faulty.add(self.current)
