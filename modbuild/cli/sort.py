"""`modbuild sort`, with BOSS's own options."""

import os
import sys
from dataclasses import replace
from typing import Any

import click

from modbuild.cli.options import DIFF, DRY_RUN, JSON, RUN_OPTIONS, GameName, requests
from modbuild.cli.progress import ConsoleProgress
from modbuild.diagnostics import BuildError, note
from modbuild.engine import api
from modbuild.engine.config import FILE_NAME
from modbuild.engine.discovery import Discovery, Request
from modbuild.engine.faults import diagnose
from modbuild.files.disk import Disk
from modbuild.loadorder.layouts import LAYOUTS
from modbuild.loadorder.settings import (
    LANGUAGES,
    LOG_EXTENSIONS,
    LOG_FORMATS,
    REVERT_LEVELS,
    Settings,
    is_boss_folder,
    read_settings,
)
from modbuild.model import BuildResult, Options
from modbuild.registry import Registry

_KIND = "loadorder"


def _absolute(_context: click.Context, _option: click.Parameter, value: str | None) -> str | None:
    return os.path.abspath(os.path.expanduser(value)) if value else None


def _path(name: str, metavar: str, help: str) -> click.Option:
    return click.Option([name], type=click.Path(readable=False), metavar=metavar, callback=_absolute, help=help)


def _choice(*names: str, choices: tuple[str, ...], **details: Any) -> click.Option:
    return click.Option(names, type=click.Choice(choices, case_sensitive=False), **details)


def _switch(*names: str, **details: Any) -> click.Option:
    return click.Option(names, is_flag=True, default=None, **details)


_OPTIONS: list[click.Parameter] = [
    click.Option(
        ["-g", "--game"], type=GameName(), help=f"One of {', '.join(LAYOUTS)}. Default: the one that is found."
    ),
    _path("--game-dir", "DIR", "Where the game is installed."),
    _path("--masterlist", "FILE", "Default: the game's, in the BOSS folder."),
    _path("--userlist", "FILE", "Default: the game's, in the BOSS folder."),
    _path("--boss-dir", "DIR", "The BOSS folder. Default: this folder if it is one, or BOSS in the game's."),
    _path("--app-data", "DIR", "Stands for %LOCALAPPDATA%, which holds the game's plugins.txt."),
    _choice("--language", choices=tuple(LANGUAGES), help="The language of the masterlist's messages."),
    _path("--log", "FILE", "Where to write the log: .html, .txt or .json."),
    _choice("-f", "--format", choices=tuple(LOG_EXTENSIONS), help="The log's format, unless its name gives one."),
    _switch("-c", "--crc-display", help="Show each file's checksum in the log."),
    _switch("-s", "--silent", help="Do not open the log afterwards."),
    _switch("-t", "--trial-run", help="Write only the log."),
    _choice(
        "-r",
        "--revert",
        choices=REVERT_LEVELS,
        is_flag=False,
        flag_value="1",
        help="Bring back the order before the last sort (1, the default), the one before that, or before a revert.",
    ),
    _switch("-u", "--update", help="Fetch the masterlist with git first."),
    _switch("-o", "--only-update", help="Fetch the masterlist, and do not sort."),
    _switch("-U", "--no-update", hidden=True),
    click.Option(["--repository"], metavar="URL", help="Fetch the masterlist from here. Default: as in BOSS.ini."),
    _switch("--keep-going", help="If the userlist cannot be read, sort without it."),
    click.Option(["--ignore"], multiple=True, metavar="CODE", help="Drop the warnings with this code, or 'all'."),
    click.Option(["--fatal"], multiple=True, metavar="CODE", help="Make errors of the warnings with this code."),
    *RUN_OPTIONS,
    DRY_RUN,
    DIFF,
    JSON,
]


