"""The log, as one HTML page, as text or as JSON. It holds no clock and no path, so equal sorts give equal logs."""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from modbuild.loadorder.messages import LABELS, Message, spans
from modbuild.loadorder.page import render_page
from modbuild.loadorder.report import Library, Report, Row

_CONTROLS = re.compile(r"[\x00-\x08\x0a-\x1f\x7f-\x9f]")


def render_log(report: Report, log_format: str) -> bytes:
    if log_format == "json":
        # A name that is not valid Unicode comes out as a JSON escape.
        return json.dumps(_document(report), indent=1, ensure_ascii=False).encode("utf-8", "backslashreplace") + b"\n"
    if log_format == "text":
        return "".join(printable(line) + "\n" for line in _lines(report)).encode("utf-8", "replace")
    return render_page(report).encode("utf-8", "replace")


def printable(text: str) -> str:
    """Without the characters that would steer a terminal."""
    return _CONTROLS.sub("\ufffd", text)


def message_line(message: Message) -> str:
    parts = (
        span.text if not span.address else f'{span.text} ("{span.address}")' if span.text else f'"{span.address}"'
        for span in spans(message.text)
    )
    return f"{LABELS[message.kind]}: {''.join(parts)}"


def _document(report: Report) -> dict[str, Any]:
    def messages(values: list[Message]) -> list[dict[str, str]]:
        return [{"type": message.kind, "text": message.text} for message in values]

    rows = report.rows
    names = {row.name.lower(): row.name for row in rows}
    return {
        "order": [row.name for row in rows],
        "global": messages(report.global_messages),
        "plugins": {row.name: messages(row.messages) for row in rows if row.messages},
        "unrecognised": [row.name for row in rows if not row.is_recognised],
        "versions": {row.name: row.version for row in rows if row.version},
        "masters_moved": report.masters_moved,
        "rules_applied": [not outcome.reason for outcome in report.outcomes],
        "rules": [{"line": rule.line, "text": rule.lines, "reason": reason} for rule, reason in report.outcomes],
        "inactive": [row.name for row in rows if not row.is_active],
        "moved": {row.name: row.moved_from for row in rows if row.moved_from},
        "placed_by": {row.name: row.placed_by for row in rows},
        "problems": [
            {"plugin": names.get(each.plugin), "code": each.code, "text": each.text} for each in report.problems
        ],
        "checksums": {row.name: row.checksum for row in rows if row.checksum},
        "extender": [library._asdict() for library in report.libraries],
    }


def _lines(report: Report) -> Iterator[str]:
    yield f"Load order of {report.title}"
    summary = [
        ", ".join(f"{name}: {count}" for name, count in report.counts.items()).capitalize(),
        *report.summary,
        *(f"Problem: {problem.text}" for problem in report.problems if problem.matters),
        *map(message_line, report.global_messages),
    ]
    yield from _section("Summary", [summary])
    rules = (
        [*rule.lines, f"  Line {rule.line}, " + (f"skipped: {reason}" if reason else "applied")]
        for rule, reason in report.outcomes
    )
    yield from _section("User Rules", rules)
    yield from _section(f"{report.extender} Plugins", ([_heading(library)] for library in report.libraries))
    yield from _section("Recognised Plugins", (_plugin(row) for row in report.rows if row.is_recognised))
    yield from _section("Unrecognised Plugins", (_plugin(row) for row in report.rows if not row.is_recognised))


def _section(title: str, paragraphs: Iterable[list[str]]) -> Iterator[str]:
    lines = [line for paragraph in paragraphs for line in ("", *paragraph)]
    if lines:
        yield from ("", title, "=" * len(title), *lines)


def _heading(file: Row | Library, *states: str) -> str:
    details = (file.version and f"Version {file.version}", *states, file.checksum and f"Checksum {file.checksum}")
    return "  ".join([file.name, *(f"[{detail}]" for detail in details if detail)])


def _plugin(row: Row) -> list[str]:
    moved = f", moved from {row.moved_from}" if row.moved_from else ""
    return [
        _heading(row, "Active" * row.is_active, "Ghosted" * row.is_ghost),
        f"  Position {row.position}{moved}. Placed by {row.placed_by}.",
        *(f"  Problem: {problem.text}" for problem in row.problems),
        *(f"  {message_line(message)}" for message in row.messages),
    ]
