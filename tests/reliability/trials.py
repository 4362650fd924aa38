"""A command that is to be cut short, and what must hold of the files afterwards."""

import contextlib
import io
import os
import shutil

from modbuild.cli.main import program, run
from tests.kinds import KINDS, LoadOrder
from tests.loadorder.installations import Game

ORDER = "the order of the plugins' times"
# What modbuild keeps for itself. The log is left out since it tells what moved, which depends on the run before.
_NOT_THE_USERS = {".modbuild", "Backup", "modbuild-saved-orders.json", "BOSSlog.html"}


class Timestamps(LoadOrder):
    """Oblivion keeps its order in the plugins' times, so no one write can change it."""

    def create(self):
        Game(self.root).add("C.esp", "Mine.esp", "A.esp", "Also mine.esp").add("B.esp", ghost=True)
        self.write("masterlist.txt", "Oblivion.esm\nA.esp\nB.esp\nC.esp\n")
        self.write("userlist.txt", "")
        config = '[[project]]\npath = "masterlist.txt"\ngame = "oblivion"\ngame-dir = "Game"\napp-data = "Local"\n'
        self.write("modbuild.toml", config + 'userlist = "userlist.txt"\nlog = "BOSSlog.html"\n')
        return self


ALL_KINDS = KINDS | {"timestamps": Timestamps}
COMMANDS = {"first build": ["build"], "rebuild": ["build"], "clean": ["clean"], "sort": ["sort", "-s"]}
CASES = [
    (kind, command)
    for kind in ALL_KINDS
    for command in COMMANDS
    if command != "sort" or issubclass(ALL_KINDS[kind], LoadOrder)
]


def modbuild(*arguments):
    """The program, run in this process. Gives its exit status and all that it printed."""
    said = io.StringIO()
    with contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
        status = run(program, list(arguments), "modbuild")
    assert "modbuild failed" not in said.getvalue(), said.getvalue()
    return status, said.getvalue()


def succeed(*arguments):
    status, said = modbuild(*arguments)
    assert status == 0, said
    return said


class Trial:
    """Make it with `root` as the current folder. `old`, `new` and `original` are the files before the command, after
    it, and after a clean."""

    def __init__(self, kind, command, root, spare, enlarge=lambda kind: None):
        self.kind = ALL_KINDS[kind](root).create()
        self.root, self.spare, self.arguments = root, spare, COMMANDS[command]
        enlarge(self.kind)
        untouched = self.files()
        if command in ("rebuild", "clean"):
            succeed("build")
        if command == "rebuild":
            self._edit()
        self.old = self.files()
        self._copy(root, spare / "start")
        succeed(*self.arguments)
        self.new = self.files()
        succeed("clean")
        self.original = self.files()
        assert self.old != self.new
        assert command == "rebuild" or self.original == untouched

    def files(self):
        found = {}
        for folder, folders, names in os.walk(self.root):
            folders[:] = set(folders) - _NOT_THE_USERS
            for path in (self.root / folder / name for name in set(names) - _NOT_THE_USERS):
                if path.suffix != ".modbuild-tmp":
                    found[path.relative_to(self.root).as_posix()] = path.read_bytes()
        if isinstance(self.kind, Timestamps):
            found[ORDER] = [path.name for path in sorted(self.root.glob("Game/Data/*"), key=os.path.getmtime)]
        return found

    def reset(self):
        self._copy(self.spare / "start", self.root)

    def check(self, status, may_lack=lambda name: False):
        """After the command was cut short. `status` is its exit status, or None if it was killed."""
        now = self.files()
        for name in (now.keys() | self.old.keys() | self.new.keys()) - {ORDER}:
            allowed = [self.old.get(name), self.new.get(name), *[None] * may_lack(name)]
            assert now.get(name) in allowed, f"{name} is neither old nor new"
        for log in self.root.glob("*.html"):
            assert log.read_bytes().rstrip().endswith(b"</html>")
        assert status != 0 or now == self.new, "it claimed success"
        self._copy(self.root, self.spare / "cut short")
        said = succeed(*self.arguments)
        assert self.files() == self.new, "the next run does not end as an unbroken one"
        assert not list(self.root.rglob("*.modbuild-tmp")), "temporary files are left"
        succeed("clean")
        assert self.files() == self.original, "a clean after the next run does not restore everything"
        self._copy(self.spare / "cut short", self.root)
        succeed("clean")
        assert self.files() == self.original, "a clean straight away does not restore everything"
        return said

    def _edit(self):
        kind = self.kind
        if isinstance(kind, LoadOrder):
            moved = "C.esp\nBEFORE: A.esp" if isinstance(kind, Timestamps) else "Sea Fog.esp\nBEFORE: Lighthouse.esp"
            kind.write("userlist.txt", f"OVERRIDE: {moved}\n")
            return
        kind.save("second")
        kind.add("added")
        if (self.root / "Source").exists():
            (self.root / "Source/InnQuest.psc").unlink()
        else:
            text = (self.root / kind.project_file).read_text()
            kind.write(kind.project_file, text[: text.index("To Art/sign.bin")] + "To Art/more.bin\nReplace sign.bin\n")

    @staticmethod
    def _copy(source, target):
        for path in list(target.iterdir()) if target.exists() else ():
            shutil.rmtree(path) if path.is_dir() else path.unlink()
        shutil.copytree(source, target, dirs_exist_ok=True)
