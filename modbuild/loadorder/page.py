"""The log as one HTML page.

What comes from lists and plugins goes into a tree of elements, so it stays text. A template engine would do as well,
but loading one and compiling the template took a tenth of a whole sort.
"""

import os
from collections.abc import Iterable, Iterator
from string import Template
from xml.etree.ElementTree import Element, tostring

from modbuild.loadorder.messages import LABELS, Message, spans
from modbuild.loadorder.report import Library, Report, Row
from modbuild.loadorder.rules import Outcome
from modbuild.loadorder.sorting import Problem


def render_page(report: Report) -> str:
    kinds = (
        _element("label", Element("input", type="checkbox", value=kind, checked=""), f" {label}")
        for kind, label in (LABELS | {"problem": "Problem"}).items()
    )
    return Template(_asset("log.html")).substitute(
        title=report.title,
        style=_asset("log.css"),
        script=_asset("log.js"),
        kinds=_html(kinds),
        sections=_html(_sections(report)),
    )


def _sections(report: Report) -> Iterator[Element]:
    for name, title, parts in (
        ("summary", "Summary", _summary(report)),
        ("rules", "User Rules", [_rule(outcome) for outcome in report.outcomes]),
        ("extender", f"{report.extender} Plugins", [_element("article", *_heading(each)) for each in report.libraries]),
        ("recognised", "Recognised Plugins", [_plugin(row) for row in report.rows if row.is_recognised]),
        ("unrecognised", "Unrecognised Plugins", [_plugin(row) for row in report.rows if not row.is_recognised]),
    ):
        if parts:
            yield _element("section", _element("h2", title), *parts, id=name)


def _summary(report: Report) -> list[Element]:
    counts = (
        _element("div", _element("dt", name), _element("dd", str(count))) for name, count in report.counts.items()
    )
    return [
        _element("dl", *counts),
        *(_element("p", line) for line in report.summary),
        _messages([problem for problem in report.problems if problem.matters], report.global_messages),
    ]


def _rule(outcome: Outcome) -> Element:
    rule, reason = outcome
    verdict = _tag("Skipped", "skipped") if reason else _tag("Applied", "on")
    lines = _element("pre", "\n".join(rule.lines))
    return _element("article", lines, _element("p", f"Line {rule.line}: ", verdict, reason), classes="rule")


def _plugin(row: Row) -> Element:
    states = {
        "active": row.is_active,
        "inactive": not row.is_active,
        "master": row.is_master,
        "ghosted": row.is_ghost,
    }
    tags = [_tag(state.title(), "on" if state == "active" else "") for state, holds in states.items() if holds]
    states |= {"moved": bool(row.moved_from), "unrecognised": not row.is_recognised}
    return _element(
        "article",
        _element("span", str(row.position), classes="position"),
        *_heading(row, *tags),
        _tag(f"Moved from {row.moved_from}", "move") if row.moved_from else "",
        _element("p", f"Placed by {row.placed_by}", classes="why"),
        _messages(row.problems, row.messages),
        classes=" ".join(["plugin", *(state for state, holds in states.items() if holds)]),
    )


def _heading(file: Row | Library, *tags: Element) -> list[Element]:
    details = {"Version": file.version, "Checksum": file.checksum}
    return [_element("h3", file.name), *tags, *(_tag(f"{name} {value}") for name, value in details.items() if value)]


def _messages(problems: list[Problem], messages: list[Message]) -> Element:
    result = Element("ul")
    for problem in problems:
        look = "ERROR" if problem.matters else "SAY"
        result.append(_message("problem", look, "Problem", f"{problem.text}. {problem.hint}"))
    for kind, text in messages:
        parts = (
            _element("a", label or address, href=address, rel="noreferrer") if address else label
            for label, address in spans(text)
        )
        result.append(_message(kind, kind, LABELS[kind], *parts))
    return result


def _message(kind: str, look: str, label: str, *parts: Element | str) -> Element:
    item = _element("li", _element("b", f"{label}:"), " ", *parts, classes=f"message {look}")
    item.set("data-kind", kind)
    return item


def _tag(text: str, look: str = "") -> Element:
    return _element("span", text, classes=f"tag {look}".rstrip())


def _element(name: str, *content: Element | str, classes: str = "", **attributes: str) -> Element:
    element = Element(name, {"class": classes, **attributes} if classes else attributes)
    # A line for each block lets `--diff` show what changed, and keeps words apart.
    element.tail = "" if name in ("a", "b") else " " if name in ("span", "h3") else "\n"
    for part in content:
        if not isinstance(part, str):
            element.append(part)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + part
        else:
            element.text = (element.text or "") + part
    return element


def _html(elements: Iterable[Element]) -> str:
    return "".join(tostring(element, encoding="unicode", method="html") for element in elements)


def _asset(name: str) -> str:
    with open(os.path.join(os.path.dirname(__file__), "assets", name), encoding="utf-8") as file:
        return file.read()
