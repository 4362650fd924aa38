"""`modbuild disasm`."""

import os

import click


@click.command("disasm")
@click.argument("file", metavar="FILE.pex")
def command(file: str) -> None:
    """Print the assembly listing of a compiled script of any game."""
    from modbuild.files.disk import Disk
    from modbuild.papyrus.pex.listing import disassemble

    disk = Disk()
    path = disk.resolve(os.getcwd(), file)
    # Bytes, since the script's strings are in whatever code page its author used.
    click.echo(disassemble(disk.read(path), path), nl=False)
