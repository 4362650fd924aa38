"""Finds the entry points of installed plugins.

Importing `importlib.metadata` takes a quarter of a small build that has nothing to do, so ordinary folders on
`sys.path` are read directly. Anything else, such as a zip file or a frozen program, is left to it.
"""

import os
import sys
from importlib import import_module
from importlib.machinery import PathFinder
from typing import NamedTuple

_GROUP = "modbuild"


class EntryPoint(NamedTuple):
    name: str
    value: str
    distribution: str
    version: str

    @property
    def module(self) -> str:
        return self.value.partition("[")[0].partition(":")[0].strip()

    def load(self) -> object:
        found: object = import_module(self.module)
        for attribute in filter(None, self.value.partition("[")[0].partition(":")[2].strip().split(".")):
            found = getattr(found, attribute)
        return found


def entry_points() -> list[EntryPoint]:
    """Those of the group `modbuild`. Of two copies of one distribution, the first on the path counts."""
    finders = [finder for finder in sys.meta_path if finder is not PathFinder and hasattr(finder, "find_distributions")]
    if finders or any(os.path.isfile(place) or place.endswith(".egg") for place in sys.path):
        return from_metadata()
    folders: dict[str, str] = {}
    for place in sys.path:
        try:
            names = os.listdir(place or os.curdir)
        except OSError:
            continue
        for name in names:
            if name.endswith((".dist-info", ".egg-info")):
                key = name.rpartition(".")[0].partition("-")[0].lower().replace(".", "_")
                folders.setdefault(key, os.path.join(place, name))
    return [point for folder in folders.values() for point in _declared(folder)]


def from_metadata() -> list[EntryPoint]:
    from importlib import metadata

    return [
        EntryPoint(point.name, point.value, *((point.dist.name, point.dist.version) if point.dist else ("", "")))
        for point in metadata.entry_points(group=_GROUP)
    ]


def _declared(folder: str) -> list[EntryPoint]:
    section, pairs = "", []
    for line in map(str.strip, _text(folder, "entry_points.txt").splitlines()):
        if line.startswith("["):
            section = line.strip("[]")
        elif section == _GROUP and "=" in line and not line.startswith("#"):
            pairs.append([part.strip() for part in line.split("=", 1)])
    if not pairs:
        return []
    lines = (_text(folder, "METADATA") or _text(folder, "PKG-INFO")).partition("\n\n")[0].splitlines()
    headers = {key.lower(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    return [EntryPoint(name, value, headers.get("name", ""), headers.get("version", "")) for name, value in pairs]


def _text(folder: str, name: str) -> str:
    try:
        with open(os.path.join(folder, name), encoding="utf-8", errors="replace") as file:
            return file.read()
    except OSError:
        return ""
