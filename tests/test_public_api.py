"""What programs may rely on. Each line of public-api.txt must stay true; what is new and public gets a line there."""

import dataclasses
import inspect
import json
from pathlib import Path

import click

import modbuild
from modbuild import hookspecs, testing
from modbuild.cli.main import COMMANDS, program
from modbuild.files.disk import Listing
from tests.kinds import KINDS

# The rest of these classes is for the engine.
PUBLIC_MEMBERS = {
    "Disk": "derive digest is_file is_folder listing read resolve skim stat",
    "Listing": "find spellings",
}


def parameters(function):
    given = inspect.signature(function).parameters.values()
    bare = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else ...) for each in given
    ]
    return str(inspect.Signature(bare)).replace("Ellipsis", "...")


def python_names():
    things = {name: getattr(modbuild, name) for name in modbuild.__all__}
    things |= {"Listing": Listing, "testing.Workspace": testing.Workspace}
    things |= {f"hook {name}": hook for name, hook in vars(hookspecs).items() if name.startswith("modbuild_")}
    for name, thing in things.items():
        yield name + parameters(thing) if inspect.isfunction(thing) else name
        if name in PUBLIC_MEMBERS:  # a compiled method may not tell its parameters
            yield from (f"{name}.{member}" for member in PUBLIC_MEMBERS[name].split() if hasattr(thing, member))
        elif inspect.isclass(thing):
            fields = [each.name for each in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
            fields += getattr(thing, "_fields", ())
            yield from (f"{name}.{field} (field {at})" for at, field in enumerate(fields))
            for member in {*vars(thing), *inspect.get_annotations(thing)} - set(fields):
                value = vars(thing).get(member)
                if not member.startswith("_"):
                    yield f"{name}.{member}" + (parameters(value) if inspect.isfunction(value) else "")


def flags():
    def of(name, command):
        options = [each for each in command.params if isinstance(each, click.Option)]
        yield from (f"modbuild {name} {flag}" for each in options for flag in (*each.opts, *each.secondary_opts))
        yield f"modbuild {name}"
        for subname, subcommand in getattr(command, "commands", {}).items():
            yield from of(f"{name} {subname}", subcommand)

    for name in COMMANDS:
        yield from of(name, program.get_command(click.Context(program), name))


def keys(prefix, value):
    for item in value if isinstance(value, list) else ():
        yield from keys(f"{prefix}[{item.get('type', '') if isinstance(item, dict) else ''}]", item)
    for key, item in value.items() if isinstance(value, dict) else ():
        yield f"{prefix}.{key}"
        if key in ("projects", "diagnostics", "steps", "edges", "plugins", "adds"):
            yield from keys(f"{prefix}.{key}", item)


def json_keys(workspace):
    kinds = [kind(workspace.root / name).create() for name, kind in KINDS.items()]
    kinds[0].write("Source/Bad.psc", "ScriptName Bad extends Nothing\n")
    for command in ("build --dry-run", "build", "check", "show", "explain", "graph", "plugins", "clean"):
        yield from keys(f"json {command}: ", json.loads(workspace.cli(*command.split(), "--json").stdout))


def surface(workspace):
    return {*python_names(), *flags(), *json_keys(workspace)}


def test_the_public_names_hooks_flags_and_json_keys(workspace):
    pinned = set()
    for line in Path(__file__).with_name("public-api.txt").read_text().splitlines():
        start, _, rest = line.partition(" | ")
        pinned |= {f"{start} {word}" for word in rest.split()} if rest else {line}
    now = surface(workspace)
    assert sorted(pinned - now) == [], "this breaks programs that were written against a release"
    assert sorted(now - pinned) == [], "make this private, or pin it in public-api.txt"
