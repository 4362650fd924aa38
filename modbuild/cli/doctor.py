"""`modbuild doctor`."""

import os
import shutil
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import click

from modbuild.cli.options import JSON, project_command, requests
from modbuild.cli.output import diagnostic_json, print_diagnostics, print_json
from modbuild.diagnostics import BuildError, Diagnostic, has_errors
from modbuild.engine.workspace import Workspace
from modbuild.files.disk import Disk
from modbuild.games.catalog import GAMES, Game
from modbuild.games.installs import find_game, game_in
from modbuild.games.settings import UserSettings, cache_folder, settings_path, user_settings
from modbuild.model import Options
from modbuild.papyrus.official import find_launcher
from modbuild.papyrus.project.events import cmd_sign
from modbuild.papyrus.project.layouts import LAYOUTS, base_sources, has_base_scripts, official_compiler, unpack_hint


class Finding(NamedTuple):
    state: Literal["found", "absent", "missing"]
    """Something `absent` may never be needed. Something `missing` is in the way."""
    subject: str
    detail: str
    advice: str = ""


@project_command("doctor", JSON)
def command(as_json: bool, **values: Any) -> int:
    """Say what was found on this machine, what the projects lack, and what to do next. Changes nothing."""
    asked = requests(values, offline=True, dry_run=True)
    workspace = Workspace(asked)
    workspace.load()
    # Looking the machine over needs no project.
    diagnostics = [said for said in workspace.all_diagnostics() if said.code != "no-project" or values["paths"]]
    settings, faults = _settings()
    diagnostics = list(dict.fromkeys([*faults, *diagnostics]))
    wanted = {str(tracked.project.summary.get("game")) for tracked in workspace.projects}
    findings = [*_machine(settings), *_games(asked[0].options, settings, wanted), *_projects(workspace)]
    ok = not has_errors(diagnostics) and all(finding.state != "missing" for finding in findings)
    if as_json:
        listed = [finding._asdict() for finding in findings]
        print_json({"ok": ok, "findings": listed, "diagnostics": list(map(diagnostic_json, diagnostics))})
    else:
        for state, subject, detail, advice in findings:
            click.echo(f"{state:<8} {subject}: {detail}" + (f"\n{'':<8} {advice}" if advice else ""))
    print_diagnostics(diagnostics)
    return 0 if ok else 1


def _settings() -> tuple[UserSettings, tuple[Diagnostic, ...]]:
    try:
        settings = user_settings()
    except BuildError as fault:
        return UserSettings(settings_path()), fault.diagnostics
    return settings, settings.warnings


def _machine(settings: UserSettings) -> Iterator[Finding]:
    if os.path.isfile(settings.path):
        yield Finding("found", "settings", settings.path)
    else:
        yield Finding("absent", "settings", settings.path, "Make this file to name your games and to map paths.")
    for prefix, folder in settings.paths.items():
        if os.path.isdir(folder):
            yield Finding("found", f"path {prefix}", folder)
        else:
            yield Finding("missing", f"path {prefix}", folder, "Correct it under [paths] in the settings.")
    if git := shutil.which("git"):
        yield Finding("found", "git", f"{git}, which fetches remote imports into {cache_folder()}")
    else:
        yield Finding("absent", "git", "not on the PATH", "Install it if a project has remote imports.")


def _games(options: Options, settings: UserSettings, wanted: set[str]) -> Iterator[Finding]:
    disk = Disk()
    given = options.game or (options.game_dir and game_in(options.game_dir, disk))
    absent = []
    for game in GAMES:
        is_given = game.name == given or (not given and game.name in wanted)
        install = find_game(game.name, options.game_dir if is_given else None, settings)
        if install is None:
            absent.append(game.name)
        elif not os.path.isdir(install.folder):
            yield Finding("missing", game.title, f"{install.folder} is not there", f"Correct it in {install.source}.")
        else:
            proton = f", with Proton in {install.prefix}" if install.prefix else ""
            yield Finding("found", game.title, f"{install.folder} (from {install.source}{proton})")
            if game.name in LAYOUTS:
                yield from _papyrus(game, install.folder, disk)
    if options.game_dir and not given and not wanted:
        yield Finding("missing", "--game-dir", f"nothing tells which game is in {options.game_dir}", "Pass --game.")
    if absent:
        advice = "If you have one of these, name its folder under [games] in the settings, or pass --game-dir."
        yield Finding("absent", "games", ", ".join(absent), advice)


def _papyrus(game: Game, folder: str, disk: Disk) -> Iterator[Finding]:
    sources = base_sources(game.name, folder, disk)
    if sources:
        yield Finding("found", f"{game.title}'s base scripts", ", ".join(sources))
    else:
        yield Finding("absent", f"{game.title}'s base scripts", "not unpacked", unpack_hint(game.name, folder))
    flags = (disk.resolve(source, LAYOUTS[game.name].flags) for source in sources)
    yield Finding("found", f"{game.title}'s flags", next(filter(disk.is_file, flags), "modbuild's own copy"))
    program = official_compiler(game.name, folder, disk)
    subject = f"{game.title}'s official compiler"
    if not disk.is_file(program):
        yield Finding("absent", subject, program, "Only --compiler official needs it.")
    elif os.name == "nt" or find_launcher():
        yield Finding("found", subject, program)
    else:
        yield Finding("found", subject, program, "Install Wine to use it with --compiler official.")


def _projects(workspace: Workspace) -> Iterator[Finding]:
    for tracked in workspace.projects:
        path, summary = tracked.found.path, tracked.project.summary
        commands = [] if os.name == "nt" else [event["command"] for event in summary.get("events", ())]
        errors = sum(said.severity == "error" for said in tracked.project.diagnostics)
        if errors:
            advice = f"Mend the {'error' if errors == 1 else f'{errors} errors'} below; each has a hint."
            yield Finding("missing", "project", f"{path} cannot be built yet", advice)
        elif line := next(filter(cmd_sign, commands), None):
            yield Finding(
                "missing", "project", f"{path} has a command for Windows' cmd.exe: {line}", "Pass --no-events."
            )
        elif summary.get("scripts") and not has_base_scripts(summary.get("imports", ()), Disk()):
            advice = "Most scripts need them. Pass --game-dir with them unpacked there, or add their folder with -i."
            yield Finding("found", "project", f"{path} imports none of the game's base scripts", advice)
        else:
            yield Finding("found", "project", f"{path} is ready to build")