@click.command("sort", params=_OPTIONS)
def command(
    as_json: bool, silent: bool, update: bool, only_update: bool, no_update: bool, repository: str | None, **values: Any
) -> int:
    """Sort a game's plugins by a BOSS masterlist and userlist.

    The earlier order is saved first. A load order in this folder's modbuild.toml supplies the options left out.
    """
    options = requests(values)[0].options
    updates = (update or only_update or bool(repository)) and not no_update
    _check_call(options, updates)
    progress = ConsoleProgress(as_json)
    try:
        request, settings = _request(options)
        if updates:
            fetched = _update(settings, repository, progress)
            if only_update:
                return progress.finish(BuildResult(True, (settings.masterlist,) * fetched, up_to_date=int(not fetched)))
            request, settings = _request(options)
    except (BuildError, OSError) as fault:
        return progress.finish(BuildResult(False, diagnostics=tuple(diagnose(fault, os.getcwd()))))

    result = api.build([request], progress=progress, remember=not settings.trial_run)
    status = progress.finish(result)
    if result.ok and not (silent or as_json or options.dry_run) and settings.log_format != "json" and _has_desktop():
        import pathlib
        import webbrowser

        webbrowser.open(pathlib.Path(settings.log).as_uri())
    return status


def _check_call(options: Options, updates: bool) -> None:
    given = options.settings
    if options.game and options.game not in LAYOUTS:
        raise click.UsageError(f"BOSS lists cannot sort '{options.game}'. They serve {', '.join(LAYOUTS)}.")
    if "log" in given and "format" not in given and os.path.splitext(given["log"])[1].lower() not in LOG_FORMATS:
        raise click.UsageError("End the log's name in .html, .txt or .json, or pass --format.")
    if updates and (options.dry_run or given.get("trial_run")):
        raise click.UsageError("A trial run cannot replace the masterlist. Fetch it first with --only-update.")


def _request(options: Options) -> tuple[Request, Settings]:
    """The load order in modbuild.toml, with its state; or else the game's folder, wherever we were started."""
    disk = Disk()
    if (request := _configured(options, disk)) is not None:
        settings = read_settings(request.path, request.options, disk)
        log_format = options.settings.get("format", settings.log_format)
        if log_format != settings.log_format and "log" not in options.settings:  # --format beats the configured name
            log = os.path.splitext(settings.log)[0] + LOG_EXTENSIONS[log_format]
            renamed = replace(request.options, settings={**request.options.settings, "log": log})
            return Request(request.path, renamed, _KIND), read_settings(request.path, renamed, disk)
        return request, settings
    here = os.getcwd()
    settings = read_settings(here if is_boss_folder(here, disk) else options.game_dir or here, options, disk)
    found = {"boss_dir": settings.boss_dir, "masterlist": settings.masterlist, "log": settings.log}
    if not settings.creates_userlist:
        found["userlist"] = settings.userlist
    pinned = replace(
        options, game=settings.layout.game, game_dir=settings.game_dir, settings={**options.settings, **found}
    )
    return Request(settings.game_dir, pinned, _KIND), settings


def _configured(options: Options, disk: Disk) -> Request | None:
    name = disk.listing(os.getcwd()).find(FILE_NAME)
    if name is None:
        return None
    registry = Registry(())
    as_written = Discovery([Request(name)], registry, disk)
    errors = [said for said in as_written.diagnostics if said.severity == "error" and said.code != "no-project"]
    if errors and not options.game_dir:
        raise BuildError(*errors)
    meant = [
        found.name
        for found in as_written.projects
        if found.type.name == _KIND
        and (not options.game or found.options.game in (None, options.game))
        and options.game_dir in (None, found.options.game_dir or found.path)
    ]
    if len(meant) > 1:
        raise click.UsageError(
            f"{name} has several load orders ({', '.join(meant)}). Choose with --game or --game-dir."
        )
    projects = Discovery([Request(name, options)], registry, disk).projects if meant else []
    return next((Request(found.path, found.options, _KIND) for found in projects if found.name in meant), None)


def _update(settings: Settings, repository: str | None, progress: ConsoleProgress) -> bool:
    from modbuild.loadorder.fetch import fetch_masterlist, repository_of

    url = repository or repository_of(settings, Disk())
    changed = fetch_masterlist(url, settings.masterlist)
    progress.announce(note(settings.masterlist, "fetched", f"{'updated from' if changed else 'the same as at'} {url}"))
    return changed


def _has_desktop() -> bool:
    """Without a display, `webbrowser` would start a text browser in the user's terminal."""
    on_terminal = sys.stdout.isatty() and sys.stdin is not None and sys.stdin.isatty()
    return on_terminal and (
        sys.platform in ("win32", "darwin") or not {"DISPLAY", "WAYLAND_DISPLAY"}.isdisjoint(os.environ)
    )
