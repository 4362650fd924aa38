"""Damaged archives give their files or a diagnostic. MODBUILD_FUZZ sets the number of cases."""

import os
import random

import pytest

from modbuild import BuildError
from tests.archives.samples import FILES, WRITERS, pack, unpack

CASES = int(os.environ.get("MODBUILD_FUZZ", 2000))


@pytest.mark.parametrize("game", WRITERS)
def test_damaged_archives(tmp_path, game):
    seeds = [pack(tmp_path, files, game) for files in (FILES, FILES | {"a.wav": b"RIFF"})]
    chance, outcomes = random.Random(game), set()
    for _ in range(CASES // len(WRITERS)):
        data = bytearray(chance.choice(seeds))
        for _ in range(chance.randint(1, 4)):
            at = chance.randrange(chance.choice([40, 250, len(data)]))
            new = chance.choice([chance.randbytes(1), b"\0", b"\3", b"\xff" * 4, bytes(4), b"\xff\xff\xff\x7f"])
            data[at : at + chance.choice([len(new)] * 8 + [0, 9])] = new
        try:
            unpack(bytes(data))
            outcomes.add("read")
        except BuildError as fault:
            outcomes.add(fault.diagnostics[0].code)
    assert outcomes == {"read", "bad-archive", "unsupported-archive"}
