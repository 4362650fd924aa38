"""`modbuild init`."""

import os

import click

from modbuild.cli.options import GameName
from modbuild.cli.starters import DODO, starter_project, vscode_tasks
from modbuild.engine.discovery import Discovery, Request
from modbuild.files.disk import Disk
from modbuild.files.writes import write_file
from modbuild.registry import Registry

_TASKS = ".vscode/tasks.json"


@click.command("init")
@click.argument("folder", default=os.curdir, type=click.Path(file_okay=False))
@click.option("--game", type=GameName(), help="The game of the starter project.")
@click.option("--vscode", is_flag=True, help="Also write VS Code tasks for build and watch.")
def command(folder: str, game: str | None, vscode: bool) -> None:
    """Write a dodo.py, and a starter project if FOLDER has none. Nothing is overwritten."""
    folder, disk = os.path.abspath(folder), Disk()
    search = Discovery([Request(folder)], Registry(), disk)
    for project in search.projects:
        click.echo(f"found {os.path.relpath(project.path, folder)} ({project.type.name})")
    is_empty = not search.projects and all(said.code == "no-project" for said in search.diagnostics)
    files = starter_project(folder, game, disk) if is_empty else {}
    files |= {"dodo.py": DODO} | ({_TASKS: vscode_tasks()} if vscode else {})
    for name, text in files.items():
        path = Disk().resolve(folder, name)
        if os.path.lexists(path):
            click.echo(f"kept {name}, which is there already")
        else:
            write_file(path, text.encode())
            click.echo(f"wrote {name}")
    click.echo(
        "Now run 'modbuild' or 'doit'." + ("" if vscode else " 'modbuild init --vscode' adds tasks for VS Code.")
    )
