"""Takes one script through every stage."""
# Hot: compiled with mypyc.

import os
import sys
from typing import Final

from modbuild.diagnostics import Diagnostic
from modbuild.files.text import narrow
from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler.assembler import Assembler
from modbuild.papyrus.compiler.dialects import DIALECTS, FALLOUT_4, Dialect, needs
from modbuild.papyrus.compiler.parse_expressions import MAX_NESTING, MAX_OPERATORS
from modbuild.papyrus.compiler.parser import parse
from modbuild.papyrus.compiler.reporter import Reporter, TooManyErrors
from modbuild.papyrus.compiler.resolver import Imports, Resolver
from modbuild.papyrus.flags import Flags
from modbuild.papyrus.pex.model import PexFile
from modbuild.papyrus.pex.writer import MAX_COUNT, TooLarge, write_pex

# Uncompiled, the deepest tree that the parser allows takes this many frames.
_FRAMES: Final = 1000 + 5 * MAX_OPERATORS + 20 * MAX_NESTING
sys.setrecursionlimit(max(sys.getrecursionlimit(), _FRAMES))


class Target:
    """What is being built: the same for all the scripts of a project."""

    def __init__(self, game: str, flags: Flags, optimize: bool, release: bool, final: bool) -> None:
        self.dialect = DIALECTS[game]
        self.flags = flags
        self.optimize = optimize
        self.dropped = (s.DEBUG_ONLY if release else 0) | (s.BETA_ONLY if final else 0)


class Result:
    def __init__(self, pex: bytes | None, diagnostics: list[Diagnostic]) -> None:
        self.pex = pex
        """None if there is an error."""
        self.diagnostics = diagnostics


def compile_script(data: bytes, path: str, name: str, target: Target, imports: Imports) -> Result:
    """Compile the script that must be called `name`. Raises `BuildError` if `data` is not text."""
    source = narrow(data, path)
    reporter = Reporter(path, source)
    try:
        pex = _compile(source, name, target, imports, reporter)
    except TooManyErrors:
        pex = None
    return Result(pex, reporter.diagnostics())


def _compile(source: bytes, name: str, target: Target, imports: Imports, reporter: Reporter) -> bytes | None:
    dialect = target.dialect
    script = parse(source, dialect, reporter)
    at = script.at
    if not at.text:
        return None
    if not dialect.namespaces:
        name = name.rpartition(":")[2]
    if at.key != name.lower():
        message = f"the script calls itself '{at.text}', but its path makes it '{name}'"
        reporter.error(at, "name-mismatch", message, renaming_advice(at.text, name, reporter.path, dialect))
        return None
    resolver = Resolver(script, dialect, imports, reporter)
    compiled = Assembler(resolver, target.flags, target.optimize, target.dropped).assemble()
    if reporter.errors:
        return None
    try:
        return write_pex(PexFile(dialect.layout, at.text.replace(":", "\\") + ".psc", target.flags.bits, [compiled]))
    except TooLarge as fault:
        reporter.error(at, "limit", f"a .pex cannot hold more than {MAX_COUNT} {fault}", "Split it up.")
        return None


def renaming_advice(declared: str, name: str, path: str, dialect: Dialect) -> str:
    """The hint for the script at `path`, which was found as `name` but calls itself `declared`."""
    parts = declared.split(":")
    if len(parts) > 1 and not dialect.namespaces:
        return needs(FALLOUT_4, dialect)
    folders = path[:-4].split(os.sep)
    if [part.lower() for part in folders[-len(parts) :]] == declared.lower().split(":"):
        root = os.sep.join(folders[: -len(parts)])
        if len(parts) > len(name.split(":")):
            return f"Name the folder that holds the namespace, {root}, in the project, not the namespace's own folder."
        return f"Name its folder, {root}, as an import in the project, or write: ScriptName {name}"
    return f"Write 'ScriptName {name}', or rename the file to {os.sep.join(parts)}.psc"
