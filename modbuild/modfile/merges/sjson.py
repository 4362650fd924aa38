"""The SJSON merge: the Mod Importer's rules, applied by splicing the patch's own text into the game's."""
# Hot: compiled with mypyc.

import re
from typing import Final

from modbuild.interfaces.merge import Patch, Source
from modbuild.modfile.merges import sjson_edits as edits
from modbuild.modfile.merges.saving import encode_like
from modbuild.modfile.merges.sjson_search import Searches
from modbuild.modfile.merges.sjson_slips import warn_of_slips
from modbuild.modfile.merges.sjson_tree import LIST, OBJECT, SCALAR, Entry, File, Node

Key = tuple[str | int, ...]

_KEYWORD: Final = re.compile(r"_(?:append|replace|search|delete|sequence)")
_KEY_NAME: Final = re.compile(r'(?<![\w.+-])([\w.+-]++)"?+\s*+[=:]')
_INDEX: Final = re.compile(r"\s*[-+]?[0-9]{1,18}\s*")
_LIST_KEYWORDS: Final = ("_append", "_replace", "_search")


class Document:
    def __init__(self, base: Source) -> None:
        self._base = base
        self._newline = base.decoded.newline
        self._searches = Searches()
        self.file = File(base, base.decoded.raw)

    def merge(self, patch: Patch) -> None:
        encode_like(self._base.decoded, patch.text, patch)
        root = File(patch, patch.text.replace("\n", self._newline)).root
        if _flag(root, "_sequence"):
            raise root.file.error(root.start, "the whole file is an object, so it cannot be a '_sequence'")
        warn_of_slips(root.file)
        merge = _Merge(patch, self._newline, self._searches)
        merged = merge.value(self.file.root, root, ())
        assert merged is not None
        for node in merge.thinned:
            edits.close_up(node)
        self.file.root = merged

    def dump(self) -> bytes:
        return self._base.decoded.encode(self.file.dump())


