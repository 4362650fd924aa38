"""Caprica as a peer. It stops at the first script that it refuses or crashes on, so it is timed on all the others."""

import re
import shutil

from tests.bench.measure import measure, settle


class Caprica:
    def __init__(self, program, folder, imports):
        self.folder = folder.with_name(f"{folder.name} for Caprica")
        shutil.copytree(folder / "Source", self.folder / "Source")
        (self.folder / "Refused").mkdir()
        (self.folder / "Skyrim.flg").write_text("Flag Hidden 0\nFlag Conditional 1\n")
        self.command = [program, "--game", "skyrim", "--flags", "Skyrim.flg", "--output", "Scripts", "--quiet"]
        self.command += ["--parallel-compile", *(word for path in ["Refused", *imports] for word in ("--import", path))]
        while refused := self._blamed() or self._culprit():
            for name in refused:
                (self.folder / "Source" / name).rename(self.folder / "Refused" / name)

    def run(self, *arguments):
        shutil.rmtree(self.folder / "Scripts", ignore_errors=True)
        settle()
        return measure([*self.command, *(arguments or ["Source"])], self.folder, errors=True)

    def written(self):
        return {path.stem.lower() for path in self.folder.rglob("*.pex")}

    def _blamed(self):
        return set(re.findall(r"Source[/\\](\w+\.psc) \(.*?\): (?:Fatal )?Error", self.run().output))

    def _unwritten(self, names):
        written = self.written()
        return [name for name in names if name[:-4].lower() not in written]

    def _culprit(self):
        """After a crash: one of the scripts that got no output, found by halving."""
        suspects = self._unwritten(sorted(path.name for path in self.folder.glob("Source/*.psc")))
        while len(suspects) > 1:
            half = suspects[: len(suspects) // 2]
            (self.folder / "Half").mkdir()
            for name in half:
                (self.folder / "Source" / name).rename(self.folder / "Half" / name)
            self.run("Half", "--import", "Source")
            for name in half:
                (self.folder / "Half" / name).rename(self.folder / "Source" / name)
            (self.folder / "Half").rmdir()
            suspects = self._unwritten(half) or suspects[len(half) :]
        return suspects
