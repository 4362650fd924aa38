"""A Papyrus compiler."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from modbuild.builder import Context

AsmMode = Literal["none", "keep", "only", "discard"]


@dataclass(frozen=True)
class CompileSettings:
    """What all the scripts of a project share."""

    game: str
    """`skyrim`, `sse`, `fo4` or `starfield`."""
    imports: tuple[str, ...]
    """Every folder in which a name is looked up, the project's own included. The first match wins."""
    output: str
    flags: str | None = None
    """The flags file, or None for the game's standard flags."""
    optimize: bool = False
    release: bool = False
    final: bool = False
    asm: AsmMode = "discard"
    game_dir: str | None = None
    program: str | None = None
    """`--compiler-path`: where an external compiler is."""


class Script(NamedTuple):
    """One script to compile."""

    name: str
    """As its path below its import folder spells it, with `:` between namespaces."""
    source: str


class Compiler:
    """Turns one script into the bytes of its .pex. modbuild works out what the script depends on, and writes."""

    name: str

    def compile(self, script: Script, settings: CompileSettings, context: Context) -> bytes | None:
        """The .pex, or None after reporting an error through `context.report`.

        Call `context.track` on anything else that decides the result, such as the compiler's own program.
        """
        raise NotImplementedError
