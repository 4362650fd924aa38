"""A small project type, written as a third party would write one, on which the engine is tested.

Each `*.note` beside a `*.notes` file becomes `out/*.txt`. A line of a note may be a directive:

    include FILE      the text of that file
    title of NAME     the first line of NAME.note, which is a fact
    warn, fail, raise, die
    save FILE TEXT    overwrite a file once, as an editor would while the step is running

The project file's lines are `bundle`, `in place` and `command`.
"""

import os
from pathlib import Path

import modbuild
from modbuild import Builder, Project, ProjectType, Step


class NotesBuilder(Builder):
    def __init__(self, folder, in_place):
        self.folder, self.in_place = folder, in_place

    def run(self, step, context):
        if step.always:
            context.report(modbuild.note(self.folder, "command", "running the command"))
            with open(os.path.join(self.folder, "command.log"), "a") as log:
                log.write("ran\n")
            return None
        lines = [
            self.expand(line, path, number, context)
            for path in step.inputs
            for number, line in enumerate(context.read(path).decode().splitlines(), 1)
        ]
        data = "\n".join(lines).encode()
        if not self.in_place:
            context.write(step.outputs[0], data)
        return data

    def commit(self, step, prepared, context):
        context.write(step.outputs[0], prepared)

    def expand(self, line, path, number, context):
        word, _, rest = line.partition(" ")
        if word == "include":
            return context.read(os.path.join(self.folder, rest)).decode()
        if word == "title":
            key = rest.removeprefix("of ")
            context.depend(key, title := self.probe(key, context.disk))
            return title
        if word in ("warn", "fail"):
            make = modbuild.warning if word == "warn" else modbuild.error
            context.report(make(path, word, f"told to {word}", line=number))
        elif word == "raise":
            raise KeyError("oops")
        elif word == "die":
            os._exit(9)
        elif word == "save":
            name, _, text = rest.partition(" ")
            Path(self.folder, name).write_text(text)
        return f"pid {os.getpid()}" if word == "pid" else line

    def probe(self, key, disk):
        path = self.locate(key, disk)
        return disk.derive(path, "title", lambda data: data.decode().partition("\n")[0]) if path else ""

    def locate(self, key, disk):
        name = disk.listing(self.folder).find(f"{key}.note")
        return name and os.path.join(self.folder, name)

    def describe(self, key, old, new):
        return f"the title of {key} went from '{old}' to '{new}'"


class Notes(ProjectType):
    name = "notes"
    settings = frozenset({"output"})

    def find(self, folder, disk):
        return [os.path.join(folder, name) for name in disk.listing(folder).files if name.endswith(".notes")]

    def accepts(self, path, disk, options):
        return path if path.endswith(".notes") else None

    def load(self, path, options, disk, extensions):
        folder, wishes = os.path.dirname(path), disk.read(path).decode().splitlines()
        if "broken" in wishes:
            raise modbuild.BuildError(modbuild.error(path, "broken", "it is broken", line=wishes.index("broken") + 1))
        out = disk.resolve(folder, options.settings.get("output", "out"))
        steps = [
            Step(f"{name[:-5]}.txt", (os.path.join(folder, name),), (os.path.join(out, f"{name[:-5]}.txt"),))
            for name in disk.listing(folder).files
            if name.endswith(".note")
        ]
        if "bundle" in wishes:
            steps.append(Step("bundle", tuple(step.outputs[0] for step in steps), (os.path.join(out, "bundle"),)))
        if "command" in wishes:
            steps.append(Step("command", after=tuple(step.name for step in steps), always=True))
        in_place = "in place" in wishes
        return Project(path, NotesBuilder(folder, in_place), tuple(steps), in_place=in_place)


@modbuild.hookimpl
def modbuild_project_types():
    return [Notes()]
