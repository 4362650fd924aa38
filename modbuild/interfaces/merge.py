"""A way to patch a game file. The built-in formats use what is here and nothing more."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any

from modbuild.diagnostics import BuildError, Diagnostic, error, warning
from modbuild.files.text import Text, decode


class Source:
    """A file that takes part in a merge. It is read when first asked for, and only then does the build depend on it."""

    def __init__(self, path: str, read: Callable[[], bytes]) -> None:
        self.path = path
        """Absolute."""
        self.warnings: list[Diagnostic] = []
        self._read = read

    @cached_property
    def data(self) -> bytes:
        """The bytes."""
        return self._read()

    @cached_property
    def decoded(self) -> Text:
        """The text with its own line ends (`raw`), and how it was saved (`encoding`, `newline`, `encode`)."""
        return decode(self.data, self.path)

    @cached_property
    def text(self) -> str:
        """The text, whatever its encoding, with every line end as LF."""
        return self.decoded.text

    def error(self, message: str, *, line: int = 1, column: int = 1, hint: str = "") -> BuildError:
        """A fault in this file, to raise."""
        return BuildError(error(self.path, "merge", message, line=line, column=column, hint=hint))

    def warn(self, code: str, message: str, *, line: int = 1, column: int = 1, hint: str = "") -> None:
        """Report something in this file that is probably wrong."""
        self.warnings.append(warning(self.path, code, message, line=line, column=column, hint=hint))


class Patch(Source):
    """One file that a mod gave to the format's command."""

    def __init__(self, path: str, read: Callable[[], bytes], name: str = "", checking: bool = False) -> None:
        super().__init__(path, read)
        self.name = name
        """Its path from `Content`, with forward slashes, such as `Mods/Lantern/units.sjson`."""
        self.checking = checking
        """This is `modbuild check`, which wants to hear of all that looks wrong, however slow it is to find."""
        self.claims: list[tuple[tuple[Hashable, ...], object, int]] = []

    def sets(self, key: tuple[Hashable, ...], value: object, *, line: int = 1) -> None:
        """Say that the patch sets, replaces or deletes a value, so that `modbuild check` can find mods that disagree.

        `key` leads from the top of the file to the value, such as `("Units", 2, "Life")`.
        """
        if self.checking:
            self.claims.append((key, value, line))


class MergeFormat:
    """Merges patches into a file, under a modfile command of its own.

    A target is loaded once, given each patch in turn, and dumped once. Formats that inherit the same `load` work on the
    same document. The document is whatever suits the format; unless `load` and `dump` are overridden, it is the text.
    """

    command: str
    """The words that start the command in a modfile, such as `SJSON` or `Top Import`."""
    comment: str | None = None
    """A comment in this format, with `{}` for its words, such as `/* {} */`. It marks the file as modded.

    Without a mark, an edit by hand cannot be told from a game update, and is taken for one.
    """
    creates: bool = False
    """A target that does not exist is loaded as an empty file. Otherwise it is an error."""
    reads_patch: bool = True
    """False if only the patch's name is used. Editing the file then rebuilds nothing, and it need not exist."""
    replaces: bool = False
    """The patch is the whole new file, of any size. It is copied, and `load`, `merge` and `dump` are not called."""

    def load(self, base: Source) -> Any:
        """Read the file as it stands before these patches."""
        return base.text

    def merge(self, document: Any, patch: Patch) -> Any:
        """The document with one patch applied. It may be changed in place. Raise `patch.error(...)` for bad input."""
        raise NotImplementedError

    def dump(self, document: Any) -> str | bytes:
        """The new file. Text has LF line ends, and is saved with the encoding and the line ends that the base had."""
        text: str = document
        return text

    def rank(self, priority: int, position: int) -> tuple[float, ...]:
        """Where a patch comes among all those to its target, lowest first. `position` is its place in reading order."""
        return (priority, position)
