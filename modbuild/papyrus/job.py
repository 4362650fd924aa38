"""One compile inside a build: where the compiler meets the import folders and the record of dependencies."""
# Hot: compiled with mypyc.

import os
from typing import Final

from modbuild.builder import Context
from modbuild.files.disk import Disk
from modbuild.interfaces.compiler import CompileSettings, Script
from modbuild.papyrus.compiler import syntax
from modbuild.papyrus.compiler.dialects import DIALECTS, Dialect
from modbuild.papyrus.compiler.driver import Result, Target, compile_script, renaming_advice
from modbuild.papyrus.compiler.interface import declarations, load
from modbuild.papyrus.compiler.reporter import suggestion
from modbuild.papyrus.compiler.resolver import Imports
from modbuild.papyrus.flags import parse_flags, standard_flags
from modbuild.papyrus.library import SCRIPT_FACT, UNUSABLE, Library

_GAME_SCRIPTS: Final = """
    action activator activemagiceffect actor actorbase actorvalue alias ammo armor book cell class container debug door
    effectshader enchantment explosion faction flora form formlist furniture game globalvariable hazard idle
    imagespacemodifier ingredient key keyword leveledactor leveleditem light location locationalias magiceffect math
    message miscobject musictype objectreference outfit package perk potion projectile quest race refcollectionalias
    referencealias scene scriptobject scroll shout soulgem sound spell static terminal topic topicinfo utility
    visualeffect voicetype weapon weather worldspace
"""


def compile_in_build(script: Script, settings: CompileSettings, context: Context) -> Result:
    """Compile, and make the step depend on all that was looked for."""
    disk = context.disk
    shared = disk.memo.get(id(settings))
    if not isinstance(shared, _Shared):
        shared = disk.memo[id(settings)] = _Shared(settings, disk)
    imports = FolderImports(shared.library, shared.names)
    result = compile_script(context.read(script.source), script.source, script.name, shared.target, imports)
    depend = context.depend
    for found in imports.seen.values():
        depend(found.fact, found.interface)
    return result


class _Found:
    """What a name stands for."""

    def __init__(self, name: str, library: Library, dialect: Dialect) -> None:
        self.fact = SCRIPT_FACT + name
        self.interface = library.interface(name)
        self.script: syntax.Script | None = None
        if self.interface and self.interface != UNUSABLE and not name.endswith(":"):
            script = load(self.interface, dialect)
            self.script = script if script.at.key == name else None


class _Shared:
    """What the compiles of one project have in common, while the disk stays as it was seen."""

    def __init__(self, settings: CompileSettings, disk: Disk) -> None:
        self.settings = settings  # kept alive, so that no other object gets its id
        path = settings.flags
        flags = standard_flags(settings.game) if path is None else parse_flags(disk.read(path), path)
        self.target = Target(settings.game, flags, settings.optimize, settings.release, settings.final)
        self.library = Library(settings.imports, settings.game, disk)
        self.names: dict[str, _Found] = {}


class FolderImports(Imports):
    def __init__(self, library: Library, names: dict[str, _Found] | None = None) -> None:
        """`names` has what other compiles have found in the library."""
        self.library = library
        self.dialect = DIALECTS[library.game]
        self.seen: dict[str, _Found] = {}
        """Each name that this compile looked for."""
        self._names = {} if names is None else names

    def script(self, name: str) -> syntax.Script | None:
        return self._look(name).script

    def has_namespace(self, name: str) -> bool:
        return self._look(name + ":").interface != ""

    def _look(self, name: str) -> _Found:
        found = self._names.get(name)
        if found is None:
            found = self._names[name] = _Found(name, self.library, self.dialect)
        self.seen[name] = found
        return found

    def fault(self, name: str) -> tuple[str, str] | None:
        if not self.seen[name].interface:
            return None
        paths = self.library.find(name)
        if len(paths) > 1:
            message = f"two sources differ only in letter case: {paths[0]} and {paths[1]}"
            return message, "Windows cannot tell them apart. Remove one."
        path = paths[0]
        found_as = ":".join(path[:-4].split(os.sep)[-len(name.split(":")) :])
        try:
            script, mistakes = declarations(self.library.disk.read(path), path, self.dialect)
        except OSError as fault:
            return f"cannot read the script '{found_as}': {fault.strerror}", f"Check {path}"
        if mistakes or script is None:
            first = mistakes[0]
            message = f"the script '{found_as}' cannot be used, since its declarations have a mistake"
            return message, f"Mend line {first.line} of {path}: {first.message}"
        message = f"{path} was found as '{found_as}', but calls itself '{script.at.text}'"
        return message, renaming_advice(script.at.text, found_as, path, self.dialect)

    def advice(self, written: str, others: list[str]) -> str:
        namespace, _, name = written.rpartition(":")
        root = self._root_above(written) if namespace else ""
        if written.lower() in _GAME_SCRIPTS.split():
            advice = f"'{written}' ships with the game. Pass --game-dir, or add its sources with -i."
        elif root:
            advice = f"Name the folder that holds the namespace, {root}, as the import, not the namespace's own folder."
        else:
            advice = suggestion(name, others) or suggestion(name, self.library.names(namespace))
        return f"searched: {', '.join(self.library.folders)}\n{advice or 'Add the folder of its source with -i.'}"

    def _root_above(self, written: str) -> str:
        """The folder that should have been imported, if an import lies inside the script's namespace."""
        parts = written.lower().split(":")
        for folder in self.library.folders:
            above = folder.split(os.sep)
            for depth in range(1, len(parts)):
                if [part.lower() for part in above[-depth:]] == parts[:depth]:
                    return os.sep.join(above[:-depth])
        return ""
