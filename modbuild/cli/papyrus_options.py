"""The options of Papyrus projects, Pyro's among them. Each value that is given arrives in `Options.settings`."""

import os
from collections.abc import Sequence
from typing import Any

import click


def absolute(path: str) -> str:
    """A path of another system is left as it is, so that the project can map it or refuse it."""
    path = os.path.expanduser(path)
    return path if path[1:2] == ":" and os.name != "nt" else os.path.abspath(path.replace("\\", "/"))


def flags_file(name: str) -> str:
    """A bare name that is not in the working directory is looked up in the imports."""
    return absolute(name) if "/" in name or "\\" in name or os.path.isfile(name) else name


def _path(_context: click.Context, _option: click.Parameter, value: str | None) -> str | None:
    return absolute(value.removeprefix("=")) if value else None


def _flags(_context: click.Context, _option: click.Parameter, value: str | None) -> str | None:
    return flags_file(value.removeprefix("=")) if value else None


def _folders(_context: click.Context, _option: click.Parameter, values: Sequence[str]) -> tuple[str, ...]:
    lists = ([value] if os.path.isdir(value) else value.removeprefix("=").split(";") for value in values)
    return tuple(absolute(folder) for folders in lists for folder in folders if folder)


def _pairs(_context: click.Context, option: click.Parameter, values: Sequence[str]) -> tuple[str, ...]:
    pairs = []
    for value in values:
        left, equals, right = value.partition("=")
        if not left or not equals or (option.name == "map" and not right):
            raise click.BadParameter(f"'{value}' is not of the form {option.metavar}")
        pairs.append(f"{left}={absolute(right)}" if option.name == "map" else value)
    return tuple(pairs)


def _option(*names: str, **details: Any) -> click.Option:
    return click.Option(names, default=None, **details)


def _choice(*words: str) -> click.Choice[str]:
    return click.Choice(words, case_sensitive=False)


OPTIONS: list[click.Option] = [
    click.Option(
        ["-i", "--import", "imports"],
        multiple=True,
        metavar="DIR",
        callback=_folders,
        help="Look for scripts here, before the project's imports. Repeatable.",
    ),
    _option("-o", "--output", "--output-path", "output", metavar="DIR", callback=_path, help="Put .pex files here."),
    _option("-f", "--flags", "--flags-path", "flags", metavar="FILE", callback=_flags, help="The flags file."),
    _option("--optimize/--no-optimize", help="Optimize the compiled scripts."),
    _option("--release/--no-release", help="Drop calls to DebugOnly functions."),
    _option("--final/--no-final", help="Drop calls to BetaOnly functions."),
    _option("--asm", type=_choice("none", "keep", "only", "discard"), help="What to do with the assembly listing."),
    _option("--compiler", metavar="NAME", help="builtin (the default), official, or one that a plugin adds."),
    _option("--compiler-path", metavar="FILE", callback=_path, help="Where that compiler's program is."),
    click.Option(
        ["--map"],
        multiple=True,
        metavar="FROM=DIR",
        callback=_pairs,
        help="Read the project's paths that start with FROM as starting with DIR. Repeatable.",
    ),
    click.Option(
        ["--var"], multiple=True, metavar="NAME=VALUE", callback=_pairs, help="Set a project's variable. Repeatable."
    ),
    _option("--events/--no-events", help="Run the project's commands (the default), or skip them."),
    _option("--package/--no-package", " /--no-bsarch", "package", help="Write the project's BSA or BA2 archives."),
    _option("--zip/--no-zip", help="Write the project's zip files."),
    _option("--archive-format", metavar="NAME", help="Write packages in this format instead of the game's."),
    _option(
        "--package-path",
        "--archive-path",
        "package_path",
        metavar="DIR",
        callback=_path,
        help="Put BSA and BA2 archives here.",
    ),
    _option("--zip-output-path", metavar="DIR", callback=_path, help="Put zip files here."),
    _option("--zip-compression", type=_choice("deflate", "store"), help="How to compress zip files."),
    _option("--update-remotes", "--force-overwrite", is_flag=True, help="Pin remote imports to their newest commits."),
    _option("--offline", is_flag=True, help="Fetch nothing: use remote imports from the cache."),
    _option("--remote-temp-path", metavar="DIR", callback=_path, hidden=True),
    _option("--registry-path", hidden=True),
    # Pyro needs these and we do not. They are taken so that existing scripts run.
    _option("--no-implicit-imports", "--no-anonymize", is_flag=True, hidden=True, expose_value=False),
    _option("--log-level", "--log-path", hidden=True, expose_value=False),
    _option(
        "--access-token", "--bsarch-path", "--compiler-config-path", "--temp-path", hidden=True, expose_value=False
    ),
]
