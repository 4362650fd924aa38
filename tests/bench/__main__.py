"""`python -m tests.bench`: times the installed modbuild on the inputs that are given. None of them is changed."""

import argparse
import os
import shutil
import tempfile
from pathlib import Path

from tests.bench import rows
from tests.bench.measure import Table, measure
from tests.bench.scaling import scaling
from tests.bench.watching import watch


def arguments():
    parser = argparse.ArgumentParser(prog="python -m tests.bench", description=__doc__)

    def path(name, text, **details):
        parser.add_argument(name, type=lambda given: Path(given).resolve(), help=text, **details)

    path("--scripts", "a folder of Skyrim scripts that need no others, such as the game's")
    path("--mod", "a folder of a mod's scripts")
    path("--mod-import", "a folder that the mod imports; repeatable", action="append", default=[])
    path("--pile", "a game's Content folder, with mods that have never been installed")
    path("--sort-game", "an unsorted Skyrim, with %%LOCALAPPDATA%% in its AppData/Local")
    path("--masterlist", "the masterlist for that game")
    path("--caprica", "the Caprica program, to compare with")
    path("--importer", "the Mod Importer's modimporter.py, to compare with")
    path("--program", "the modbuild to time; default: the one on PATH", default=shutil.which("modbuild"))
    parser.add_argument("--scaling", action="store_true", help="time made-up projects of two sizes")
    parser.add_argument("--runs", type=int, default=5, help="runs for each median")
    parser.add_argument("--saves", type=int, default=50, help="saves of the mod under watch")
    given = parser.parse_args()
    if not (given.scripts or given.mod or given.pile or given.sort_game or given.scaling):
        parser.error("give at least one of --scripts, --mod, --pile, --sort-game and --scaling")
    if bool(given.sort_game) != bool(given.masterlist):
        parser.error("--sort-game and --masterlist go together")
    return given


def main(given, scratch):
    os.environ.update(MODBUILD_CACHE_DIR=str(scratch / "cache"), MODBUILD_CONFIG_DIR=str(scratch / "config"))
    table = Table(given.runs)
    print(f"{measure([given.program, '--version']).output.strip()}, {os.cpu_count()} cores")
    for title, source, imports in (("scripts", given.scripts, []), ("mod", given.mod, given.mod_import)):
        if source:
            shutil.copytree(source, scratch / title / "Source")
            project = rows.papyrus(given.program, scratch / title, imports)
            rows.scripts(table, title, project, imports, given.caprica, workers=title == "scripts")
            if title == "mod" and given.saves:
                watch(table, project, given.saves)
    if given.pile:
        rows.pile(table, given.program, given.pile, scratch / "pile", given.importer)
    if given.sort_game:
        rows.sort(table, given.program, given.sort_game, given.masterlist, scratch / "sort")
    if given.scaling:
        scaling(table, given.program, scratch / "scaling")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(arguments(), Path(folder).resolve())
