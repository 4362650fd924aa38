"""Damaged copies of the samples. Any outcome but a result or a diagnostic is a fault."""

import contextlib
import os
import random
import re

import pytest

from modbuild.diagnostics import BuildError
from modbuild.files.disk import Disk
from modbuild.papyrus.changes import describe_change
from modbuild.papyrus.compiler.dialects import DIALECTS
from modbuild.papyrus.compiler.driver import Target, compile_script
from modbuild.papyrus.compiler.interface import summarise
from modbuild.papyrus.flags import parse_flags, standard_flags
from modbuild.papyrus.job import FolderImports
from modbuild.papyrus.library import Library
from modbuild.papyrus.pex.listing import disassemble
from modbuild.papyrus.pex.reader import read_pex

CASES = int(os.environ.get("MODBUILD_FUZZ") or 400)
SAMPLES = {"sse": "skyrim", "fo4": "fallout4", "starfield": "starfield"}
WORDS = [word.encode() for word in DIALECTS["starfield"].keywords]
WORDS += b'( ) [ ] [] . , = += == && - ! " { } ;/ /; \\ : 0x 1.5 -1 "" self parent get set A:B \xff \0'.split()
WORDS += [b"\n", b"\r"]
FLAGS = b"// flags\nFlag Hidden 0 { Script Property }\n/* more */ Flag Odd 31\nFlag Both Hidden & Odd\n"


def damaged(rng, data):
    """With a few tokens, lines or bytes dropped, repeated, swapped or replaced."""
    for _ in range(rng.choice([1, 1, 2, 4])):
        pattern = rng.choice([rb"\w+|\s+|.", rb"\w+|\s+|.", rb"[^\n]*\n?", rb"(?s)."])
        parts = re.findall(pattern, data) or [b""]
        at, other = rng.randrange(len(parts)), rng.choice(parts)
        word = b" " + rng.choice(WORDS) + b" "
        parts[at] = rng.choice([b"", other, other, other + parts[at], word, parts[at] + word, rng.randbytes(1)])
        data = b"".join(parts[: at + 1] if rng.random() < 0.03 else parts)
    return data


@pytest.fixture(params=SAMPLES)
def sample(request, samples):
    """The game, each script's name and text, and a function that compiles one."""
    game, root = request.param, samples / SAMPLES[request.param]
    folders = (root / "Source", root / "Base")
    library = Library(tuple(map(str, folders)), game, Disk())
    scripts = [
        (":".join(path.relative_to(folder).with_suffix("").parts), path.read_bytes())
        for folder in (folders[0], *folders)
        for path in sorted(folder.rglob("*.psc"))
    ]

    def compile(name, data, modes=False):
        target = Target(game, standard_flags(game), modes, modes, modes)
        return compile_script(data, "fuzz.psc", name, target, FolderImports(library))

    return game, scripts, compile


def test_scripts(sample):
    game, scripts, compile = sample
    for seed in range(CASES):
        rng = random.Random(f"{game} {seed}")
        name, original = rng.choice(scripts)
        data = damaged(rng, original)
        with contextlib.suppress(BuildError):
            result = compile(name, data, seed % 2 == 0)
            assert (result.pex is None) == any(found.severity == "error" for found in result.diagnostics), data
            assert all(found.line >= 1 and found.column >= 1 for found in result.diagnostics), data
            interface = summarise(data, game)
            if result.pex is not None:
                assert interface, data
            if interface:
                assert summarise(interface.encode("latin-1"), game) == interface, data
                assert describe_change(name.lower(), summarise(original, game), interface, game), data
        if result.pex is not None:
            read_pex(result.pex, "fuzz.pex")


def test_compiled_scripts(sample):
    game, scripts, compile = sample
    files = [compile(name, data).pex for name, data in scripts]
    for seed in range(CASES // 4):
        rng = random.Random(f"{game} {seed}")
        data = bytearray(rng.choice(files))
        for _ in range(rng.choice([1, 2, 8])):
            at = rng.randrange(len(data))
            data[at : at + rng.choice([1, 1, 1, 2])] = rng.choice([b"\0", b"\1", b"\xff", rng.randbytes(1)])
        try:
            assert disassemble(bytes(data), "fuzz.pex").startswith(b".info")
        except BuildError as refusal:
            assert refusal.diagnostics[0].code == "bad-pex"


def test_flags_files():
    for seed in range(CASES):
        try:
            flags = parse_flags(damaged(random.Random(seed), FLAGS), "fuzz.flg")
        except BuildError as refusal:
            assert refusal.diagnostics[0].line >= 1
        else:
            assert all(0 <= bit < 32 for _, bit in flags.bits)
