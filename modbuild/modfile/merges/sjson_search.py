"""Finds the children that match a `_search` pattern, without opening those whose text lacks one of its values."""
# Hot: compiled with mypyc.

import re
from typing import Final

from modbuild.modfile.merges.sjson_tree import OBJECT, SCALAR, Entry, Node

# Making an index costs about as much as this many searches without one.
_SEARCHES_BEFORE_INDEX: Final = 8
_FEW_CANDIDATES: Final = 8
_UNQUOTED: Final = re.compile(r"true|false|null|[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_CONSTANTS: Final = {"true": "1.0", "false": "0.0", "null": "null"}

Needle = tuple[bool, str]
"""Whether a value is unquoted, and its text: a string's without the quotes, and any other in one fixed spelling."""
Index = dict[str, list[Entry]]


class Searches:
    """The searches in one document. An index may list a child that has since lost a value, but never misses one.

    Strings and unquoted values have an index each, since most patterns need only the first, which is far cheaper.
    """

    def __init__(self) -> None:
        self._counts: dict[tuple[Node, bool], int] = {}
        self._indexes: dict[tuple[Node, bool], Index] = {}

    def hits(self, parent: Node, pattern: Node) -> list[Entry]:
        fewest: list[Entry] | None = None
        for needle in sorted(_needles(pattern), key=lambda needle: needle[0]):
            found = self._candidates(parent, needle)
            if fewest is None or len(found) < len(fewest):
                fewest = found
            if len(fewest) <= _FEW_CANDIDATES:
                break
        candidates = _children(parent) if fewest is None else list(dict.fromkeys(fewest))
        return [entry for entry in candidates if _matches(entry.value, pattern)]

    def note(self, parent: Node, entry: Entry, patch: Node) -> None:
        """`entry` has been added or changed, so it may hold any value of `patch`."""
        for unquoted in (False, True) if self._indexes else ():
            index = self._indexes.get((parent, unquoted))
            if index is not None:
                _enter(index, unquoted, entry, patch)

    def _candidates(self, parent: Node, needle: Needle) -> list[Entry]:
        unquoted, text = needle
        key = (parent, unquoted)
        if key in self._indexes:
            return self._indexes[key].get(text, [])
        entries = _children(parent)
        self._counts[key] = self._counts.get(key, 0) + 1
        if self._counts[key] == _SEARCHES_BEFORE_INDEX:
            index = self._indexes[key] = {}
            for entry in entries:
                _enter(index, unquoted, entry, entry.value)
        if unquoted:
            return entries
        return [
            entry
            for entry in entries
            if (node := entry.value) and (node.changed or node.file.text.find(text, node.start, node.end) >= 0)
        ]


def _children(parent: Node) -> list[Entry]:
    return list(parent.by_key().values()) if parent.kind == OBJECT else parent.opened()


def _enter(index: Index, unquoted: bool, entry: Entry, node: Node | None) -> None:
    if node is None:
        return
    if node.changed:
        for child in node.opened():
            _enter(index, unquoted, entry, child.value)
        return
    # Whatever comments and triple quotes there are, each value is one of these pieces.
    pieces = [_spelt(word) for word in _UNQUOTED.findall(node.text)] if unquoted else node.text.split('"')
    for piece in pieces:
        index.setdefault(piece, []).append(entry)


def _spelt(word: str) -> str:
    """The same text for all the values that are equal. Adding zero turns -0.0 into 0.0."""
    return _CONSTANTS.get(word) or repr(float(word) + 0.0)


def _needles(pattern: Node) -> list[Needle]:
    """Values that any match must hold. A string with a line end or a quote in it is not among them."""
    if pattern.kind == SCALAR:
        text = pattern.text
        if text[0] != '"':
            return [(True, _spelt(text))]
        text = text[3:-3] if text.startswith('"""') else text[1:-1]
        return [] if '"' in text or "\n" in text or "\r" in text else [(False, text)]
    values = [entry.value for entry in pattern.by_key().values()] if pattern.kind == OBJECT else pattern.values()
    return [needle for value in values if value for needle in _needles(value)]


def _matches(node: Node | None, pattern: Node | None) -> bool:
    if node is None or pattern is None:
        return False
    if pattern.kind == SCALAR:
        # 1, 1.0 and true are equal, but a string in triple quotes is not the same as a plain one.
        return (
            node.kind == SCALAR
            and node.text.startswith('"""') == pattern.text.startswith('"""')
            and bool(node.plain() == pattern.plain())
        )
    if not pattern.opened():
        return True
    if node.kind != pattern.kind:
        return False
    if pattern.kind == OBJECT:
        return all(_matches(node.get(name), entry.value) for name, entry in pattern.by_key().items())
    entries, wanted = node.opened(), pattern.values()
    return len(entries) >= len(wanted) and all(map(_matches, (entry.value for entry in entries), wanted))
