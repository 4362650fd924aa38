"""The files that `init` writes, each by its path below the folder."""

import json
import os
import re
from collections.abc import Iterator
from xml.sax.saxutils import escape

from modbuild.diagnostics import BuildError
from modbuild.files.disk import Disk
from modbuild.files.text import decode
from modbuild.loadorder.settings import read_settings
from modbuild.model import Options
from modbuild.modfile.games import DEFAULT_TARGETS
from modbuild.modfile.layout import CONTENT, MODFILE, MODS

_PAPYRUS_GAMES = ("skyrim", "sse", "fo4", "starfield")
_SEARCH_DEPTH = 8

DODO = '''\
"""`doit` builds the mods in this folder, `doit watch` rebuilds on every save, and `doit clean` undoes it."""

import modbuild

DOIT_CONFIG = modbuild.doit_config()
mods = modbuild.doit_tasks()
'''
_PPJ = """\
<?xml version="1.0" encoding="utf-8"?>
<PapyrusProject xmlns="PapyrusProject.xsd" Game="{game}" Output="Scripts">
    <Imports>
        <!-- The sources of other mods that yours uses go here, one Import each. -->
{imports}    </Imports>
    <Folders>
{folders}    </Folders>
</PapyrusProject>
"""
_SCRIPT = """\
ScriptName Greeter
{A first script. It uses nothing of the game's, so it builds anywhere.}

String Function Greet(String name = "stranger") Global
    Return "Hello, " + name
EndFunction
"""
_MASTERLIST = "// Plugins load in the order in which they are listed here, one to a line.\n"
_LOAD_ORDER = """\
[[project]]
type = "loadorder"
game = "{game}"
# This writes the log and leaves the game alone. Remove it when the log shows the order that you want.
trial-run = true
"""


def starter_project(folder: str, game: str | None, disk: Disk) -> dict[str, str]:
    """A project for a folder that has none, chosen by `game` or else by what lies there."""
    listing = disk.listing(folder)
    masterlist, content = listing.find("masterlist.txt"), listing.find(CONTENT)
    is_content = os.path.basename(folder).lower() == CONTENT.lower()
    if game in DEFAULT_TARGETS or (game is None and (content or is_content) and not any(_scripts(folder, disk))):
        mod = f"{'' if is_content else f'{content or CONTENT}/'}{MODS}/MyMod"
        return {f"{mod}/{MODFILE}": 'Import "MyMod.lua"\n', f"{mod}/MyMod.lua": "-- This runs when the game starts.\n"}
    try:
        lists = read_settings(folder, Options(game=game), disk)
    except BuildError:
        lists = None
    is_here = lists is not None and (folder == lists.game_dir or lists.masterlist.startswith(folder + os.sep))
    has_list = bool(masterlist) or (lists is not None and disk.is_file(lists.masterlist))
    game = lists.layout.game if lists and is_here and (has_list or lists.layout.game != "skyrim") else game
    if game not in (None, *_PAPYRUS_GAMES) or (game in (None, "skyrim") and (masterlist or (is_here and has_list))):
        config = {"modbuild.toml": _LOAD_ORDER.format(game=game or "skyrim")}
        return config | ({} if has_list else {"masterlist.txt": _MASTERLIST})
    return _papyrus(folder, game, disk)


def vscode_tasks() -> str:
    matcher = {
        "owner": "modbuild",
        "source": "modbuild",
        "fileLocation": "absolute",
        "pattern": {
            "regexp": r"^(.+?)\((\d+),(\d+)\): (error|warning): (.*?)(?: \[([\w-]+)\])?$",
            **{key: at for at, key in enumerate(("file", "line", "column", "severity", "message", "code"), 1)},
        },
    }
    background = {"activeOnStart": True, "beginsPattern": "^Building[.:]", "endsPattern": "^Watching for changes"}

    def task(command: str, **rest: object) -> dict[str, object]:
        return {"label": f"modbuild: {command}", "type": "process", "command": "modbuild", "args": [command], **rest}

    tasks = [
        task("build", group={"kind": "build", "isDefault": True}, problemMatcher=matcher),
        task("watch", group="build", isBackground=True, problemMatcher=matcher | {"background": background}),
    ]
    return json.dumps({"version": "2.0.0", "tasks": tasks}, indent=2) + "\n"


def _papyrus(folder: str, game: str | None, disk: Disk) -> dict[str, str]:
    depths = {path: _namespace_depth(path, disk) for path in _scripts(folder, disk)}
    roots = {os.path.normpath(os.path.join(path, *[os.pardir] * (depth + 1))) for path, depth in depths.items()}
    written = [escape(os.path.relpath(root, folder).replace(os.sep, "/")) for root in sorted(roots)] or ["Source"]
    game = game or ("fo4" if any(depths.values()) else "sse")
    # Without namespaces each folder of scripts is a root of its own, and must not take in those below it.
    flat = "" if game in ("fo4", "starfield") else ' NoRecurse="true"'
    project = _PPJ.format(
        game=game,
        imports="".join(f"        <Import>{root}</Import>\n" for root in written),
        folders="".join(f"        <Folder{flat}>{root}</Folder>\n" for root in written),
    )
    name = os.path.basename(folder).lstrip(".") or "Mod"
    return {f"{name}.ppj": project} | ({} if depths else {"Source/Greeter.psc": _SCRIPT})


def _scripts(folder: str, disk: Disk, depth: int = 0) -> Iterator[str]:
    listing = disk.listing(folder)
    yield from (os.path.join(folder, name) for name in listing.files if name.lower().endswith(".psc"))
    for name in listing.folders if depth < _SEARCH_DEPTH else ():
        if not name.startswith("."):
            yield from _scripts(os.path.join(folder, name), disk, depth + 1)


def _namespace_depth(path: str, disk: Disk) -> int:
    header = re.search(r"^\s*ScriptName\s+([\w:]+)", decode(disk.read(path), path).text, re.IGNORECASE | re.MULTILINE)
    return header[1].count(":") if header else 0
