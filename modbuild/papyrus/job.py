"""One compile inside a build: where the compiler meets the import folders and the record of dependencies."""
# Hot: compiled with mypyc.

import os
from typing import Final

from modbuild.builder import Context
from modbuild.interfaces.compiler import CompileSettings, Script
from modbuild.papyrus.compiler import syntax
from modbuild.papyrus.compiler.dialects import DIALECTS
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
    path = settings.flags
    flags = standard_flags(settings.game) if path is None else parse_flags(context.read(path), path)
    target = Target(settings.game, flags, settings.optimize, settings.release, settings.final)
    imports = FolderImports(Library(settings.imports, settings.game, context.disk))
    result = compile_script(context.read(script.source), script.source, script.name, target, imports)
    depend = context.depend
    for name, interface in imports.seen.items():
        depend(SCRIPT_FACT + name, interface)
    return result


class FolderImports(Imports):
    def __init__(self, library: Library) -> None:
        self.library = library
        self.dialect = DIALECTS[library.game]
        self.seen: dict[str, str] = {}
        """Each name that was looked for, and the interface that was used."""

    def script(self, name: str) -> syntax.Script | None:
        interface = self.seen[name] = self.library.interface(name)
        if not interface or interface == UNUSABLE:
            return None
        script = load(interface, self.dialect)
        return script if script.at.key == name else None

    def has_namespace(self, name: str) -> bool:
        found = self.seen[name + ":"] = self.library.interface(name + ":")
        return found != ""

    def fault(self, name: str) -> tuple[str, str] | None:
        if not self.seen[name]:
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
