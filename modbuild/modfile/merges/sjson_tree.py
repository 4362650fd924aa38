"""SJSON as a tree that remembers its text, so that whatever is not changed is written back exactly as it was.

A game's file is one long list of small objects, and a patch touches few of them. One regular expression checks a small
object whole, and its entries are taken apart only if somebody asks for them.
"""

import re
from collections.abc import Iterator
from typing import Any

from modbuild.diagnostics import BuildError
from modbuild.interfaces.merge import Source
from modbuild.modfile.merges.lines import Lines

MAX_NESTING = 100

_GAP = r"\s*+(?:/(?:\*(?s:.*?)\*/|/[^\r\n]*+)\s*+)*+"
# A backslash is no escape. A triple-quoted string ends at the last three of a run of quotes.
_STRING = r'(?>"""(?s:.*?)"{3,}+|"(?!"")[^"]*+")'
_BARE_KEY = r"[\w.+-]++"
_NUMBER = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?+[0-9]++)?+(?![\w.+-])"
_SCALAR = rf"(?>{_STRING}|{_NUMBER}|true|false|null)"
_HEAD = rf"(?>{_BARE_KEY}|{_STRING}){_GAP}(?:[=:]{_GAP})?+"
_COMMA = rf"{_GAP}(?:,{_GAP})?+"
# Nearly every entry has this form, which is found several times faster than the general one.
_USUAL = r'\s*+\w++ = (?:"[^"]++"|-?+[0-9]++(?:\.[0-9]++)?+|true|false|null)(?=\s++[\w}])'

_FLAT = re.compile(rf"\{{(?:{_USUAL}|{_GAP}{_HEAD}{_SCALAR}{_COMMA})*+{_GAP}\}}")
_SKIP = re.compile(_GAP)
_KEY = re.compile(rf"({_BARE_KEY}|{_STRING}){_GAP}(?:[=:]{_GAP})?+")
_VALUE = re.compile(_SCALAR)
_AFTER = re.compile(rf"({_GAP},)?+{_GAP}")
_WORD = re.compile(r"[^\s,{}\[\]]{1,40}|.", re.DOTALL)
_CONSTANTS = {"true": True, "false": False, "null": None}

OBJECT, LIST, SCALAR = "{", "[", ""


class Node:
    """A value, as a span of the text that it came from. Once `entries` is there it speaks for the span's inside."""

    __slots__ = ("bare", "changed", "end", "entries", "file", "index", "kind", "serial", "start", "tail")

    def __init__(self, file: "File", kind: str, start: int, end: int) -> None:
        self.file, self.kind, self.start, self.end = file, kind, start, end
        self.entries: list[Entry] | None = None
        self.index: dict[str, Entry] | None = None
        self.tail = ""
        """Blanks and comments before the closing bracket."""
        self.changed = False
        self.bare = False
        """The outermost object, whose brackets the file keeps."""
        self.serial = 0
        """How many entries it has ever had."""

    @property
    def text(self) -> str:
        """As it was first written."""
        return self.file.text[self.start : self.end]

    def is_word(self, word: str) -> bool:
        """Whether it is this plainly quoted string."""
        return self.end - self.start == len(word) + 2 and self.text == f'"{word}"'

    def opened(self) -> list["Entry"]:
        if self.entries is None:
            self.file.fill(self, self.start + 1, 0)
        assert self.entries is not None
        return self.entries

    def by_key(self) -> dict[str, "Entry"]:
        """An object's entries. Of a repeated key the last value counts, in the first one's place."""
        if self.index is None:
            self.index = {entry.key: entry for entry in self.opened() if entry.value is not None}
        return self.index

    def values(self) -> list["Node"]:
        return [entry.value for entry in self.opened() if entry.value is not None]

    def get(self, key: str) -> "Node | None":
        entry = self.by_key().get(key)
        return entry.value if entry else None

    def plain(self) -> Any:
        """The value, in Python's types."""
        if self.kind == OBJECT:
            return {key: entry.value.plain() for key, entry in self.by_key().items() if entry.value is not None}
        if self.kind == LIST:
            return [value.plain() for value in self.values()]
        text = self.text
        if text[0] == '"':
            return _unquote(text).replace("\r\n", "\n").replace("\r", "\n")
        if text in _CONSTANTS:
            return _CONSTANTS[text]
        return int(text) if len(text) < 100 and text.lstrip("+-").isdigit() else float(text)

    def pieces(self) -> Iterator[str]:
        if not self.changed:
            yield self.text
            return
        yield "" if self.bare else self.kind
        previous = None
        for entry in self.opened():
            assert entry.value is not None
            # Values may touch, as in ["a""b"], but a new one must not run into its neighbour.
            touching = previous is not None and not previous.comma and (previous.fresh or entry.fresh)
            yield entry.lead or (" " if touching else "")
            yield entry.head
            yield from entry.value.pieces()
            yield entry.comma
            previous = entry
        yield self.tail
        yield "" if self.bare else "}" if self.kind == OBJECT else "]"


