from importlib.metadata import entry_points

import modbuild_ini
import pytest

TARGET = "Hades/Content/Settings.ini"
MARKER = "\r\n; MODIFIED by Mod Importer @ modbuild"
BASE = """\ufeff; Settings
top=1

[Display]  ; the screen
  Width  = 800   ; pixels
  Title = "a ; b"
  Colour = #fff
stray line

# Width = 1
[Sound]
Volume=3
Device= ; none
[Display]
Depth=8
""".replace("\n", "\r\n")


@pytest.fixture
def build(workspace):
    if not entry_points(group="modbuild", name="ini"):
        workspace.plugins.append(modbuild_ini)

    def build(*patches, base=BASE, **options):
        workspace.write({TARGET: base})
        for number, patch in enumerate(patches):
            mod = f"Hades/Content/Mods/M{number}"
            workspace.write({f"{mod}/modfile.txt": "To Settings.ini\nINI p.ini", f"{mod}/p.ini": patch})
        return workspace.build(**options), (workspace.root / TARGET).read_bytes().decode()

    return build


@pytest.mark.parametrize(
    ("patch", "old", "new"),
    [
        ("[display]\nWIDTH=1024 ; mine", "800", "1024"),
        ("[Display]\nTitle=c", '"a ; b"', "c"),
        ("[Display]\nColour = #000", "#fff", "#000"),
        ("top = 2", "top=1", "top=2"),
        ("new = 2", "top=1", "top=1\r\nnew=2"),
        ("[Sound]\nDevice=usb", "Device= ;", "Device=usb ;"),
        ("[Sound]\nMute = 1", "; none", "; none\r\nMute=1"),
        ("[Sound]\nVolume=_delete\nGone=_delete", "Volume=3\r\n", ""),
        ("[Sound]\nVolume=_delete\nVolume=4", "Volume=3\r\nDevice= ; none", "Device= ; none\r\nVolume=4"),
        ("[Net]\nPort = a=b", "Depth=8", "Depth=8\r\n\r\n[Net]\r\nPort=a=b"),
    ],
)
def test_only_the_lines_that_are_named_change(build, patch, old, new):
    result, merged = build(patch)
    assert result.ok
    assert merged == BASE.replace(old, new) + MARKER


@pytest.mark.parametrize("base", [BASE, BASE.rstrip(), "", "\n", "a = \n\n"])
def test_an_empty_patch_leaves_every_byte(build, base):
    assert build("; nothing", base=base)[1] == base


def test_clean_gives_the_original_back(build, workspace):
    assert build("top=2")[1] != BASE
    assert workspace.clean().ok
    assert (workspace.root / TARGET).read_bytes() == BASE.encode()


def test_a_bad_line_in_a_patch_is_an_error(build):
    result, merged = build("top=2\n[Sound")
    assert [(said.severity, said.line) for said in result.diagnostics] == [("error", 2)]
    assert merged == BASE


def test_check_finds_two_mods_that_disagree(build):
    (said,) = build("[Sound]\nVolume=1", "[SOUND]\nvolume=2", check=True)[0].diagnostics
    assert (said.line, said.message) == (2, "M0 and M1 both set [sound] volume in Settings.ini; M1 wins")
