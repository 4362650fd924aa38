"""Small game installations for the tests, written from the formats' descriptions and sharing no code with modbuild."""

import json
import os
import struct

from modbuild.engine.api import build, clean
from modbuild.engine.discovery import Request
from modbuild.model import Options

MASTERS = {
    "morrowind": "Morrowind.esm",
    "oblivion": "Oblivion.esm",
    "nehrim": "Nehrim.esm",
    "skyrim": "Skyrim.esm",
    "fallout3": "Fallout3.esm",
    "falloutnv": "FalloutNV.esm",
}
APP_FOLDERS = {
    "oblivion": "Oblivion",
    "nehrim": "Oblivion",
    "skyrim": "Skyrim",
    "fallout3": "Fallout3",
    "falloutnv": "FalloutNV",
}
HISTORY = "modbuild-saved-orders.json"


def plugin_bytes(game, master=False, description="", masters=()):
    size = "<I" if game == "morrowind" else "<H"
    text = description.encode("cp1252") + b"\0"
    if game == "morrowind":
        fields = [(b"HEDR", struct.pack("<fI", 1.3, master) + bytes(32) + text.ljust(256, b"\0") + bytes(4))]
    else:
        fields = [(b"HEDR", struct.pack("<f8x", 0.94)), (b"CNAM", b"modbuild\0"), (b"SNAM", text)]
    for name in masters:
        fields += [(b"MAST", (name if isinstance(name, bytes) else name.encode("cp1252")) + b"\0"), (b"DATA", bytes(8))]
    body = b"".join(tag + struct.pack(size, len(content)) + content for tag, content in fields)
    if game == "morrowind":
        return b"TES3" + struct.pack("<I8x", len(body)) + body
    return b"TES4" + struct.pack("<II", len(body), master) + bytes(8 if game in ("oblivion", "nehrim") else 12) + body


def program_bytes(version):
    """A PE32 image whose one section holds a version resource."""
    a, b, c, d = map(int, version.split("."))
    info = struct.pack("<HHH", 92, 52, 0) + "VS_VERSION_INFO\0\0".encode("utf-16-le")
    info += struct.pack("<IIII", 0xFEEF04BD, 0x10000, a << 16 | b, c << 16 | d).ljust(52, b"\0")
    image = bytearray(0x400)
    struct.pack_into("<2s", image, 0, b"MZ")
    struct.pack_into("<I4sHH", image, 0x3C, 0x40, b"PE", 0x14C, 1)
    struct.pack_into("<HHH", image, 0x54, 0xE0, 0x2102, 0x10B)
    struct.pack_into("<III", image, 0x74, 0x10000000, 0x1000, 0x200)
    struct.pack_into("<II", image, 0x90, 0x2000, 0x200)
    struct.pack_into("<I", image, 0xB4, 16)
    struct.pack_into("<II", image, 0xC8, 0x1000, 0x200)
    struct.pack_into("<8sIIII", image, 0x138, b".rsrc", 0x200, 0x1000, 0x200, 0x200)
    for level, (name, target) in enumerate([(16, 0x80000018), (1, 0x80000030), (1033, 0x48)]):
        struct.pack_into("<HII", image, 0x200 + 0x18 * level + 14, 1, name, target)
    struct.pack_into("<II8x92s", image, 0x248, 0x1058, len(info), info)
    return bytes(image)


class Game:
    """`root` holds the game in Game/, %LOCALAPPDATA% in Local/, and the lists and the log."""

    def __init__(self, root, name="oblivion"):
        self.root, self.name, self.master = root, name, MASTERS[name]
        self.folder, self.local = root / "Game", root / "Local"
        self.data = self.folder / ("Data Files" if name == "morrowind" else "Data")
        self.app = self.local / APP_FOLDERS.get(name, "")
        self.active_file = self.folder / "Morrowind.ini" if name == "morrowind" else self.app / "plugins.txt"
        self.history = (self.app if name == "skyrim" else self.folder) / HISTORY
        self.masterlist, self.userlist, self.log_file = (
            root / "masterlist.txt",
            root / "userlist.txt",
            root / "log.json",
        )
        self.data.mkdir(parents=True)
        self.app.mkdir(parents=True)
        self.active_file.write_bytes(b"[Game Files]\r\n" if name == "morrowind" else b"")
        self._count = 0
        self.add(self.master)

    def add(self, *names, active=True, ghost=False, master=None, content=None, **header):
        """Install plugins after those that are there."""
        for name in names:
            is_master = name.lower().endswith(".esm") if master is None else master
            path = self.data / (name + ".ghost" * ghost)
            path.write_bytes(plugin_bytes(self.name, is_master, **header) if content is None else content)
            self._count += 1
            time = 1_100_000_000 + self._count * 1000
            os.utime(path, (time, time))
            if active and name != "Skyrim.esm":
                with self.active_file.open("ab") as file:
                    file.write(f"{f'GameFile{self._count}=' * (self.name == 'morrowind')}{name}\r\n".encode("cp1252"))
            if self.name == "skyrim":
                with (self.app / "loadorder.txt").open("ab") as file:
                    file.write(f"{name}\r\n".encode())
        return self

    def put(self, relative, data=b""):
        path = self.folder / relative
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        return path

    def request(self, options=None, **settings):
        lists = {"masterlist": self.masterlist} | ({"userlist": self.userlist} if self.userlist.exists() else {})
        given = {"app_data": self.local, "log": self.log_file, **lists, **settings}
        given = {key: value if value is True else str(value) for key, value in given.items() if value is not None}
        options = Options(game=self.name, game_dir=str(self.folder), settings=given, **options or {})
        return Request(str(self.folder), options, "loadorder")

    def run(self, masterlist=None, userlist=None, options=None, **settings):
        """Sort, after saving any list that is given. The masterlist gets the game's master as its first line."""
        if masterlist is not None:
            self.masterlist.write_bytes(f"{self.master}\n{masterlist}".encode())
        if userlist is not None:
            self.userlist.write_bytes(userlist.encode())
        self.result = build([self.request(options, **settings)])
        return self.result

    def sort(self, *lists, **settings):
        """As `run`, which must succeed. Gives the order on disk, without the game's master."""
        result = self.run(*lists, **settings)
        assert result.ok, result.diagnostics
        return self.order()

    def clean(self):
        return clean([self.request()])

    def order(self):
        if self.name == "skyrim":
            names = (self.app / "loadorder.txt").read_bytes().decode().splitlines()
        else:
            files = [path for path in self.data.iterdir() if path.name.lower().removesuffix(".ghost")[-4:-1] == ".es"]
            names = [
                path.name.removesuffix(".ghost") for path in sorted(files, key=lambda path: path.stat().st_mtime_ns)
            ]
        assert names[0] == self.master
        return names[1:]

    @property
    def log(self):
        return json.loads(self.log_file.read_bytes())

    def messages(self, plugin):
        return [f"{each['type']}: {each['text']}" for each in self.log["plugins"].get(plugin, [])]

    def faults(self):
        return [(each.code, each.line) for each in self.result.diagnostics if each.severity != "note"]

    def files(self):
        """Every file of the game and of %LOCALAPPDATA%: its bytes, and for a plugin its time."""
        paths = [path for folder in (self.folder, self.local) for path in folder.rglob("*") if path.is_file()]
        return {
            path.relative_to(self.root).as_posix(): (
                path.read_bytes(),
                path.parent == self.data and path.stat().st_mtime_ns,
            )
            for path in paths
            if ".modbuild" not in path.parts
        }
