from pathlib import Path

import pytest

from modbuild import BuildError
from modbuild.games.settings import parse_settings

EXAMPLE = Path(__file__).with_name("settings-1.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", " \t\n"])
def test_the_first_format_is_read_however_it_was_saved(encoding, line_end):
    text = "# Café\n" + EXAMPLE.read_text().rstrip()
    settings = parse_settings(text.replace("\n", line_end).encode(encoding), str(EXAMPLE))
    assert settings.games == {"sse": str(EXAMPLE.parent / "games/Skyrim Special Edition")}
    assert settings.paths == {"D:\\SkyrimDev\\mods": str(EXAMPLE.parent / "mods")}
    assert (settings.variables, settings.warnings) == ({"ModsFolder": "D:\\Mods"}, ())


@pytest.mark.parametrize(
    ("text", "code", "line", "hint"),
    [
        ("\nversion = 2", "newer-format", 2, "Upgrade"),
        ('[games]\nsse = "C:\\Games"', "bad-settings", 2, "single quotes"),
        ('[games]\nsse = "C:\\temp"', "bad-settings", 2, "single quotes"),
        ("[games]\nsse = \u201cgame\u201d", "bad-settings", 2, "curly"),
        ("games = 1", "bad-settings", 1, "[games]"),
    ],
)
def test_faults(text, code, line, hint):
    with pytest.raises(BuildError) as fault:
        parse_settings(text.encode(), "settings.toml")
    (said,) = fault.value.diagnostics
    assert (said.code, said.line) == (code, line)
    assert hint in said.hint


def test_a_slip_in_a_name_is_a_warning():
    settings = parse_settings(b"[Paths]\n[games]\nstarfeld = 'x'", "settings.toml")
    assert [said.hint for said in settings.warnings] == ["Did you mean 'paths'?", "Did you mean 'starfield'?"]
