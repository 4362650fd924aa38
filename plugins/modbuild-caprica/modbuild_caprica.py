"""`--compiler caprica`: one Caprica process for each script that is out of date.

Caprica imports its working directory and reads a `caprica.cfg` there, so it runs in an empty folder.
"""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path

from modbuild import BuildError, Compiler, CompileSettings, Context, Diagnostic, Disk, Script, error, hookimpl, warning

TIMEOUT_SECONDS = 300

_GAMES = {"skyrim": "skyrim", "sse": "skyrim", "fo4": "fallout4", "starfield": "starfield"}
_MESSAGE = re.compile(r"(.+?) \((\d{1,9}), (\d{1,9})(?::\d+)?\): (Warning|Error|Fatal Error)(?: (W\d+))?: (.*)")

# Given only one script of Fallout 4 or Starfield, Caprica 0.3 exits 0 without compiling it. With two it compiles both.
_COMPANION = "ModbuildCompanion"

# Caprica needs a flags file, and a project need not name one.
_SKYRIM_FLAGS = "Flag Hidden 0 { Script Property }\nFlag Conditional 1 { Script Variable }\n"
_LATER_FLAGS = """\
Flag Hidden 0 { Script Property StructVar }
Flag Conditional 1 { Script Variable }
Flag Default 2 { Script }
Flag CollapsedOnRef 3 { Group }
Flag CollapsedOnBase 4 { Group }
Flag Collapsed CollapsedOnRef & CollapsedOnBase
Flag Mandatory 5 { Property }
"""


class Caprica(Compiler):
    name = "caprica"

    def compile(self, script: Script, settings: CompileSettings, context: Context) -> bytes | None:
        program = _program(script, settings, context)
        with tempfile.TemporaryDirectory(prefix="modbuild-", ignore_cleanup_errors=True) as scratch:
            status, printed = _run([program, *_arguments(script, settings, scratch)], scratch)
            made = [path for path in Path(scratch).rglob("*.pex") if path.stem != _COMPANION]
            compiled = made[0].read_bytes() if status == 0 and len(made) == 1 else None
        said = list(dict.fromkeys(_messages(printed, script, settings, context.disk)))
        if not compiled and not any(found.severity == "error" for found in said):
            last = " ".join(printed.split()[-40:]) or "nothing"
            message = f"Caprica ended with status {status} and compiled nothing; it printed: {last}"
            hint = "Leave out --compiler caprica to use modbuild's own compiler."
            said.append(error(script.source, "compiler-failed", message, hint=hint))
        context.report(*said)
        return compiled or None


@hookimpl
def modbuild_compilers() -> list[Compiler]:
    return [Caprica()]


def _program(script: Script, settings: CompileSettings, context: Context) -> str:
    """Its path. The step depends on it, and on the settings that it reads from its own folder."""
    program = settings.program or shutil.which("Caprica") or shutil.which("caprica")
    if not program or not context.track(program := os.path.abspath(program)):
        message = f"cannot find Caprica {f'at {program}' if program else 'on the PATH'}"
        hint = "Get it from https://github.com/Orvid/Caprica, and pass --compiler-path FILE."
        raise BuildError(error(program or script.source, "missing-compiler", message, hint=hint))
    context.track(os.path.join(os.path.dirname(program), "caprica.cfg"))
    return program


def _arguments(script: Script, settings: CompileSettings, scratch: str) -> Iterator[str]:
    game = _GAMES[settings.game]
    flags = settings.flags or os.path.join(scratch, "Standard.flg")
    if not settings.flags:
        Path(flags).write_text(_SKYRIM_FLAGS if game == "skyrim" else _LATER_FLAGS, encoding="ascii")
    for path in (script.source, *settings.imports):
        if ";" in path:
            message = "Caprica cannot read this path, because it divides paths at semicolons"
            raise BuildError(error(path, "bad-value", message, hint="Rename it."))
    companion = Path(scratch, _COMPANION + ".psc")
    companion.write_text(f"ScriptName {_COMPANION}\n", encoding="ascii")
    yield from (script.source, str(companion), "--game", game, "--flags", flags, "--output", scratch, "--quiet")
    for folder in settings.imports:
        yield from ("--import", folder)
    switches = {"--optimize": settings.optimize, "--release": settings.release, "--final": settings.final}
    yield from (switch for switch, is_on in switches.items() if is_on)


def _run(command: list[str], folder: str) -> tuple[int, str]:
    try:
        done = subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True, timeout=TIMEOUT_SECONDS
        )
    except (OSError, subprocess.TimeoutExpired) as fault:
        cause = fault.strerror if isinstance(fault, OSError) else f"it took more than {TIMEOUT_SECONDS} seconds"
        hint = "Check that --compiler-path names a Caprica for this system."
        raise BuildError(error(command[0], "compiler-failed", f"cannot run Caprica: {cause}", hint=hint)) from None
    return done.returncode, (done.stdout + b"\n" + done.stderr).decode("utf-8", "replace")


def _messages(printed: str, script: Script, settings: CompileSettings, disk: Disk) -> Iterator[Diagnostic]:
    for found in filter(None, map(_MESSAGE.fullmatch, printed.splitlines())):
        shown, line, column, severity, number, text = found.groups()
        # A file is shown by its path below the import that holds it.
        paths = (disk.resolve(folder, shown) for folder in settings.imports)
        is_own = script.source.lower().endswith(os.sep + os.path.normpath(shown).lower())
        path = script.source if is_own else next(filter(disk.is_file, paths), script.source)
        if severity != "Warning" or path == script.source:
            make = warning if severity == "Warning" else error
            code = f"caprica-{number.lower()}" if number else "caprica"
            yield make(path, code, text, line=max(int(line), 1), column=max(int(column), 1))
