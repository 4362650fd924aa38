"""Import lines, added around a script whose own bytes stay as they are."""

import re

from modbuild.interfaces.merge import Patch, Source

_NEEDS_ESCAPE = re.compile(r'["\\\x00-\x1f\x7f]')


def import_line(name: str) -> str:
    """The statement that imports the file with this name from `Content`. No name can end its string."""
    escaped = _NEEDS_ESCAPE.sub(lambda found: "\\" + (found[0] if found[0] in '"\\' else f"{ord(found[0]):03}"), name)
    return f'Import "../{escaped}"'


class Script:
    def __init__(self, base: Source) -> None:
        self._base = base.decoded
        self._data = base.data
        self._top: list[str] = []
        self._bottom: list[str] = []

    def merge(self, patch: Patch) -> None:
        self._bottom.append(import_line(patch.name))

    def prepend(self, patch: Patch) -> None:
        self._top.append(import_line(patch.name))

    def dump(self) -> bytes:
        newline, mark = self._base.newline, self._base.mark
        # The game reads a name as UTF-8, whatever code page the script's comments are in.
        encoding = self._base.encoding if self._base.encoding.startswith("utf") else "utf-8"
        errors = "surrogateescape" if encoding == "utf-8" else "replace"
        top = "".join(line + newline for line in reversed(self._top)).encode(encoding, errors)
        bottom = "".join(newline + line for line in self._bottom).encode(encoding, errors)
        return mark + top + self._data[len(mark) :] + bottom
