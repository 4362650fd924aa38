"""A game's `Content` folder, read into a project."""

import os

from modbuild.diagnostics import BuildError, error, warning
from modbuild.files.disk import Disk
from modbuild.interfaces.project import Extensions
from modbuild.model import Options, Project
from modbuild.modfile.builder import ModfileBuilder
from modbuild.modfile.games import game_in
from modbuild.modfile.merging import Command
from modbuild.modfile.originals import Originals
from modbuild.modfile.parser import DIRECTIVES
from modbuild.modfile.paths import Paths
from modbuild.modfile.plan import read_plan


def load_project(content: str, options: Options, disk: Disk, extensions: Extensions) -> Project:
    """One step for each file that a mod changes, and one for each that has been changed and must be given back."""
    if not disk.is_folder(content):
        message = "this mod is not in a game: its folder must be in the game's Content/Mods"
        hint = "Put the folder there, or a link to it. Then run modbuild in Content, or pass --game-dir."
        raise BuildError(error(content, "no-content", message, hint=hint))
    commands = _commands(extensions, content)
    game = options.game or game_in(options.game_dir or "") or game_in(os.path.dirname(content))
    paths = Paths(content, disk)
    originals = Originals(paths)
    changed = originals.changed(disk)
    paths.reserve(changed)
    plan = read_plan(paths, game, {word: command.format for word, command in commands.items()})
    diagnostics = list(plan.diagnostics)
    for name in sorted(changed - plan.targets.keys()):
        if not paths.is_writable(name):
            changed.remove(name)
            message = "this leads outside Content now, so its original stays in Backup"
            diagnostics.append(warning(originals.target(name), "outside-content", message, hint="Remove the link."))
    if options.keep_going:
        diagnostics += plan.left_out(plan.faulty)
        plan = plan.without(plan.faulty)
    return ModfileBuilder(plan, changed | plan.targets.keys(), originals, commands, game).project(diagnostics, disk)


def _commands(extensions: Extensions, content: str) -> dict[str, Command]:
    commands = {word: Command(each, extensions.stamp(each)) for word, each in extensions.merge_formats.items()}
    for word, command in commands.items():
        if " ".join(word.split()) in DIRECTIVES:
            message = f"the plugin {command.plugin_name} claims the command '{word}', which belongs to modfiles"
            raise BuildError(
                error(content, "plugin-clash", message, hint="Remove it, or give the command another name.")
            )
    return commands
