"""The modfile command `JSON`: a merge patch, as in RFC 7396."""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NoReturn

import modbuild

MAX_NESTING = 100

_INDENT = re.compile(r"\n([ \t]+)\S")
_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]')
_LONE_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Number:
    """As it was written, since a float would lose digits."""

    text: str


@dataclass
class Document:
    value: Any
    text: str
    """The file before any patch."""


class Json(modbuild.MergeFormat):
    """Merges JSON. It has no comments, so a merged file has no marker."""

    command = "JSON"

    def load(self, base: modbuild.Source) -> Document:
        return Document(_parse(base), base.text)

    def merge(self, document: Document, patch: modbuild.Patch) -> Document:
        document.value = _merge(document.value, _parse(patch), patch, ())
        return document

    def dump(self, document: Document) -> str:
        text = document.text
        if document.value == _loads(text):
            return text
        indent = _INDENT.search(text)
        written = _write(document.value, "\n" if indent else "", indent[1] if indent else "", text.isascii())
        return written + text[len(text.rstrip()) :]


@modbuild.hookimpl
def modbuild_merge_formats() -> Iterable[modbuild.MergeFormat]:
    return [Json()]


def _merge(target: Any, changes: Any, patch: modbuild.Patch, key: tuple[str, ...]) -> Any:
    if not isinstance(changes, dict):
        patch.sets(key, changes)
        return changes
    merged = target if isinstance(target, dict) else {}
    for name, value in changes.items():
        if value is None:
            patch.sets((*key, name), None)
            merged.pop(name, None)
        else:
            merged[name] = _merge(merged.get(name), value, patch, (*key, name))
    return merged


def _parse(source: modbuild.Source) -> Any:
    text, depth = source.text, 0
    try:
        for found in _STRING_OR_BRACKET.finditer(text):
            depth += (found[0] in "[{") - (found[0] in "]}")
            if depth > MAX_NESTING:
                raise json.JSONDecodeError(f"it is nested deeper than the limit, {MAX_NESTING}", text, found.start())
        return _loads(text)
    except json.JSONDecodeError as fault:
        curly = text.startswith(("\u201c", "\u201d", "\u201e"), fault.pos)
        reason = "it has curly quotes, from a word processor" if curly else fault.msg
        hint = "JSON needs straight double quotes, and has no comments and no comma after a last item."
        raise source.error(f"this is not JSON: {reason}", line=fault.lineno, column=fault.colno, hint=hint) from None


def _loads(text: str) -> Any:
    def refuse(word: str) -> NoReturn:
        raise json.JSONDecodeError(f"{word} is not a number", text, text.find(word))

    return json.loads(text, parse_int=Number, parse_float=Number, parse_constant=refuse)


def _write(value: Any, newline: str, indent: str, only_ascii: bool) -> str:
    """`newline` starts a line at this depth, and is empty if all is on one line."""
    if isinstance(value, Number):
        return value.text
    if not (value and isinstance(value, dict | list)):
        escaped = only_ascii or (isinstance(value, str) and bool(_LONE_SURROGATE.search(value)))
        return json.dumps(value, ensure_ascii=escaped)
    inner = newline + indent

    def write(item: Any) -> str:
        return _write(item, inner, indent, only_ascii)

    if isinstance(value, dict):
        brackets, items = "{}", [f"{write(name)}: {write(item)}" for name, item in value.items()]
    else:
        brackets, items = "[]", [write(item) for item in value]
    return brackets[0] + inner + f",{inner or ' '}".join(items) + newline + brackets[1]
