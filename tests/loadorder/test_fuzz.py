"""Damaged copies of the sample's files give a result or a diagnostic. MODBUILD_FUZZ=N runs N cases of each test."""

import contextlib
import io
import os
import random
import re

import pytest

from modbuild.diagnostics import BuildError
from modbuild.files.disk import Disk
from modbuild.loadorder import patterns
from modbuild.loadorder.checking import check_list
from modbuild.loadorder.headers import read_header
from modbuild.loadorder.history import parse_history
from modbuild.loadorder.job import do_sort
from modbuild.loadorder.log import render_log
from modbuild.loadorder.settings import read_settings
from modbuild.loadorder.versions import compare, executable_version, version_in
from modbuild.model import Options
from tests.loadorder.installations import MASTERS, plugin_bytes, program_bytes

CASES = int(os.environ.get("MODBUILD_FUZZ") or 150)
WORDS = [
    *(b"IF ", b"IFNOT ", b"ELSE ", b" && ", b" || ", b"GLOBAL ", b"SET: ", b"REGEX: ", b"MOD: ", b"SAY:", b"DISABLE "),
    *(b"\nBEGINGROUP: Towns\n", b"\nENDGROUP: Boats\n", b"\nENDGROUP\n", b"\\BeginGroup\\:", b"\\EndGroup\\\\"),
    *(b"/*", b"*/", b"//", b"../", b".esp", b".ghost", b"{9}", b"[[:alpha:]]", b"(?", b'"http:', b"XXXX\4\0"),
    *(b"\xff\xff\xff\xff", b"\xef\xbb\xbf", b"\xff\xfe", b"\xed\xa0\x80", *(each.encode() for each in "İß²\u2028\xa0")),
    *(bytes([byte]) for byte in b'"()[]\\/:,*<=>\r\n\t\0\x1c\x81 '),
]
RULES = b"""
OVERRIDE: Boats
AFTER: Weather
OVERRIDE: Harbour.esm
BOTTOM: ESMs
ADD: Wet Boots.esp
TOP: Boats
REPLACE: ? Squelch.
OVERRIDE: Towns
BEFORE: Boats
"""


def damaged(data, chance):
    for _ in range(chance.randint(1, 5)):
        at, kind = chance.randint(0, len(data)), chance.randrange(6)
        if kind == 0:
            data = data[:at] + data[at + chance.choice([1, 3, 20, len(data) // 2]) :]
        elif kind == 1:
            data = data[:at] + chance.randbytes(1) + data[at + 1 :]
        elif kind == 2:
            data = data[:at] + chance.choice(WORDS) + data[at:]
        else:
            lines = data.split(b"\n")
            line = lines.pop(chance.randrange(len(lines))) if kind == 3 else chance.choice(lines)
            lines.insert(chance.randint(0, len(lines)), chance.choice(WORDS) * (kind == 5) + line)
            data = b"\n".join(lines)
    return data


@contextlib.contextmanager
def case(data):
    try:
        yield
    except BuildError as refusal:
        assert refusal.diagnostics and all(each.line >= 1 and each.message for each in refusal.diagnostics)
    except Exception as fault:
        fault.add_note(f"The input was {data!r}")
        raise


@pytest.mark.parametrize("name", ["masterlist.txt", "userlist.txt", "plugins.txt", "loadorder.txt"])
def test_a_sort_keeps_every_plugin_whatever_a_list_holds(samples, name):
    folder, disk, chance = str(samples / "loadorder"), Disk(), random.Random(name)
    given = {"app_data": "AppData"}
    options = Options(game="skyrim", game_dir=os.path.join(folder, "Game"), settings=given, base=folder)
    settings = read_settings(folder, options, disk)

    def whole(path):
        return disk.read(path) + RULES * path.endswith("userlist.txt")

    plugins = sorted(row.name for row in do_sort(settings, disk, whole).report.rows)
    original = whole(os.path.join(folder if name.endswith("list.txt") else settings.app_data, name))
    sorts = 0
    for number in range(CASES):
        data = damaged(original, chance)
        with case(data):
            if name.endswith("list.txt"):
                check_list(data, name, None)
            job = do_sort(settings, disk, lambda path, data=data: data if path.endswith(name) else whole(path))
            rows = job.report.rows
            assert sorted(row.name for row in rows) == plugins and rows[0].name == "Skyrim.esm"
            assert rows == sorted(rows, key=lambda row: not row.is_master)
            assert render_log(job.report, "html" if number % 50 == 0 else chance.choice(["text", "json"])).decode()
            sorts += 1
    assert sorts > CASES // 20


def test_plugin_headers_and_their_versions():
    chance = random.Random(1)
    originals = [plugin_bytes(name, True, "Version: 1.2b\r\nMark IV", ["Root.esm"]) for name in MASTERS]
    for _ in range(CASES):
        data = damaged(chance.choice(originals), chance)
        with case(data):
            version = version_in(read_header(io.BytesIO(data)).description)
            assert compare(version, version) == "="
            assert {compare(version, "1.2"), compare("1.2", version)} in ({"="}, {"<", ">"})


def test_programs():
    chance = random.Random(2)
    for _ in range(CASES):
        data = bytearray(program_bytes("1.2.3.4"))
        for _ in range(chance.randint(1, 12)):
            data[chance.randrange(0x2C0)] = chance.randrange(256)
        with case(data):
            assert re.fullmatch(r"(\d+\.\d+\.\d+\.\d+)?", executable_version(io.BytesIO(data)))


def test_saved_orders(request):
    chance, original = random.Random(3), (request.path.parent / "saved-orders-1.json").read_bytes()
    for _ in range(CASES):
        data = damaged(original, chance)
        with case(data):
            assert all(isinstance(name, str) for name in parse_history(data, "saved.json").written)


def test_the_text_by_which_a_pattern_is_ruled_out_is_in_all_that_it_matches():
    chance = random.Random(4)
    pieces = [*"abAB.?*+|()^$[] -", "ab", "(?:", "(?!", "(?=", "\\.", "\\w", "\\x61", "{0}", "{1,2}", "{,2}", "[^a]"]
    names = ["".join(chance.choices("ab. -", [5, 5, 1, 1, 1], k=chance.randint(1, 4))) for _ in range(100)]
    for _ in range(CASES):
        pattern = "".join(chance.choices(pieces, k=chance.randint(1, 7)))
        with case(pattern), contextlib.suppress(patterns.PatternError):
            text = patterns.required_text(pattern)
            assert all(text in name for name in patterns.Matcher().matching(pattern, names))
