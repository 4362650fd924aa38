"""Changes to an SJSON tree, laid out like the text around them. No comment is lost with the entry below it."""
# Hot: compiled with mypyc.

import re

from modbuild.modfile.merges.sjson_tree import Entry, Node

_INDENT = re.compile(r"(?:\r\n?|\n)[ \t]*\Z")
_STARTS_LINE = re.compile(r"[ \t]*[\r\n]")


def set_value(entry: Entry, value: Node) -> None:
    if entry.head and entry.head[-1] not in "=: \t\r\n":
        entry.head += " "
    entry.value, entry.fresh = value, True


def append(parent: Node, key: str, head: str, value: Node, newline: str) -> Entry:
    entries = parent.opened()
    comma = ""
    if entries:
        last = entries[-1]
        lead = _indent(last.lead) or (newline if parent.bare and not last.lead.endswith(" ") else " ")
        if last.comma:
            comma = ","
        elif len(entries) > 1 and entries[-2].comma:
            last.comma = ","
    else:
        closing = _indent(parent.tail)
        lead = closing + "  " if closing else " "
        parent.tail = parent.tail or " "
    # A comment after the last entry is about that entry, so the new one goes below it.
    if comments := parent.tail.rstrip():
        lead = comments + (_indent(lead) or newline)
        parent.tail = parent.tail[len(comments) :]
    entry = Entry(lead, head, key, None, comma, parent.serial)
    set_value(entry, value)
    entries.append(entry)
    parent.serial += 1
    if head and parent.index is not None:
        parent.index[key] = entry
    return entry


def close_up(parent: Node) -> None:
    """Drop the entries that were deleted."""
    kept: list[Entry] = []
    dropped: list[Entry] = []
    for entry in parent.opened():
        if entry.value is None:
            dropped.append(entry)
            continue
        if dropped:
            entry.lead = _join(dropped, entry.lead) or " "
            dropped = []
        kept.append(entry)
    if dropped:
        if kept and not dropped[-1].comma:
            kept[-1].comma = kept[-1].comma[:-1]
        if any(_around(entry).strip() for entry in dropped):
            parent.tail = _join(dropped, parent.tail)
    parent.entries, parent.index = kept, None


def _join(dropped: list[Entry], following: str) -> str:
    """What is to stand where the `dropped` entries and the blanks and comments `following` them stood."""
    for entry in reversed(dropped):
        lead = _around(entry)
        if _STARTS_LINE.match(following):
            following = lead.rstrip() + following
        elif lead.strip() or _indent(lead):
            following = lead + following.lstrip(" \t")
    return following


def _around(entry: Entry) -> str:
    return entry.lead + entry.comma[:-1]


def _indent(blanks: str) -> str:
    """The line end and indentation with which `blanks` ends, if it does."""
    found = _INDENT.search(blanks)
    return found[0] if found else ""
