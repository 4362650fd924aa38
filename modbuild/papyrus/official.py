"""Bethesda's compiler, one process for each script.

It searches its working directory ahead of the imports, and can exit 0 having done nothing. So it runs in an empty
folder, and success is the .pex that it leaves there.
"""

import os
import re
import sys
from collections.abc import Iterator

from modbuild.builder import Context
from modbuild.diagnostics import BuildError, Diagnostic, error, has_errors, warning
from modbuild.files.disk import Disk
from modbuild.interfaces.compiler import Compiler, CompileSettings, Script
from modbuild.papyrus.project.layouts import LAYOUTS, official_compiler

TIMEOUT_SECONDS = 300

_CONSOLE = "oem" if sys.platform == "win32" else "utf-8"
_MESSAGE = r"(.*?)\((-?\d{1,9}),(-?\d{1,9})\): ?(.*)"
_BUILTIN = "Leave out --compiler official to use modbuild's own compiler."


class OfficialCompiler(Compiler):
    name = "official"

    def compile(self, script: Script, settings: CompileSettings, context: Context) -> bytes | None:
        import tempfile

        program = _program(settings, context)
        launcher = _launcher(program)
        through_wine = bool(launcher) and "wine" in os.path.basename(launcher[0])
        with tempfile.TemporaryDirectory(prefix="modbuild-", ignore_cleanup_errors=True) as scratch:
            arguments = _arguments(script, settings, scratch, through_wine)
            status, printed = _run([*launcher, program, *arguments], scratch, program)
            disk = Disk()
            made = disk.resolve(scratch, script.name.replace(":", "/") + ".pex")
            compiled = disk.read(made) if disk.is_file(made) else None
        failed = status != 0 or not compiled
        said = list(dict.fromkeys(_messages(printed, script, failed, through_wine, context.disk)))
        if failed and not has_errors(said):
            last = " ".join(printed.split()[-40:]) or "nothing"
            message = f"{os.path.basename(program)} ended with status {status} and compiled nothing; it printed: {last}"
            needs_wine = launcher and not through_wine
            hint = (
                "Its assembler is a Windows program that Mono cannot start. Install Wine." if needs_wine else _BUILTIN
            )
            said.append(error(script.source, "compiler-failed", message, hint=hint))
        context.report(*said)
        return None if failed else compiled


def _program(settings: CompileSettings, context: Context) -> str:
    """Its path. The step depends on it, and on the libraries and the assembler beside it."""
    disk = context.disk
    program = settings.program or (settings.game_dir and official_compiler(settings.game, settings.game_dir, disk))
    if not program or not context.track(program):
        where = f"it is not at {program}" if program else "the game was not found"
        hint = f"It comes with the Creation Kit. Pass --game-dir or --compiler-path. {_BUILTIN}"
        message = f"cannot find Bethesda's compiler: {where}"
        raise BuildError(error(program or settings.imports[0], "missing-compiler", message, hint=hint))
    folder = os.path.dirname(program)
    for name in disk.listing(folder).files if program.lower().endswith(".exe") else ():
        if name.lower().endswith((".exe", ".dll")):
            context.track(os.path.join(folder, name))
    return program


def find_launcher() -> str | None:
    """What can run a Windows program here. Wine comes first, since Mono cannot start the assembler."""
    from shutil import which

    return which("wine") or which("wine64") or which("mono")


def _launcher(program: str) -> list[str]:
    if sys.platform == "win32" or not program.lower().endswith(".exe"):
        return []
    if launcher := find_launcher():
        return [launcher]
    message = "Bethesda's compiler is a Windows program, and neither Wine nor Mono is installed"
    raise BuildError(error(program, "missing-compiler", message, hint=f"Install Wine. {_BUILTIN}"))


def _arguments(script: Script, settings: CompileSettings, scratch: str, through_wine: bool) -> list[str]:
    def seen(path: str) -> str:
        return "Z:" + path.replace("/", "\\") if through_wine else path

    for folder in settings.imports:
        if ";" in folder:
            message = "Bethesda's compiler cannot import this folder, because it divides its imports at semicolons"
            raise BuildError(error(folder, "bad-value", message, hint=f"Rename the folder. {_BUILTIN}"))
    newer = LAYOUTS[settings.game].namespaces
    switches = {
        "-op": settings.optimize,
        "-release": settings.release and newer,
        "-final": settings.final and newer,
        # On two cores Starfield's starts no thread at all unless it is told to. The older ones may lack the option.
        "-threadlimit=1": settings.game == "starfield",
    }
    return [
        script.name.replace(":", "/") + ".psc" if newer else seen(script.source),
        "-f=" + seen(settings.flags or _write_standard_flags(settings.game, scratch)),
        "-i=" + ";".join(map(seen, settings.imports)),
        "-o=" + seen(scratch),
        *(switch for switch, is_on in switches.items() if is_on),
    ]


def _write_standard_flags(game: str, folder: str) -> str:
    from modbuild.papyrus.flags import standard_flags

    flags = standard_flags(game).by_name.values()
    simple = [flag for flag in flags if flag.mask.bit_count() == 1]
    lines = [f"Flag {flag.name} {flag.mask.bit_length() - 1} {{ {' '.join(sorted(flag.targets))} }}" for flag in simple]
    for flag in flags:
        if flag not in simple:
            lines.append(f"Flag {flag.name} " + " & ".join(part.name for part in simple if part.mask & flag.mask))
    path = os.path.join(folder, LAYOUTS[game].flags)
    with open(path, "w", encoding="ascii") as file:
        file.write("\n".join(lines) + "\n")
    return path


def _run(command: list[str], folder: str, program: str) -> tuple[int, str]:
    import subprocess

    try:
        done = subprocess.run(
            command,
            cwd=folder,
            env={"WINEDEBUG": "-all", **os.environ},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
        )
    except subprocess.TimeoutExpired:
        message = f"the compiler did not finish in {TIMEOUT_SECONDS} seconds"
        raise BuildError(error(program, "compiler-failed", message, hint=_BUILTIN)) from None
    except OSError as fault:
        message = f"the compiler cannot be started: {fault.strerror}"
        raise BuildError(error(program, "compiler-failed", message, hint="Check --compiler-path.")) from None
    return done.returncode, (done.stdout + b"\n" + done.stderr).decode(_CONSOLE, "replace")


def _messages(printed: str, script: Script, failed: bool, through_wine: bool, disk: Disk) -> Iterator[Diagnostic]:
    """It has no word for severity, so a message about a script that compiled is a warning."""
    for line in printed.splitlines():
        if found := re.fullmatch(_MESSAGE, line.strip()):
            path = found[1][2:].replace("\\", "/") if through_wine and found[1][:2].upper() == "Z:" else found[1]
            path = disk.resolve(os.path.dirname(script.source), path) if os.path.isabs(path) else ""
            # It blames a whole file at (0,0) or (0,-1).
            place = {"line": max(int(found[2]), 1), "column": max(int(found[3]), 1)}
            make = error if failed else warning
            yield make(path if disk.is_file(path) else script.source, "official", found[4], hint="", **place)
