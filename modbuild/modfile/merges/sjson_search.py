"""Finds the children that match a `_search` pattern, without opening those whose text lacks one of its strings."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.modfile.merges.sjson_tree import OBJECT, SCALAR, Entry, Node

# Making an index costs about as much as this many searches without one.
_SEARCHES_BEFORE_INDEX: Final = 8


class Searches:
    """The searches in one document. An index may list a child that has since lost a string, but never misses one."""

    def __init__(self) -> None:
        self._counts: dict[Node, int] = {}
        self._indexes: dict[Node, dict[str, list[Entry]]] = {}

    def hits(self, parent: Node, pattern: Node) -> list[Entry]:
        return [entry for entry in self._candidates(parent, _first_string(pattern)) if _matches(entry.value, pattern)]

    def note(self, parent: Node, entry: Entry, patch: Node) -> None:
        """`entry` has been added or changed, so it may hold any string of `patch`."""
        index = self._indexes.get(parent)
        if index is not None:
            _enter(index, entry, patch)

    def _candidates(self, parent: Node, needle: str) -> list[Entry]:
        if needle and parent in self._indexes:
            return list(dict.fromkeys(self._indexes[parent].get(needle, [])))
        entries = list(parent.by_key().values()) if parent.kind == OBJECT else parent.opened()
        if not needle:
            return entries
        self._counts[parent] = self._counts.get(parent, 0) + 1
        if self._counts[parent] == _SEARCHES_BEFORE_INDEX:
            index = self._indexes[parent] = {}
            for entry in entries:
                _enter(index, entry, entry.value)
        return [
            entry
            for entry in entries
            if (node := entry.value) and (node.changed or node.file.text.find(needle, node.start, node.end) >= 0)
        ]


def _enter(index: dict[str, list[Entry]], entry: Entry, node: Node | None) -> None:
    if node is None:
        return
    if node.changed:
        for child in node.opened():
            _enter(index, entry, child.value)
    else:
        # Whatever comments and triple quotes there are, a plain string is one of these pieces.
        for piece in node.text.split('"'):
            index.setdefault(piece, []).append(entry)


def _first_string(pattern: Node) -> str:
    """A plainly quoted string of one line that any match must hold, without its quotes."""
    if pattern.kind == SCALAR:
        text = pattern.text
        return text[1:-1] if text[0] == '"' and text[1] != '"' and text.isprintable() else ""
    values = [entry.value for entry in pattern.by_key().values()] if pattern.kind == OBJECT else pattern.values()
    return next(filter(None, (_first_string(value) for value in values if value)), "")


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
