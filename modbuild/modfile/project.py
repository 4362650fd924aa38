"""A game's `Content` folder, read into a project."""

import os
from collections.abc import Iterator

from modbuild.diagnostics import BuildError, Diagnostic, error, warning
from modbuild.files.disk import Disk
from modbuild.interfaces.project import Extensions
from modbuild.model import Options, Project
from modbuild.modfile.builder import ModfileBuilder
from modbuild.modfile.games import game_in
from modbuild.modfile.merging import Command
from modbuild.modfile.originals import Originals
from modbuild.modfile.parser import DIRECTIVES
from modbuild.modfile.paths import Paths
from modbuild.modfile.plan import Plan, read_plan
from modbuild.modfile.slips import IMPORTS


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
    if options.check:
        diagnostics += _misspelt_scripts(plan, originals, disk)
    if options.keep_going:
        diagnostics += plan.left_out(plan.faulty)
        plan = plan.without(plan.faulty)
    return ModfileBuilder(plan, changed | plan.targets.keys(), originals, commands, game).project(diagnostics, disk)


def _misspelt_scripts(plan: Plan, originals: Originals, disk: Disk) -> Iterator[Diagnostic]:
    """An import makes its target if that is missing, and the game never loads a script that it does not know."""
    from difflib import get_close_matches

    made = {name for name, entry in originals.record.files.items() if not entry.original} | originals.flags.keys()
    for name, operations in plan.targets.items():
        path = originals.target(name)
        if any(each.command not in IMPORTS for each in operations) or (name not in made and disk.is_file(path)):
            continue
        folder, slash, file = name.rpartition("/")
        stock = [each for each in disk.listing(os.path.dirname(path)).files if folder + slash + each not in made]
        for meant in get_close_matches(file, stock, n=1, cutoff=0.85):
            message = f"the game has no {name}, so it is made; did you mean {meant}?"
            for each in operations:
                yield warning(each.modfile, "wrong-target", message, line=each.line, column=each.column)


def _commands(extensions: Extensions, content: str) -> dict[str, Command]:
    commands = {word: Command(each, extensions.stamp(each)) for word, each in extensions.merge_formats.items()}
    for word, command in commands.items():
        if " ".join(word.split()) in DIRECTIVES:
            message = f"the plugin {command.plugin_name} claims the command '{word}', which belongs to modfiles"
            raise BuildError(
                error(content, "plugin-clash", message, hint="Remove it, or give the command another name.")
            )
    return commands
