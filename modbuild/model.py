"""What a plugin hands to the engine, and what the engine hands back: plain, immutable, picklable.

Paths are absolute, normalised strings. A game has tens of thousands of them, and `Path` objects would cost more than
the rest of a build that has nothing to do.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from modbuild.diagnostics import Diagnostic

if TYPE_CHECKING:
    from modbuild.builder import Builder


class Step(NamedTuple):
    """One unit of work, and one doit task."""

    name: str
    """Unique in its project and the same from run to run, such as `Till.pex` or `Scripts/RoomManager.lua`."""
    inputs: tuple[str, ...] = ()
    """Files known to be needed. The step waits for any step that makes one. It may read more through its context."""
    outputs: tuple[str, ...] = ()
    settings: str = ""
    """All else that decides the result, as readable `key=value` lines. When the text changes the step runs again."""
    data: Any = None
    """Whatever the builder needs, picklable. It is never compared, so what matters in it belongs in `settings` too."""
    after: tuple[str, ...] = ()
    """Names of steps in this project that must succeed first."""
    always: bool = False
    """A command with unknown effects: it runs in every real build, in the main process, and never in a dry run."""
    cost: int = 1
    """Roughly the milliseconds that it takes. Decides whether workers are worth starting, and the size of batches."""


@dataclass(frozen=True)
class Project:
    """A project file as it was understood. If `diagnostics` has an error, nothing is built without `--keep-going`."""

    path: str
    builder: "Builder"
    steps: tuple[Step, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    summary: Mapping[str, Any] = field(default_factory=dict)
    """What `modbuild show` prints, as JSON values."""
    in_place: bool = False
    """The outputs are a game's own files. Every stale step is run before any is committed, and none is committed if
    one fails. The engine deletes nothing: undoing is up to the builder."""
    variant: str = ""
    """Builds of one project file with different variants keep separate records and leave each other's outputs alone.
    A clean of the variant "" cleans them all."""


@dataclass(frozen=True)
class Options:
    """The command line, laid over the project's entry in modbuild.toml."""

    jobs: int = 0
    """Worker processes; 0 is one for each core."""
    force: bool = False
    dry_run: bool = False
    diff: bool = False
    check: bool = False
    """`modbuild check`: a dry run of every step, in which a project should report all that it can find."""
    keep_going: bool = False
    offline: bool = False
    """Loading must fetch nothing and write nothing, as under `show`."""
    game: str | None = None
    """A name from `games.catalog`, never an alias."""
    game_dir: str | None = None
    ignore: frozenset[str] = frozenset()
    """Codes of warnings to drop, or `all`."""
    fatal: frozenset[str] = frozenset()
    """Codes of warnings to treat as errors, or `all`."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    """Options of one kind of project, by their long names with `_` for `-`. One that was not given is absent."""
    base: str = ""
    """The folder of modbuild.toml, for relative paths in `settings`. Paths from the command line are absolute."""


@dataclass(frozen=True)
class BuildResult:
    """One finished build or clean."""

    ok: bool
    built: tuple[str, ...] = ()
    """Outputs whose step ran and succeeded, even if their bytes came out the same."""
    removed: tuple[str, ...] = ()
    up_to_date: int = 0
    diagnostics: tuple[Diagnostic, ...] = ()
    would_build: tuple[str, ...] = ()
    """In a dry run, what `built` would have held."""
    would_remove: tuple[str, ...] = ()
    diffs: Mapping[str, str] = field(default_factory=dict)
    """With `Options.diff`, a unified diff for each file that would change."""
