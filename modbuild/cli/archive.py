"""`modbuild archive`."""

import os

import click

from modbuild.archives import reading
from modbuild.archives.index import Source
from modbuild.cli.options import JSON
from modbuild.cli.output import print_json
from modbuild.cli.papyrus_options import absolute
from modbuild.files.disk import Disk

_ARCHIVE = click.Argument(["path"], type=click.Path(dir_okay=False), metavar="FILE")


@click.group("archive")
def command() -> None:
    """List or extract a BSA or BA2 archive."""


@command.command("list", params=[_ARCHIVE, JSON])
def list_files(path: str, as_json: bool) -> None:
    """Print the size and the name of each file."""
    path = Disk().resolve(os.getcwd(), path)
    with open(path, "rb") as file:
        kind, entries = reading.read_index(Source(file, path))
    if as_json:
        files = [{"name": entry.name, "size": entry.size, "compression": entry.codec.value} for entry in entries]
        print_json({"format": kind, "files": files})
        return
    for entry in entries:
        click.echo(f"{entry.size:>12}  {entry.name if entry.name.isprintable() else repr(entry.name)}")
    click.echo(f"{kind}: {_files(len(entries))}.")


@command.command("extract", params=[_ARCHIVE])
@click.option("-o", "--output", metavar="DIR", help="Default: a folder here, named after the archive.")
@click.option("--force", is_flag=True, help="Replace files that are already there.")
def extract_files(path: str, output: str | None, force: bool) -> None:
    """Write each file below a folder."""
    path = Disk().resolve(os.getcwd(), path)
    folder = absolute(output or os.path.splitext(os.path.basename(path))[0])
    if not os.path.isabs(folder):
        raise click.BadParameter(f"this machine has no drive {folder[:2]}", param_hint="-o")
    with open(path, "rb") as file:
        written = reading.extract(Source(file, path), folder, force)
    click.echo(f"Done: {_files(len(written))} in {folder}.")


def _files(count: int) -> str:
    return f"{count} file{'' if count == 1 else 's'}"
