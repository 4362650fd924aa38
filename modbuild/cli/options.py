"""The options that the commands share."""

from collections.abc import Callable
from typing import Any

import click

from modbuild import api
from modbuild.cli.papyrus_options import OPTIONS as PAPYRUS_OPTIONS
from modbuild.engine.discovery import Request
from modbuild.games.catalog import GAMES, game_named


class GameName(click.ParamType[str]):
    """Any name of a game, turned into the one in the catalog."""

    name = "NAME"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> str:
        game = game_named(value)
        if game is None:
            self.fail(f"'{value}' is not a game. The games are {', '.join(game.name for game in GAMES)}.", param, ctx)
        return game.name

    def shell_complete(self, ctx: click.Context, param: click.Parameter, incomplete: str) -> list[Any]:
        from click.shell_completion import CompletionItem

        return [CompletionItem(game.name) for game in GAMES if game.name.startswith(incomplete.lower())]


PATHS = click.Argument(["paths"], nargs=-1, type=click.Path(readable=False), metavar="[PATH]...")
SUBJECT = click.Argument(["subject"], required=False, type=click.Path(readable=False), metavar="[FILE]")
PROJECTS = click.Option(
    ["-p", "--project", "paths"],
    multiple=True,
    type=click.Path(readable=False),
    help="A project file, or a folder to search. Default: the current folder.",
)
JSON = click.Option(["--json", "as_json"], is_flag=True, help="Print one line of JSON on stdout, and nothing else.")
DRY_RUN = click.Option(["--dry-run"], is_flag=True, help="Say what would be done, and change nothing.")
DIFF = click.Option(["--diff"], is_flag=True, help="Show how each file would change. Implies --dry-run.")

PROJECT_OPTIONS: list[click.Parameter] = [
    click.Option(["--game", "-g", "--game-type", "game"], type=GameName(), help="The game, in place of detection."),
    click.Option(
        ["--game-dir", "--game-path", "game_dir"],
        type=click.Path(file_okay=False),
        metavar="DIR",
        help="Where the game is installed.",
    ),
    click.Option(
        ["--keep-going", "--ignore-errors", "keep_going"],
        is_flag=True,
        help="Leave out what is faulty and build the rest.",
    ),
    click.Option(["--ignore"], multiple=True, metavar="CODE", help="Drop the warnings with this code, or 'all'."),
    click.Option(
        ["--fatal"], multiple=True, metavar="CODE", help="Make errors of the warnings with this code, or 'all'."
    ),
    click.Option(["--input-path"], type=click.Path(), hidden=True),
    *PAPYRUS_OPTIONS,
]
RUN_OPTIONS: list[click.Parameter] = [
    click.Option(
        ["-j", "--jobs", "--worker-limit", "jobs"],
        type=click.IntRange(min=0),
        metavar="N",
        help="Worker processes. Default: one for each core.",
    ),
    click.Option(["--no-parallel"], is_flag=True, hidden=True),
    click.Option(["--force", "--no-incremental-build", "force"], is_flag=True, help="Run every step, fresh or not."),
]


def project_command(
    name: str, *extra: click.Parameter, paths: bool = True
) -> Callable[[Callable[..., Any]], click.Command]:
    """Declares a command that works on projects. Its function passes the values that it does not name to `requests`."""
    return click.command(name, params=[*([PATHS] if paths else []), *extra, *PROJECT_OPTIONS])


def requests(values: dict[str, Any], **fixed: Any) -> list[Request]:
    """One request for each path. An option that was not given is left out, so that modbuild.toml can give it."""
    given = {key: value for key, value in values.items() if value != ()} | fixed
    paths = [*given.pop("paths", ()), *filter(None, [given.pop("input_path", None)])]
    if given.pop("no_parallel", False):
        given["jobs"] = 1
    for key in ("ignore", "fatal"):
        given[key] = [code.strip() for codes in given.get(key, ()) for code in codes.split(",")]
    return api.requests(paths, given)
