"""The `modbuild` program. A command's module is imported only when that command is asked for."""

import gc
import importlib
import io
import os
import sys

import click

from modbuild.cli.dropin import route
from modbuild.diagnostics import BuildError, nearest
from modbuild.version import VERSION

COMMANDS = (
    "build",
    "watch",
    "clean",
    "show",
    "check",
    "explain",
    "graph",
    "init",
    "plugins",
    "sort",
    "disasm",
    "doctor",
    "archive",
    "completion",
)
INTERRUPTED = 130


class Commands(click.Group):
    """Takes whatever does not start with a command for the arguments of `build`."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = importlib.import_module(f"modbuild.cli.{cmd_name}").command
        return command

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        first = args[0] if args else ""
        if first not in (*COMMANDS, "--help", "-h", "--version") and not ctx.resilient_parsing:
            if first.isalpha() and not os.path.exists(first):
                guess = nearest(first, COMMANDS)
                ctx.fail(f"'{first}' is neither a command nor a path." + (f" Did you mean '{guess}'?" if guess else ""))
            args = ["build", *args]
        return super().parse_args(ctx, args)


def _show_version(ctx: click.Context, _: click.Parameter, wanted: bool) -> None:
    if wanted and not ctx.resilient_parsing:
        from modbuild.files import disk

        compiled = not disk.__file__.endswith((".py", ".pyc"))
        click.echo(f"modbuild {VERSION} ({'compiled with mypyc' if compiled else 'pure Python'})")
        ctx.exit()


@click.group("modbuild", cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, and whether the compiled modules are in use.",
)
def program() -> None:
    """Build game mods: Papyrus projects, Supergiant modfiles and BOSS load orders.

    With no command, modbuild builds. Exit status: 0 done, 1 an input is wrong or a step failed, 2 the call is wrong.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run the program and exit."""
    gc.disable()  # only a watch lives long enough to need it, and collects for itself
    status = run(*route(program, arguments), "modbuild")
    gc.freeze()  # or Python would search all that was built for cycles as it exits
    sys.exit(status)


def run(command: click.Command, arguments: list[str] | None, name: str) -> int:
    """The exit status of a command, which may return it or exit with it."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A Windows console or pipe may lack some letters of a path.
            stream.reconfigure(errors="backslashreplace")
    try:
        status = command.main(arguments, prog_name=name, standalone_mode=False)
    except click.ClickException as fault:
        fault.show()
        return fault.exit_code
    except click.Abort:
        return INTERRUPTED
    except (BuildError, OSError) as fault:
        from modbuild.cli.output import print_diagnostics
        from modbuild.engine.faults import diagnose

        print_diagnostics(diagnose(fault, os.path.abspath(os.curdir)))
        return 1
    return status if isinstance(status, int) else 0
