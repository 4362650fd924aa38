"""Damaged projects, lock files and settings give a result or a diagnostic. MODBUILD_FUZZ sets the number of cases.

Projects are only loaded, so no command is run, nothing is fetched and nothing is written.
"""

import os
import random
import re
from pathlib import Path

from modbuild import BuildError, Disk, Options
from modbuild.games.settings import parse_settings
from modbuild.papyrus.project.loader import load_project
from modbuild.papyrus.project.lockfile import parse_lock
from modbuild.registry import Registry

CASES = int(os.environ.get("MODBUILD_FUZZ", 600))
TEXTS = r". \ / : * ** ? | - [ ] @ @@ @{ @ModName %A% $ ~ C: C:\ \\ .psc .ppj &#10; &#0; é file:// Source fo4 true"
MARKUP = '< > " & <!-- --> <![CDATA[ <? \r \0 \ufeff = [ { \' xmlns:a="b" <Scripts><Script>a</Script></Scripts>'
EXTRA = """<Scripts><Script>FerryQuest</Script></Scripts>
<PreBuildEvent UseInBuild="true"><Command>echo @ModName</Command></PreBuildEvent>
<ZipFile RootDir="." Output="x"><Match In="." Exclude="a">*.pex|-b</Match></ZipFile></PapyrusProject>"""


def damaged(text, chance):
    for _ in range(chance.randint(1, 3)):
        values = list(re.finditer(r'(?<==")[^"]*|(?<=>)[^<\n]+(?=</)', text))
        if values and chance.random() < 0.8:
            start, end = chance.choice(values).span()
            start, end = chance.choice([(start, end), (start, start), (end, end)])
            new = "".join(chance.choices([*TEXTS.split(), " "], k=chance.randint(0, 3)))
        else:
            start = chance.randrange(len(text) + 1)
            end, new = start + chance.choice([0, 1, 20]), chance.choice(["", *MARKUP.split(" ")])
        text = text[:start] + new + text[end:]
    return text


def test_damaged_projects(mod, samples, monkeypatch):
    def fenced(folder, scandir=os.scandir):
        """Whatever path the damage makes, folders outside this test's own are not there."""
        return scandir(folder if str(folder).startswith(str(mod.root)) else mod.root / "nowhere")

    monkeypatch.chdir(mod.root)
    mod.scripts("Base", "Quest")
    mod.scripts("Source", "FerryQuest", "Harbour:Boat")
    seeds = [path.read_text() for path in sorted(samples.glob("*/*.ppj"))]
    seeds += [(samples / "packaging/Ferry.ppj").read_text().replace("</PapyrusProject>", EXTRA)] * 4
    chance, registry, outcomes = random.Random(7), Registry(), set()
    registry.stamp(registry.compilers["builtin"])  # this lists modbuild's own folders, once
    monkeypatch.setattr(os, "scandir", fenced)
    for _ in range(CASES):
        data = damaged(chance.choice(seeds), chance).encode(chance.choice(["utf-8"] * 8 + ["utf-16"]))
        mod.write({"Mod.ppj": data})
        try:
            said = load_project(str(mod.root / "Mod.ppj"), Options(offline=True), Disk(), registry).diagnostics
        except BuildError as fault:
            said = fault.diagnostics
        assert all(found.line >= 1 and found.column >= 1 and found.hint for found in said), data
        outcomes |= {found.code for found in said} or {"read"}
    assert {"read", "bad-xml", "missing-import", "bad-value"} <= outcomes


def test_damaged_lock_files_and_settings():
    here = Path(__file__).parent
    readers = {parse_lock: here / "lock-1.json", parse_settings: here.parent.parent / "games/settings-1.toml"}
    chance = random.Random(7)
    for read, path in readers.items():
        seed, outcomes = path.read_text(), set()
        for _ in range(CASES):
            try:
                read(damaged(seed, chance).encode(), str(path))
                outcomes.add("read")
            except BuildError:
                outcomes.add("refused")
        assert outcomes == {"read", "refused"}
