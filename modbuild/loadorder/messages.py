"""What the lists say about a plugin, and the links in it."""

import re
from collections.abc import Iterator
from typing import NamedTuple

LABELS = {
    "SAY": "Note",
    "TAG": "Bash Tag suggestion(s)",
    "REQ": "Requires",
    "INC": "Incompatible with",
    "DIRTY": "Contains dirty edits",
    "WARN": "Warning",
    "ERROR": "Error",
}
"""Each kind of message, by its keyword, and how the log introduces it."""

_LINK = re.compile(r'"((?:https?|file):[^"\s]++)\s*+([^"]*+)"', re.IGNORECASE | re.ASCII)


class Message(NamedTuple):
    kind: str
    text: str


class Span(NamedTuple):
    """A stretch of a message. With an `address` it is a link, and `text` is its label, if it has one."""

    text: str
    address: str = ""


def spans(text: str) -> Iterator[Span]:
    """link = '"' ("http" | "https" | "file") ":" address [" " label] '"'"""
    at = 0
    for link in _LINK.finditer(text):
        yield Span(text[at : link.start()])
        yield Span(link[2].strip(), link[1])
        at = link.end()
    yield Span(text[at:])