class _Merge:
    """One patch. A patch's own nodes are never changed, since a search can apply one many times."""

    def __init__(self, patch: Patch, newline: str, searches: Searches) -> None:
        self.patch = patch
        self.checking = patch.checking
        self.searches = searches
        self.newline = newline
        self.thinned: set[Node] = set()
        """Lists and objects that close up when the patch is finished."""

    def value(self, base: Node | None, patch: Node, key: Key) -> Node | None:
        """What stands in place of `base` after `patch`. None is no value."""
        if patch.is_word("_delete"):
            if base is not None:
                self.claim(key, patch)
            return None
        if patch.kind == SCALAR:
            self.claim(key, patch)
            return base if base is not None and base.kind == SCALAR and base.text == patch.text else patch
        if base is None and not self.checking and _is_literal(patch):
            return Node(patch.file, patch.kind, patch.start, patch.end)
        if _flag(patch, "_sequence"):
            return self.sequence(base, patch, key)
        keyword = _keyword(patch)
        if base is not None and base.kind == patch.kind and keyword != "_replace":
            self.into(base, patch, keyword, key)
            return base
        if keyword == "_search":
            self.no_hit(patch, "there is nothing here for this '_search' to look in")
            return base
        if base is not None:
            self.claim(key, patch)
        return self.copy(patch, keyword, key)

    def into(self, base: Node, patch: Node, keyword: str, key: Key) -> None:
        """Merge a list into a list, or an object into an object."""
        if keyword == "_search":
            self.search(base, patch, key)
        elif keyword == "_append":
            for item in patch.values()[1:]:
                self.add(base, None, item, key)
        elif patch.kind == LIST:
            self.items(base, list(enumerate(patch.values())), key)
        else:
            for name, entry in patch.by_key().items():
                assert entry.value is not None
                existing = base.by_key().get(name)
                if existing is None:
                    self.add(base, entry, entry.value, key)
                else:
                    self.update(base, existing, entry.value, key)

    def items(self, base: Node, items: list[tuple[int, Node]], key: Key) -> None:
        entries = base.opened()
        length = len(entries)
        for index, item in items:
            if index < length:
                self.update(base, entries[index], item, key)
            else:
                self.add(base, None, item, key)

    def sequence(self, base: Node | None, patch: Node, key: Key) -> Node:
        """`{ _sequence = true  3 = value }`"""
        items: dict[int, Node] = {}
        for name, entry in patch.by_key().items():
            assert entry.value is not None
            if _INDEX.fullmatch(name):
                if int(name) < 0:
                    raise patch.file.error(entry.value.start, f"the index {name} is negative", "Count from 0.")
                items[int(name)] = entry.value
            elif name != "_sequence" and self.checking:
                patch.file.warn(entry.value.start, "ignored-key", f"'{name}' is not an index, so it is ignored")
        if base is None or base.kind != LIST:
            if base is not None:
                self.claim(key, patch)
            base = Node(patch.file, LIST, patch.start, patch.start)
            base.entries, base.changed = [], True
        self.items(base, sorted(items.items()), key)
        return base

    def search(self, base: Node, patch: Node, key: Key) -> None:
        """`[ "_search" [ pattern change ... ] ]` or `{ _search = [ pattern change ... ] }`"""
        pairs = patch.get("_search") if patch.kind == OBJECT else next(iter(patch.values()[1:]), None)
        if pairs is None or pairs.kind != LIST:
            hint = 'Write it as [ "_search" [ { Name = "Moth" } { Speed = 2 } ] ].'
            raise patch.file.error(patch.start, "'_search' needs a list of patterns and changes", hint)
        values = pairs.values()
        if len(values) % 2:
            patch.file.warn(values[-1].start, "search-without-change", "this pattern has no change after it")
        for pattern, change in zip(values[::2], values[1::2], strict=False):
            hits = self.searches.hits(base, pattern)
            for entry in hits:
                self.update(base, entry, change, key)
            if not hits:
                self.no_hit(pattern, f"'_search' has no hit for {' '.join(pattern.text[:120].split())}")

    def update(self, parent: Node, entry: Entry, patch: Node, key: Key) -> None:
        merged = self.value(entry.value, patch, (*key, entry.key if parent.kind == OBJECT else entry.serial))
        parent.changed = True
        self.searches.note(parent, entry, patch)
        if merged is None:
            # An earlier value of a repeated key must not come to light.
            repeats = parent.kind == OBJECT and len(parent.by_key()) < len(parent.opened())
            for each in [each for each in parent.opened() if each.key == entry.key] if repeats else [entry]:
                each.value = None
            self.thinned.add(parent)
        elif merged is not entry.value:
            edits.set_value(entry, merged)

    def add(self, parent: Node, named: Entry | None, patch: Node, key: Key) -> None:
        parent.opened()
        value = self.value(None, patch, (*key, named.key if named else parent.serial))
        if value is not None:
            entry = edits.append(parent, named.key if named else "", named.head if named else "", value, self.newline)
            self.searches.note(parent, entry, patch)
            parent.changed = True

    def copy(self, patch: Node, keyword: str, key: Key) -> Node:
        """The patch as a value of its own: as it was written, but without keywords or repeated keys."""
        node = Node(patch.file, patch.kind, patch.start, patch.end)
        node.tail, node.bare, node.changed = patch.tail, patch.bare, True
        node.entries = []
        seen = {keyword} if keyword else set()
        for position, entry in enumerate(patch.opened()):
            value = entry.value
            if patch.kind == OBJECT:
                value, unwanted = patch.get(entry.key), entry.key in seen
                seen.add(entry.key)
            else:
                unwanted = bool(keyword) and position == 0
            if value is not None and not unwanted:
                value = self.value(None, value, (*key, entry.key if patch.kind == OBJECT else node.serial))
            if value is None or unwanted:
                self.thinned.add(node)
                node.entries.append(Entry(entry.lead, entry.head, entry.key, None, entry.comma, -1))
            else:
                node.entries.append(Entry(entry.lead, entry.head, entry.key, value, entry.comma, node.serial))
                if patch.kind == OBJECT and entry is not patch.by_key()[entry.key]:
                    edits.set_value(node.entries[-1], value)
                node.serial += 1
        if node in self.thinned:
            self.thinned.remove(node)
            edits.close_up(node)
        return node

    def claim(self, key: Key, patch: Node) -> None:
        if self.checking:
            self.patch.sets(key, patch.plain(), line=patch.file.lines.line(patch.start))

    def no_hit(self, patch: Node, message: str) -> None:
        if self.checking:
            patch.file.warn(patch.start, "search-no-hit", message, "The game or an earlier mod may have changed it.")


def _flag(patch: Node, name: str) -> bool:
    value = patch.get(name) if patch.kind == OBJECT else None
    return value is not None and bool(value.plain())


def _keyword(patch: Node) -> str:
    if patch.kind == OBJECT:
        return next((name for name in ("_search", "_replace") if _flag(patch, name)), "")
    entries = patch.opened()
    first = entries[0].value if entries else None
    return next((word for word in _LIST_KEYWORDS if first is not None and first.is_word(word)), "")


def _is_literal(patch: Node) -> bool:
    """Whether an object that was never opened surely has no keyword and no repeated key, and can be taken whole."""
    if patch.entries is not None or _KEYWORD.search(patch.file.text, patch.start, patch.end):
        return False
    names = _KEY_NAME.findall(patch.file.text, patch.start, patch.end)
    return len(names) == len(set(names))
