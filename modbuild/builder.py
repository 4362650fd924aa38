"""How a step is run: the builder that a project brings, and the context through which it touches files.

A step depends on what it really read, not on what the disk holds afterwards, so a file that is saved during a build is
built again. Besides files it can depend on *facts*: named values that its builder can work out again, such as the
interface of a script, or that a name was not found. An edit that leaves a fact as it was rebuilds nothing.
"""

from collections.abc import Callable, Sequence
from typing import IO, Any, Protocol

from modbuild.diagnostics import Diagnostic
from modbuild.files.disk import Disk
from modbuild.model import Options, Project, Step


class Context(Protocol):
    """One step's view of the world."""

    disk: Disk
    """For looking without depending. What is learnt here and matters to the result must go into a fact."""
    options: Options
    dry_run: bool
    """`write`, `stream` and `remove` only pretend. A builder that changes anything by other means must not."""

    def read(self, path: str) -> bytes:
        """The file's bytes, on which the step now depends. If it raises `OSError`, the step depends on the absence."""

    def track(self, path: str) -> str:
        """Depend on a file that will be read by other means. Call it first. Gives its digest, or "" if it is absent."""

    def depend(self, key: str, value: str) -> None:
        """Depend on a fact: the step is stale once `Builder.probe(key)` differs from `value`, the one that it used."""

    def report(self, *diagnostics: Diagnostic) -> None:
        """An error fails the step. Warnings from `Builder.run` are repeated while the step is up to date."""

    def write(self, path: str, data: bytes) -> None:
        """Replace a file whole, making its folder if need be. The step is stale once the file holds anything else.

        In `Builder.run` it takes effect only when the step has succeeded. Elsewhere it is immediate and durable.
        """

    def stream(self, path: str, produce: Callable[[IO[bytes]], object]) -> None:
        """As `write`, for a large file: `produce` is given a seekable file to fill. A dry run does not call it."""

    def remove(self, path: str) -> None:
        """Delete a file at once and list it as removed. For `commit` and `clean`."""


class Builder:
    """Runs a project's steps. It is pickled once for each worker, so keep caches out of its pickled state.

    Any method may raise `BuildError`. An `OSError` becomes a diagnostic about its file.
    """

    def start(self, context: Context) -> bool:
        """Called before a real build judges anything. Return True if files may have changed, to be loaded again."""
        return False

    def run(self, step: Step, context: Context) -> Any:
        """Do the step, perhaps in a worker. In an `in_place` project: write nothing, and return what `commit` needs."""
        raise NotImplementedError

    def before_commits(self, prepared: Sequence[Any], context: Context) -> None:
        """`in_place` only: called once before the first `commit`, with all that waits. If it fails, none is called."""

    def commit(self, step: Step, prepared: Any, context: Context) -> None:
        """`in_place` only: change the game. Called in the main process, once every stale step has run and succeeded.

        What it reads or depends on replaces what `run` saw of the same file or fact, so a step that changes its own
        input can record the new value. A declared output that it leaves alone is recorded as it is found.
        """
        raise NotImplementedError

    def after_commits(self, context: Context) -> None:
        """`in_place` only: called at the end of every real build, even if nothing was stale or a step failed."""

    def recover(self, errors: Sequence[Diagnostic], disk: Disk) -> Project | None:
        """`in_place` with `--keep-going` only: the project without the parts that caused `errors`, to build instead."""
        return None

    def clean(self, steps: Sequence[Step] | None, context: Context) -> None:
        """`in_place` only: undo these steps, or for None all that was ever done, without help from the build state.

        It is called even if the project has errors.
        """

    def probe(self, key: str, disk: Disk) -> str:
        """The present value of a fact. Called once a run for each key, so it should be quick: see `Disk.derive`."""
        raise NotImplementedError

    def describe(self, key: str, old: str, new: str) -> str:
        """Why a change in a fact matters, for `modbuild explain`."""
        return f"{key} changed"

    def locate(self, key: str, disk: Disk) -> str | None:
        """The file that a fact comes from, for `modbuild graph`."""
        return None

    def explain(self, path: str, disk: Disk) -> Sequence[str]:
        """Lines on where a file comes from, such as the mods that make it; none if the project does not know it.

        `path` is what the user typed: an absolute path if such a file exists or is an output, otherwise the bare text.
        """
        return ()
