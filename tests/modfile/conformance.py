"""Checks on real games, which are not in the repository.

python -m tests.modfile.conformance same OURS THEIRS    compare two Content folders, modded by the two tools
python -m tests.modfile.conformance empty FOLDER...     merge an empty patch into a copy of each SJSON file
"""

import re
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

import modbuild
from modbuild.modfile.merges.sjson import Document
from tests.modfile.installs import files_in, source

MARKER = re.compile(rb"(\r?\n(-- |/\* |<!-- ))?MODIFIED by Mod Importer @ [^\n]*\Z")


def typed(value):
    """In which `true` is not 1."""
    if isinstance(value, dict):
        return {key: typed(item) for key, item in value.items()}
    return [typed(item) for item in value] if isinstance(value, list) else (isinstance(value, bool), value)


def tree(element):
    return element.tag, element.attrib, (element.text or "").strip(), [tree(child) for child in element]


def meaning(name, data):
    data = MARKER.sub(b"", data)
    if name.endswith((".lua", ".txt")):
        return [line for line in data.splitlines() if line.strip()]
    if name.endswith(".sjson"):
        return typed(Document(source(data)).file.root.plain())
    return tree(ElementTree.fromstring(data)) if name.endswith(".xml") else data


def same(ours, theirs):
    private = (".modbuild", "Backup", "Mods", "modimporter.log.txt")
    made, wanted = files_in(ours, private), files_in(theirs, private)
    wrong = made.keys() ^ wanted.keys()
    for name in made.keys() & wanted.keys():
        if made[name] != wanted[name] and meaning(name, made[name]) != meaning(name, wanted[name]):
            wrong.add(name)
    return len(made.keys() | wanted.keys()), wrong


def empty(*folders):
    paths = [path for folder in folders for path in Path(folder).rglob("*.sjson")]
    with tempfile.TemporaryDirectory() as scratch:
        mod = Path(scratch, "Mods/Empty")
        mod.mkdir(parents=True)
        (mod / "patch").write_text("{}")
        (mod / "modfile.txt").write_text("".join(f"To {number}; SJSON patch\n" for number in range(len(paths))))
        copies = {path: Path(scratch, str(number)) for number, path in enumerate(paths)}
        for path, copy in copies.items():
            copy.write_bytes(path.read_bytes())
        built = set(map(Path, modbuild.build(scratch).built))
        wrong = [path for path, copy in copies.items() if copy not in built or copy.read_bytes() != path.read_bytes()]
    return len(paths), wrong


if __name__ == "__main__":
    count, wrong = {"same": same, "empty": empty}[sys.argv[1]](*sys.argv[2:])
    print(*sorted(wrong), f"{count - len(wrong)} of {count} files agree", sep="\n")
    sys.exit(bool(wrong))