class Entry:
    """An item of a list or a key of an object, written as `lead`, `head`, `value` and `comma`."""

    __slots__ = ("comma", "fresh", "head", "key", "lead", "serial", "value")

    def __init__(self, lead: str, head: str, key: str, value: Node | None, comma: str, serial: int) -> None:
        self.lead, self.head, self.key, self.comma = lead, head, key, comma
        self.value = value
        """None once it is deleted. It keeps its place until the end of the patch."""
        self.serial = serial
        """Its position when it was added, which later deletions do not change."""
        self.fresh = False


class File:
    """One parsed file. Raises `BuildError` at the first fault."""

    def __init__(self, source: Source, text: str) -> None:
        """file = "{" entries "}" anything | entries"""
        self.source, self.text = source, text
        self.lines = Lines(text)
        first = self._skip(0)
        braced = text.startswith("{", first)
        start = first + 1 if braced else 0
        self.root = Node(self, OBJECT, start, start)
        self.root.bare = True
        self.root.end = self.fill(self.root, start, 0)
        self.before, self.after = text[:start], text[self.root.end :]
        if braced and not self.after:
            self.warn(first, "unclosed-brace", "this '{' is never closed, so the file may have been cut short")
        elif self.after and (rest := self._skip(self.root.end + 1)) < len(text):
            self.warn(rest, "after-closing-brace", "the file's last '}' comes before this, so the rest is ignored")

    def dump(self) -> str:
        return "".join([self.before, *self.root.pieces(), self.after])

    def fill(self, node: Node, at: int, depth: int) -> int:
        """entries = { [ key [ "=" | ":" ] ] value [ "," ] }

        Gives the offset of the closing bracket.
        """
        text, keyed = self.text, node.kind == OBJECT
        closer = "}" if keyed else "]"
        entries: list[Entry] = []
        start = self._skip(at)
        while not text.startswith(closer, start):
            if start == len(text):
                if node.bare:
                    break
                raise self.error(node.start, f"this '{node.kind}' is never closed", f"Add the missing '{closer}'.")
            head = key = ""
            if keyed:
                found = _KEY.match(text, start)
                if found is None:
                    raise self._unexpected(start, "a key or '}'")
                head, key = found[0], _unquote(found[1])
            value = self.value(start + len(head), depth)
            after = _AFTER.match(text, value.end)
            assert after is not None
            comma = after[1] or ""
            entries.append(Entry(text[at:start], head, key, value, comma, len(entries)))
            at, start = value.end + len(comma), after.end()
        node.entries, node.tail, node.serial = entries, text[at:start], len(entries)
        return start

    def value(self, start: int, depth: int) -> Node:
        """value = "{" entries "}" | "[" entries "]" | STRING | NUMBER | "true" | "false" | "null" """
        kind = self.text[start : start + 1]
        if kind not in (OBJECT, LIST):
            found = _VALUE.match(self.text, start)
            if found is None:
                raise self._unexpected(start, "a value")
            return Node(self, SCALAR, start, found.end())
        if depth >= MAX_NESTING:
            raise self.error(start, f"brackets are nested deeper than the limit, {MAX_NESTING}")
        if found := _FLAT.match(self.text, start):
            return Node(self, kind, start, found.end())
        node = Node(self, kind, start, start)
        node.end = self.fill(node, start + 1, depth + 1) + 1
        return node

    def error(self, offset: int, message: str, hint: str = "") -> BuildError:
        line, column = self.lines.place(offset)
        return self.source.error(message, line=line, column=column, hint=hint)

    def warn(self, offset: int, code: str, message: str, hint: str = "") -> None:
        line, column = self.lines.place(offset)
        self.source.warn(code, message, line=line, column=column, hint=hint)

    def _skip(self, at: int) -> int:
        found = _SKIP.match(self.text, at)
        assert found is not None
        return found.end()

    def _unexpected(self, at: int, wanted: str) -> BuildError:
        found = _WORD.match(self.text, at)
        if found is None:
            return self.error(at, f"expected {wanted}, but the file ends")
        word = found[0]
        if word[0] == '"':
            return self.error(at, "this string is never closed", "The missing quote may be in an earlier string.")
        if word.startswith("/*"):
            return self.error(at, "this comment is never closed", "End it with '*/'.")
        if word[0] in "\u201c\u201d\u201e":
            return self.error(
                at, f"{word} is in curly quotes", 'A word processor put them there. Use straight ones (").'
            )
        if word.lower() in _CONSTANTS:
            return self.error(at, f"expected {wanted}, not {word!r}; did you mean '{word.lower()}'?")
        hint = "Text needs double quotes. Look also for a quote or a bracket that is missing before this."
        return self.error(at, f"expected {wanted}, not {word!r}", hint)


def _unquote(text: str) -> str:
    return text[3:-3] if text.startswith('"""') else text[1:-1] if text[0] == '"' else text
