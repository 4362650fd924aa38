"""Keywords of an SJSON patch that are misspelt or misplaced, and so would go into the game as data."""

import re
from bisect import bisect

from modbuild.modfile.merges.sjson_tree import LIST, OBJECT, SCALAR, Entry, File, Node

_WORD = re.compile(r'_(?<![^\s{\[,"]_)[A-Za-z]{4,10}\b')
_FORMS = {
    "_append": '[ "_append" ... ]',
    "_delete": 'Key = "_delete"',
    "_replace": '[ "_replace" ... ] or { _replace = true ... }',
    "_search": '[ "_search" [ ... ] ] or { _search = [ ... ] }',
    "_sequence": "{ _sequence = true ... }",
}


def warn_of_slips(file: File) -> None:
    for found in _WORD.finditer(file.text, file.root.start, file.root.end):
        word = found[0]
        meant = word if word in _FORMS else _nearest(word)
        if meant and word not in _keywords_at(file.root, found.start(), word):
            message = f"'{word}' is not a keyword" + (" in this place" if word == meant else "")
            hint = f"Write it as {_FORMS[meant]}."
            file.warn(found.start(), "not-a-keyword", f"{message}, so it goes into the game as data", hint)


def _nearest(word: str) -> str:
    from difflib import get_close_matches

    return "".join(get_close_matches(word.lower(), _FORMS, n=1, cutoff=0.8))


def _keywords_at(node: Node, offset: int, word: str) -> tuple[str, ...]:
    """The keywords that may stand where `word` does. In a comment or a longer text, that is `word` itself."""
    entries = node.opened()
    position = bisect(entries, offset, key=_end)
    if position == len(entries) or (value := entries[position].value) is None:
        return (word,)
    entry = entries[position]
    if offset < value.start:
        is_key = node.kind == OBJECT and entry.key == word and offset >= value.start - len(entry.head)
        return ("_replace", "_search", "_sequence") if is_key else (word,)
    if value.kind != SCALAR:
        return _keywords_at(value, offset, word)
    if not value.is_word(word):
        return (word,)
    return ("_delete", "_append", "_replace", "_search") if node.kind == LIST and not position else ("_delete",)


def _end(entry: Entry) -> int:
    return entry.value.end if entry.value else 0
