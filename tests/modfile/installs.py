"""A small game to install mods into."""

import json
from pathlib import Path

from modbuild.interfaces.merge import Patch, Source

SCRIPT = "Scripts/RoomManager.lua"
UNITS = "Game/Units.sjson"
PACKAGE = "Win/Packages/Menu.pkg"
STOCK = {
    SCRIPT: b"-- rooms\nRooms = {}\n",
    UNITS: b'{\n  Units = [\n    { Name = "Moth" Life = 10 }\n    { Name = "Newt" Life = 20 }\n  ]\n  Speed = 1\n}\n',
    PACKAGE: b"\0stock package",
}
IMPORTERS_MARKER = "MODIFIED by Mod Importer @ 2024-05-09 01:08:14.123456"


def files_in(folder, without=(".modbuild",)):
    """Every file's bytes, by its name from `folder`."""
    paths = [path for path in Path(folder).rglob("*") if path.is_file()]
    names = {path.relative_to(folder): path for path in paths}
    return {name.as_posix(): path.read_bytes() for name, path in names.items() if not set(name.parts) & set(without)}


def codes(result):
    return [said.code for said in result.diagnostics]


def source(content, name="base"):
    return Source(name, lambda: content.encode() if isinstance(content, str) else content)


def merged(merge_format, base, *patches):
    """The bytes that a format makes of `base`, without a build."""
    document = merge_format.load(source(base))
    for content in patches:
        document = merge_format.merge(document, Patch("patch", lambda content=content: source(content).data))
    return merge_format.dump(document)


class Game:
    """Names are from `Content`."""

    def __init__(self, workspace, folder="Hades"):
        self.workspace = workspace
        self.content = workspace.root / folder / "Content"
        self.write(STOCK)
        (self.content / "Mods").mkdir()

    def write(self, files):
        self.workspace.write({self.content / name: content for name, content in files.items()})

    def read(self, name):
        return (self.content / name).read_bytes()

    def mod(self, name, modfile, **files):
        """Add a mod. In the name of one of its files, `_` stands for the dot."""
        self.write({f"Mods/{name}/modfile.txt": modfile})
        self.write({f"Mods/{name}/{file.replace('_', '.')}": content for file, content in files.items()})

    def disable(self, name):
        (self.content / "Mods" / name / "modfile.txt").unlink()

    def build(self, **options):
        return self.workspace.build(self.content, **options)

    def install(self, **options):
        """A build that must succeed."""
        result = self.build(**options)
        assert result.ok, result.diagnostics
        return result

    def clean(self, **options):
        return self.workspace.clean(self.content, **options)

    def cli(self, *arguments):
        return self.workspace.cli(*arguments)

    def names(self, paths):
        return {Path(path).relative_to(self.content).as_posix() for path in paths}

    def files(self):
        """The game's own files."""
        return files_in(self.content, without=(".modbuild", "Mods", "Backup"))

    def everything(self):
        return files_in(self.workspace.root)

    def saved(self):
        """The contents of the files that were saved aside."""
        return set(files_in(self.content / "Backup/modbuild-saved").values())

    def imports(self, name=SCRIPT):
        lines = self.read(name).decode("utf-8-sig").splitlines()
        return [line.removeprefix('Import "../Mods/')[:-1] for line in lines if line.startswith("Import ")]

    def record(self):
        return json.loads(self.read("Backup/modbuild-record.json"))
