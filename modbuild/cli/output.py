"""Prints diagnostics and results, for people, for editors and as JSON."""

import json
import os
import sys
from collections.abc import Iterable
from typing import Any

import click

from modbuild.diagnostics import BuildError, Diagnostic
from modbuild.files.disk import Disk
from modbuild.files.text import decode
from modbuild.model import BuildResult

_COLOURS = {"error": "red", "warning": "yellow", "note": "cyan"}
_EXCERPT_WIDTH = 160


def print_diagnostics(diagnostics: Iterable[Diagnostic]) -> None:
    """On stderr. A terminal gets the source line, a caret and the hint beneath; anything else gets one line each."""
    if not sys.stderr.isatty():
        sys.stderr.write("".join(f"{diagnostic.one_line()}\n" for diagnostic in diagnostics))
        sys.stderr.flush()
        return
    sources: dict[str, list[str]] = {}
    for said in diagnostics:
        severity = click.style(f"{said.severity}:", fg=_COLOURS[said.severity], bold=True)
        place = click.style(f"{said.path}({said.line},{said.column}):", bold=True)
        code = click.style(f" [{said.code}]", dim=True) if said.severity != "note" else ""
        lines = [f"{place} {severity} {_printable(said.message)}{code}", *_excerpt(said, sources)]
        *facts, advice = _printable(said.hint).split("\n")
        lines += [f"  {fact}" for fact in facts] + ([f"  hint: {advice}"] if advice else [])
        click.echo("\n".join(lines), err=True, color=False if os.environ.get("NO_COLOR") else None)


def diagnostic_json(said: Diagnostic) -> dict[str, Any]:
    keys = ("path", "line", "column", "severity", "code", "message", "hint")
    return {key: getattr(said, key) for key in keys}


def print_json(value: object) -> None:
    sys.stdout.write(json.dumps(value, default=str) + "\n")
    sys.stdout.flush()


def print_result(result: BuildResult, as_json: bool, verb: str) -> None:
    """On stdout."""
    if as_json:
        print_json(_result_json(result))
    else:
        lines = [f"would be {verb}: {path}\n" for path in result.would_build]
        lines += [f"would be removed: {path}\n" for path in result.would_remove]
        sys.stdout.write("".join([*lines, *result.diffs.values(), _summary(result, verb), "\n"]))
        sys.stdout.flush()


def _result_json(result: BuildResult) -> dict[str, Any]:
    always = {
        "ok": result.ok,
        "built": result.built,
        "removed": result.removed,
        "up_to_date": result.up_to_date,
        "diagnostics": [diagnostic_json(said) for said in result.diagnostics],
    }
    dry = {"would_build": result.would_build, "would_remove": result.would_remove, "diffs": dict(result.diffs)}
    return always | (dry if any(dry.values()) else {})


def _summary(result: BuildResult, verb: str) -> str:
    counts = {
        verb: len(result.built),
        "removed": len(result.removed),
        f"to be {verb}": len(result.would_build),
        "to be removed": len(result.would_remove),
        "up to date": result.up_to_date,
    }
    for severity in ("error", "warning"):
        count = sum(said.severity == severity for said in result.diagnostics)
        counts[severity if count == 1 else f"{severity}s"] = count
    told = ", ".join(f"{count} {what}" for what, count in counts.items() if count)
    return f"{'Done' if result.ok else 'Failed'}: {told or ('no faults' if verb == 'checked' else 'nothing to do')}."


def _excerpt(said: Diagnostic, sources: dict[str, list[str]]) -> list[str]:
    if said.severity == "note" or (said.line, said.column) == (1, 1):
        return []
    if said.path not in sources:
        try:
            sources[said.path] = decode(Disk().read(said.path), said.path).text.split("\n")
        except (OSError, BuildError):
            sources[said.path] = []
    lines = sources[said.path]
    if not 0 < said.line <= len(lines):
        return []
    start = max(0, said.column - _EXCERPT_WIDTH + 20)
    line = _printable(lines[said.line - 1][start : start + _EXCERPT_WIDTH])
    indent = "".join(char if char == "\t" else " " for char in line[: said.column - 1 - start])
    return [f"  {line}", f"  {indent}{click.style('^', fg=_COLOURS[said.severity], bold=True)}"]


def _printable(text: str) -> str:
    """Text from a file must not reach the terminal as control codes."""
    return "".join(char if char.isprintable() or char in "\t\n" else "?" for char in text)
