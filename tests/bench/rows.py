"""The jobs on real inputs. Each works on a copy, and checks that a run did the work that it is timed for."""

import itertools
import json
import os
import re
import shutil
import sys
from xml.sax.saxutils import escape

from tests.bench.caprica import Caprica
from tests.bench.measure import measure, settle

_counter = itertools.count(1)


class Project:
    """`reset` brings it back to a state in which modbuild has never run."""

    def __init__(self, folder, command, reset):
        self.folder, self.command, self.reset = folder, [*command, "--json"], reset

    def run(self, expected, *options):
        sample = measure([*self.command, *options], self.folder)
        self.result = json.loads(sample.output)
        assert expected(len(self.result["built"])), self.result
        return sample

    def cold(self, *options):
        self.reset()
        for variable in ("MODBUILD_CACHE_DIR", "MODBUILD_CONFIG_DIR"):
            shutil.rmtree(os.environ[variable], ignore_errors=True)
        settle()
        return self.run(lambda built: built > 0, *options)

    def unchanged(self):
        return self.run(lambda built: built == 0)

    def edited(self, edit):
        edit()
        return self.run(lambda built: built > 0)


def papyrus(program, folder, imports):
    """A project of the scripts in `folder`/Source."""
    listed = "".join(f"<Import>{escape(str(path))}</Import>" for path in ["Source", *imports])
    blocks = f'<Imports>{listed}</Imports><Folders><Folder NoRecurse="true">Source</Folder></Folders>'
    (folder / "Mod.ppj").write_text(f'<PapyrusProject Game="sse" Output="Scripts">{blocks}</PapyrusProject>', "utf-8")
    return Project(folder, [program], lambda: _remove(folder / "Scripts", folder / ".modbuild"))


def body_edit(folder):
    """Gives the built script of median size that has a function, and a function that changes that function's body."""
    end = re.compile(rb"^\s*End(Function|Event)", re.IGNORECASE | re.MULTILINE)
    built = {path.stem.lower() for path in folder.glob("Scripts/*.pex")}
    texts = {path: path.read_bytes() for path in sorted(folder.glob("Source/*.psc")) if path.stem.lower() in built}
    able = sorted((path for path, text in texts.items() if end.search(text)), key=lambda path: len(texts[path]))
    path = able[len(able) // 2]
    text = texts[path]
    at = end.search(text).start()
    return path, lambda: path.write_bytes(text[:at] + b"Int benchmarked = %d\n" % next(_counter) + text[at:])


def scripts(table, title, project, imports, caprica, workers):
    jobs = {f"{title}, cold": project.cold}
    if workers:
        jobs[f"{title}, cold, one worker"] = lambda: project.cold("-j", "1")
    if caprica:
        peer = Caprica(caprica, project.folder, imports)
        jobs[f"{title}, Caprica"] = peer.run
    times = [seconds for seconds, _ in table.compare(jobs)]
    errors = {said["path"] for said in project.result["diagnostics"] if said["severity"] == "error"}
    table.say("", f"{len(project.result['built'])} built, {len(errors)} refused")
    if workers:
        table.say("", f"one worker takes {times[1] / times[0]:.2f} times as long")
    if caprica:
        table.say("", f"Caprica wrote {len(peer.written())} files, and takes {times[-1] / times[0]:.2f} times as long")
    _rebuilds(table, title, project, body_edit(project.folder)[1])


def pile(table, program, content, folder, importer):
    copy = folder / content.parent.name / content.name
    project = Project(copy, [program], lambda: _copy(content, copy))

    def peer():
        project.reset()
        settle()
        return measure([sys.executable, importer, "--no-input"], copy)

    times = table.compare(({"modfiles, Mod Importer": peer} if importer else {}) | {"modfiles, cold": project.cold})
    if importer:
        table.say("", f"the Mod Importer takes {times[0][0] / times[1][0]:.1f} times as long")
    edges = json.loads(measure([program, "graph", "--json"], copy).output)["edges"]
    patches = [edge for edge in edges if edge["from"].startswith(str(copy / "Mods")) and edge["from"][-6:] == ".sjson"]
    targets = [edge["to"] for edge in patches]
    patch = max(patches, key=lambda edge: targets.count(edge["to"]))["from"]  # of the target with the most patches

    def edit():
        with open(patch, "ab") as file:
            file.write(b"\n// edited")

    _rebuilds(table, "modfiles", project, edit)


def sort(table, program, game, masterlist, folder):
    command = [program, "sort", "--game", "skyrim", "--game-dir", folder, "--masterlist", masterlist]
    command += ["--app-data", folder / "AppData/Local", "--log", folder / "BOSSlog.html"]
    project = Project(folder, command, lambda: _copy(game, folder))
    table.compare({"sort, cold": project.cold})
    table.compare({"sort, nothing changed": project.unchanged})


def _rebuilds(table, title, project, edit):
    settle()
    table.compare({f"{title}, first run after a cold one": project.unchanged}, runs=1)
    table.compare({f"{title}, nothing changed": project.unchanged, f"{title}, one edit": lambda: project.edited(edit)})


def _copy(source, target):
    _remove(target)
    shutil.copytree(source, target)


def _remove(*folders):
    for folder in folders:
        shutil.rmtree(folder, ignore_errors=True)
