"""Scripts as build steps.

A script depends on its own text, on the flags file, and on one fact for each name that its compile looked up: that
script's interface, or "" if there was none. A build with nothing to do checks those facts against stored interfaces,
so nothing here imports the compiler until a script has to be read.
"""

import os
from collections.abc import Sequence

from modbuild.builder import Builder, Context
from modbuild.diagnostics import warning
from modbuild.files.disk import Disk
from modbuild.interfaces.compiler import Compiler, CompileSettings, Script
from modbuild.model import Step
from modbuild.papyrus.builtin import BuiltinCompiler
from modbuild.papyrus.library import SCRIPT_FACT, Library

ALL_SOURCES_FACT = "all sources"
TWIN_FACT = "twin "


def script_steps(
    scripts: Sequence[Script], settings: CompileSettings, compiler: Compiler, stamp: str, after: tuple[str, ...] = ()
) -> list[Step]:
    """One step for each script, named for its output's path below the output folder."""
    shared = _settings_text(settings, compiler, stamp)
    flags = (settings.flags,) if settings.flags else ()
    folder = os.path.join(settings.output, "")
    cost = 1 if isinstance(compiler, BuiltinCompiler) else 300
    mode = settings.asm
    extension = ".pas" if mode == "only" else ".pex"
    steps = []
    for name, source in scripts:
        stem = folder + name.replace(":", os.sep)
        outputs = (stem + ".pex", stem + ".pas") if mode == "keep" else () if mode == "none" else (stem + extension,)
        steps.append(
            Step(name.replace(":", "/") + extension, (source, *flags), outputs, shared, name, after, False, cost)
        )
    return steps


def _settings_text(settings: CompileSettings, compiler: Compiler, stamp: str) -> str:
    values = {
        "game": settings.game,
        "flags": settings.flags or "standard",
        "optimize": settings.optimize,
        "release": settings.release,
        "final": settings.final,
        "asm": settings.asm,
        "compiler": f"{compiler.name} {stamp}".strip(),
    }
    # For our own compiler the folders matter only through the interfaces found in them, which are facts.
    if not isinstance(compiler, BuiltinCompiler):
        values |= {"imports": ";".join(settings.imports), "program": settings.program, "game-dir": settings.game_dir}
    return "\n".join(f"{key}={value}" for key, value in values.items())


class ScriptBuilder(Builder):
    """Runs the steps of `script_steps` with any compiler."""

    def __init__(self, settings: CompileSettings, compiler: Compiler) -> None:
        self.settings = settings
        self.compiler = compiler

    def run(self, step: Step, context: Context) -> None:
        script = Script(step.data, step.inputs[0])
        is_ours = isinstance(self.compiler, BuiltinCompiler)
        if not is_ours and not BuiltinCompiler().analyse(script, self.settings, context):
            # The other compiler may know a language that we do not, so any source may matter.
            context.depend(ALL_SOURCES_FACT, self.probe(ALL_SOURCES_FACT, context.disk))
        compiled = self.compiler.compile(script, self.settings, context)
        if compiled is None:
            return
        for output in step.outputs:
            if output.endswith(".pex"):
                self._report_twin(script, output, context)
                context.write(output, compiled)
            else:
                from modbuild.papyrus.pex.listing import disassemble

                context.write(output, disassemble(compiled, script.source))

    def _report_twin(self, script: Script, output: str, context: Context) -> None:
        """Mods commit .pex files in another letter case than their sources, and only Windows replaces those."""
        folder, _, name = output.rpartition(os.sep)
        if folder not in context.disk.listings and os.path.lexists(output):
            return  # a rebuild of one script must not wait for the listing of a whole game's
        if ":" in script.name:
            folder = context.disk.resolve(self.settings.output, folder[len(self.settings.output) :].lstrip(os.sep))
        for spelling in context.disk.listing(folder).spellings(name):
            twin = os.path.join(folder, spelling)
            if twin != output and os.path.lexists(twin):
                context.depend(TWIN_FACT + twin, "there")
                message = (
                    f"{twin} differs from this script's output only in letter case, so the game may load it instead"
                )
                context.report(warning(script.source, "twin-output", message, hint="Delete it."))

    def probe(self, key: str, disk: Disk) -> str:
        if key.startswith(TWIN_FACT):
            return "there" if disk.is_file(key.removeprefix(TWIN_FACT)) else ""
        library = Library(self.settings.imports, self.settings.game, disk)
        return library.digest() if key == ALL_SOURCES_FACT else library.interface(key.removeprefix(SCRIPT_FACT))

    def describe(self, key: str, old: str, new: str) -> str:
        if key == ALL_SOURCES_FACT:
            return "a source changed, and modbuild cannot tell which ones this script uses"
        if key.startswith(TWIN_FACT):
            return f"{key.removeprefix(TWIN_FACT)} is gone"
        from modbuild.papyrus.changes import describe_change

        return describe_change(key.removeprefix(SCRIPT_FACT), old, new, self.settings.game)

    def locate(self, key: str, disk: Disk) -> str | None:
        if key == ALL_SOURCES_FACT or key.startswith(TWIN_FACT):
            return None
        found = Library(self.settings.imports, self.settings.game, disk).find(key.removeprefix(SCRIPT_FACT))
        return found[0] if found else None
