"""Command lines that were written for Pyro, or for Bethesda's compiler.

`modbuild` takes both, except where a short flag is also one of ours. `modbuild-pyro` and `modbuild-papyrus` give every
flag its old meaning.
"""

import os
import re
import sys
from collections.abc import Sequence
from typing import Any

import click

from modbuild.cli.papyrus_options import absolute, flags_file
from modbuild.diagnostics import BuildError, error

_VALUES = {"f": "flags", "flags": "flags", "i": "imports", "import": "imports", "o": "output", "output": "output"}
_SWITCHES = {
    **dict.fromkeys(("a", "all"), ("all", True)),
    **dict.fromkeys(("op", "optimize"), ("optimize", True)),
    **dict.fromkeys(("r", "release"), ("release", True)),
    **dict.fromkeys(("q", "quiet"), ("quiet", True)),
    **dict.fromkeys(("d", "debug", "ignorecwd", "diskasm"), None),
    "final": ("final", True),
    "norecurse": ("recurse", False),
    "noasm": ("check", True),
    "keepasm": ("asm", "keep"),
    "asmonly": ("asm", "only"),
}
_USAGE = """Compile as Bethesda's PapyrusCompiler does: one script, one folder with -all, or one .ppj.

\b
  -f=FILE  -i=DIR;DIR  -o=DIR    the flags file, the imports and the output
  -all  -norecurse               the input is a folder; leave out its subfolders
  -op  -release  -final          build modes
  -noasm  -keepasm  -asmonly     write nothing; a listing too; a listing only
  -quiet  -threadlimit=N  -game=NAME
"""


def pyro() -> None:
    """The program `modbuild-pyro`."""
    from modbuild.cli.main import main

    words = ["--input-path" if word == "-i" else re.sub("^-i=?", "--input-path=", word) for word in sys.argv[1:]]
    main(["build", "--help"] if words in ([], ["-h"], ["--help"]) else words)


def papyrus() -> None:
    """The program `modbuild-papyrus`."""
    from modbuild.cli.main import run

    sys.exit(run(official, ["--help" if word == "-?" else word for word in sys.argv[1:]], "modbuild-papyrus"))


def route(program: click.Command, arguments: list[str] | None) -> tuple[click.Command, list[str] | None]:
    """The command that a call of `modbuild` means, and its arguments."""
    words = sys.argv[1:] if arguments is None else arguments
    if words[:1] == ["build"]:
        words = words[1:]
    elif words and isinstance(program, click.Group) and words[0] in program.list_commands(click.Context(program)):
        return program, arguments
    if _is_official_form(words):
        return official, words
    if "--resolve-project" in words:
        return program, ["show", *(word for word in words if word != "--resolve-project")]
    if "--create-project" in words:
        game = _value(words, "-g", "--game", "--game-type")
        return program, ["init", *(["--game", game] if game else [])]
    subject = _value(words, "--input-path") or "".join(words[:1])
    return (program, ["disasm", subject]) if subject.lower().endswith(".pex") else (program, arguments)


def _value(words: Sequence[str], *names: str) -> str | None:
    for word, following in zip(words, [*words[1:], None], strict=False):
        name, equals, value = word.partition("=")
        if name in names:
            return value if equals else following
    return None


def _is_official_form(words: Sequence[str]) -> bool:
    """It has one dash before words and `=` before values, as in `Till.psc -f=x.flg -i=a;b -o=out -op`."""
    options = [word[1:].lower().partition("=") for word in words if word.startswith("-")]
    known = (name in (*_VALUES, "threadlimit", "game") if equals else name in _SWITCHES for name, equals, _ in options)
    subjects = [word for word in words if not word.startswith("-")]
    if not options or not all(known) or len(subjects) != 1:
        return False
    # Without -all, a folder is one to search for projects.
    return not os.path.isdir(subjects[0]) or any(name in _SWITCHES for name, _, _ in options)


@click.command(help=_USAGE, context_settings={"ignore_unknown_options": True})
@click.argument("words", nargs=-1, type=click.UNPROCESSED, metavar="SCRIPT|FOLDER|PROJECT [-OPTION]...")
def official(words: Sequence[str]) -> int:
    from modbuild import api
    from modbuild.cli.output import print_diagnostics
    from modbuild.engine.api import build

    subject, settings = _parse(words)
    is_folder, quiet = settings.pop("all", False), settings.pop("quiet", False)
    if settings.get("check"):
        # Editors check a script with -noasm, and expect its .pex to stay.
        settings |= {"asm": "discard", "package": False, "zip": False}
    (request,) = api.requests([_locate(subject, is_folder, settings.get("imports", ()))], settings)
    result = build([request._replace(kind="papyrus") if os.path.isdir(request.path) else request])
    print_diagnostics(said for said in result.diagnostics if said.severity == "error" or not quiet)
    # Editors and other tools look for these very lines.
    failed = len({said.path for said in result.diagnostics if said.severity == "error"}) or int(not result.ok)
    succeeded = len({os.path.splitext(path)[0] for path in (*result.built, *result.would_build)}) + result.up_to_date
    if failed or not quiet:
        click.echo("Compilation failed." if failed else "Compilation succeeded.")
        click.echo(f"\nBatch compile of {succeeded + failed} files finished. {succeeded} succeeded, {failed} failed.")
    return 1 if failed else 0


def _parse(words: Sequence[str]) -> tuple[str, dict[str, Any]]:
    from modbuild.cli.options import GameName

    subjects = [word for word in words if not word.startswith("-")]
    settings: dict[str, Any] = {}
    for word in (word for word in words if word.startswith("-")):
        name, equals, value = word[1:].partition("=")
        name, value = name.lower(), value.strip('"')
        if not equals and name in _SWITCHES:
            settings.update(filter(None, [_SWITCHES[name]]))
        elif name == "threadlimit" and value.isdecimal():
            settings["jobs"] = int(value[:4])
        elif name == "game":
            settings["game"] = GameName().convert(value, None, None)
        elif name not in _VALUES or not value:
            raise click.UsageError(
                f"'{word}' is not an option of Bethesda's compiler. Values follow '=', as in -o=DIR."
            )
        elif _VALUES[name] == "imports":
            folders = (absolute(folder.strip('" ')) for folder in value.split(";") if folder.strip('" '))
            settings["imports"] = (*settings.get("imports", ()), *folders)
        else:
            settings[_VALUES[name]] = flags_file(value) if _VALUES[name] == "flags" else absolute(value)
    if len(subjects) != 1:
        raise click.UsageError("Name exactly one script, folder or project. Quote -i=a;b and paths with spaces.")
    return subjects[0], settings


def _locate(subject: str, is_folder: bool, imports: Sequence[str]) -> str:
    """A path, or else a name in the imports."""
    from modbuild.files.disk import Disk

    disk = Disk()
    written = subject if os.path.isabs(subject) else subject.replace(":", "/")
    if not is_folder and not written.lower().endswith((".psc", ".ppj")):
        written += ".psc"
    is_name = not subject.lower().endswith((".psc", ".ppj")) and not is_folder
    folders = (*imports, os.getcwd()) if is_name else (os.getcwd(), *imports)
    for folder in folders:
        path = disk.resolve(folder, written)
        if disk.is_folder(path) if is_folder else disk.is_file(path):
            return path
    message = f"cannot find the {'folder' if is_folder else 'script'} '{subject}': looked in {', '.join(folders)}"
    hint = "Pass -all to compile a folder." if os.path.isdir(subject) else "Give its path, or add its folder to -i=."
    raise BuildError(error(os.path.abspath(written), "missing-script", message, hint=hint))
