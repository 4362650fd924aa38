"""`modbuild graph`."""

import os
from collections.abc import Iterator
from typing import Any

import click

from modbuild.cli.options import JSON, PROJECTS, RUN_OPTIONS, SUBJECT, project_command, requests
from modbuild.cli.output import diagnostic_json, print_diagnostics, print_json

FORMAT = click.Option(
    ["--format", "style"],
    type=click.Choice(["dot", "mermaid", "json"], case_sensitive=False),
    default="dot",
    help="The default is dot, for Graphviz.",
)


@project_command("graph", SUBJECT, PROJECTS, FORMAT, *RUN_OPTIONS, JSON, paths=False)
def command(subject: str | None, style: str, as_json: bool, **values: Any) -> int:
    """Print which files are made from which.

    With FILE, only what leads to that file and what follows from it.
    """
    from modbuild.engine.inspection import focus, graph

    edges, diagnostics = graph(*focus(requests(values, offline=True), subject))
    files = sorted({file for edge in edges for file in edge})
    print_diagnostics(diagnostics)
    if as_json or style == "json":
        print_json(
            {
                "nodes": files,
                "edges": [{"from": source, "to": output} for source, output in edges],
                "diagnostics": [diagnostic_json(said) for said in diagnostics],
            }
        )
    else:
        here = os.path.join(os.getcwd(), "")
        labels = {file: file.removeprefix(here).replace(os.sep, "/") for file in files}
        click.echo("\n".join((_dot if style == "dot" else _mermaid)(labels, edges)))
    return int(bool(diagnostics))


def _dot(labels: dict[str, str], edges: list[tuple[str, str]]) -> Iterator[str]:
    quoted = {file: '"' + label.replace("\\", "\\\\").replace('"', '\\"') + '"' for file, label in labels.items()}
    yield "digraph modbuild {\n  rankdir=LR;\n  node [shape=box];"
    yield from (f"  {quoted[source]} -> {quoted[output]};" for source, output in edges)
    yield "}"


def _mermaid(labels: dict[str, str], edges: list[tuple[str, str]]) -> Iterator[str]:
    numbers = {file: number for number, file in enumerate(labels)}
    yield "flowchart LR"
    for file, label in labels.items():
        text = "".join(char if char.isalnum() or char in " ./_-" else f"#{ord(char)};" for char in label)
        yield f'  n{numbers[file]}["{text}"]'
    yield from (f"  n{numbers[source]} --> n{numbers[output]}" for source, output in edges)
