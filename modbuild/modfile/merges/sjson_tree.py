"""SJSON as a tree that remembers its text, so that whatever is not changed is written back exactly as it was.

A game's file is one long list of small objects, and a patch touches few of them. One regular expression checks a small
object whole, and its entries are taken apart only if somebody asks for them.
"""
# Hot: compiled with mypyc.

import re
from typing import Any, Final

from modbuild.diagnostics import BuildError
from modbuild.interfaces.merge import Source
from modbuild.modfile.merges.lines import Lines

MAX_NESTING: Final = 100

_GAP: Final = r"\s*+(?:/(?:\*(?s:.*?)\*/|/[^\r\n]*+)\s*+)*+"
# A backslash is no escape. A triple-quoted string ends at the last three of a run of quotes.
_STRING: Final = r'(?>"""(?s:.*?)"{3,}+|"(?!"")[^"]*+")'
_BARE_KEY: Final = r"[\w.+-]++"
_NUMBER: Final = r"[-+]?+(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eE][-+]?+[0-9]++)?+(?![\w.+-])"
_SCALAR: Final = rf"(?>{_STRING}|{_NUMBER}|true|false|null)"
_HEAD: Final = rf"(?>{_BARE_KEY}|{_STRING}){_GAP}(?:[=:]{_GAP})?+"
_COMMA: Final = rf"{_GAP}(?:,{_GAP})?+"
# Nearly every entry has one of these forms, which are found several times faster than the general one.
_SIMPLE: Final = r'(?:"[^"]++"(?!")|-?+[0-9]++(?:\.[0-9]++)?+(?![\w.+-])|true|false|null)'
_END: Final = r"(?>,|(?!\s*+[,/]))"
_SIMPLE_OBJECT: Final = rf"\{{(?:\s*+\w++ = {_SIMPLE},?+)*+\s*+\}}"
_USUAL: Final = rf"\s*+\w++ =\s*+(?:{_SIMPLE}|\[(?:\s*+{_SIMPLE_OBJECT})*+\s*+\]|{_SIMPLE_OBJECT}){_END}"

_SMALL: Final = re.compile(rf"\{{(?:{_USUAL}|{_GAP}{_HEAD}{_SCALAR}{_COMMA})*+{_GAP}\}}")
_USUAL_ENTRY: Final = re.compile(rf"(\s*+)((\w++) = ){_SIMPLE}({_END})")
_SKIP: Final = re.compile(_GAP)
_KEY: Final = re.compile(rf"({_BARE_KEY}|{_STRING}){_GAP}(?:[=:]{_GAP})?+")
_VALUE: Final = re.compile(_SCALAR)
_AFTER: Final = re.compile(f"{_GAP},")
_WORD: Final = re.compile(r"[^\s,{}\[\]]{1,40}|.", re.DOTALL)
_CONSTANTS: Final = {"true": True, "false": False, "null": None}

OBJECT: Final = "{"
LIST: Final = "["
SCALAR: Final = ""


class Node:
    """A value, as a span of the text that it came from. Once `entries` is there it speaks for the span's inside."""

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

    def write(self, pieces: list[str]) -> None:
        """Add its text as it now stands."""
        if not self.changed:
            pieces.append(self.text)
            return
        pieces.append("" if self.bare else self.kind)
        previous: Entry | None = None
        for entry in self.opened():
            assert entry.value is not None
            # Values may touch, as in ["a""b"], but a new one must not run into its neighbour.
            touching = previous is not None and not previous.comma and (previous.fresh or entry.fresh)
            pieces.append(entry.lead or (" " if touching else ""))
            pieces.append(entry.head)
            entry.value.write(pieces)
            pieces.append(entry.comma)
            previous = entry
        pieces.append(self.tail)
        pieces.append("" if self.bare else "}" if self.kind == OBJECT else "]")


class Entry:
    """An item of a list or a key of an object, written as `lead`, `head`, `value` and `comma`."""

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
        pieces = [self.before]
        self.root.write(pieces)
        pieces.append(self.after)
        return "".join(pieces)

    def fill(self, node: Node, at: int, depth: int) -> int:
        """entries = { [ key [ "=" | ":" ] ] value [ "," ] }

        Gives the offset of the closing bracket.
        """
        text, keyed = self.text, node.kind == OBJECT
        closer = "}" if keyed else "]"
        entries: list[Entry] = []
        while True:
            while keyed and (usual := _USUAL_ENTRY.match(text, at)):
                lead, head, key, comma = usual.groups()
                start, at = at + len(lead) + len(head), usual.end()
                entries.append(Entry(lead, head, key, Node(self, SCALAR, start, at - len(comma)), comma, len(entries)))
            start = self._skip(at)
            if text.startswith(closer, start):
                break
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
            comma = after[0] if after else ""
            entries.append(Entry(text[at:start], head, key, value, comma, len(entries)))
            at = value.end + len(comma)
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
        if found := _SMALL.match(self.text, start):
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
