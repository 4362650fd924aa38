"""What ten times the input costs, on made-up projects."""

import os
import shutil

from tests.bench.rows import Project, papyrus
from tests.kinds import SAMPLES
from tests.loadorder.installations import plugin_bytes


def scaling(table, program, folder):
    for make, noun, count in ((_scripts, "scripts", 2000), (_patches, "patches", 500), (_plugins, "plugins", 500)):
        jobs = {}
        for size in (count, count * 10):
            original, copy = folder / f"{noun} {size}", folder / f"{noun} {size} copy"
            original.mkdir(parents=True)
            make(original, size)

            def reset(original=original, copy=copy):
                shutil.rmtree(copy, ignore_errors=True)
                shutil.copytree(original, copy)

            jobs[f"{size} {noun}, cold"] = Project(copy, [program], reset).cold
        small, large = table.compare(jobs, runs=3)
        table.say("", f"{large[0] / small[0]:.1f} times the time, {large[1] / (small[1] or 1):.1f} times the memory")


def _scripts(folder, count):
    """Each is the sample's barkeep, and also calls the one before it."""
    (folder / "Source").mkdir()
    text = (SAMPLES / "skyrim/Source/Barkeep.psc").read_text()
    for number in range(count):
        call = f"Function Pass(S{max(number - 1, 0)} other)\n  other.Pass(None)\nEndFunction\n"
        (folder / f"Source/S{number}.psc").write_text(text.replace("Barkeep", f"S{number}") + call)
    papyrus("", folder, [SAMPLES / "skyrim/Source", SAMPLES / "skyrim/Base"])


def _patches(folder, count):
    """Each changes one entry of one file, which grows with them."""
    content = folder / "Hades/Content"
    (content / "Game").mkdir(parents=True)
    (content / "Mods/Many/patches").mkdir(parents=True)
    entries = "".join(f'  {{ Name = "Unit{number}" Speed = 1 }}\n' for number in range(count))
    (content / "Game/Units.sjson").write_text(f"{{ Units = [\n{entries}] }}\n")
    (content / "Mods/Many/modfile.txt").write_text("To Game/Units.sjson\nSJSON patches\n")
    for number in range(count):
        patch = f'{{ Units = ["_search" [ {{ Name = "Unit{number}" }} {{ Speed = 2 }} ]] }}'
        (content / f"Mods/Many/patches/{number}.sjson").write_text(patch)


def _plugins(folder, count):
    """They lie in the reverse of the list's order, and each has a message with a condition."""
    (folder / "Data").mkdir()
    (folder / "Local/Oblivion").mkdir(parents=True)
    names = ["Oblivion.esm", *(f"Plugin {number}.esp" for number in range(count))]
    for number, name in enumerate(names):
        (folder / "Data" / name).write_bytes(plugin_bytes("oblivion", master=not number))
        os.utime(folder / "Data" / name, (1_200_000_000 - number * 60 if number else 1_000_000_000,) * 2)
    (folder / "Local/Oblivion/plugins.txt").write_text("Oblivion.esm\n")
    (folder / "masterlist.txt").write_text("".join(f'{name}\nIF FILE("{name}") SAY: Here.\n' for name in names))
    options = 'game = "oblivion"\ngame-dir = "."\napp-data = "Local"\nlog = "BOSSlog.html"\n'
    (folder / "modbuild.toml").write_text(f'[[project]]\npath = "masterlist.txt"\n{options}')
