import os
import shutil
import zipfile

import pytest

import modbuild
from modbuild.archives.index import Source
from modbuild.archives.reading import read_index
from tests.papyrus.project.mods import SOURCE, faults, posix_only, told

FILES = "Inn.esp Docs/a.txt Docs/LICENSE Docs/Old/b.TXT Meshes/x.nif Meshes/Inn/y.nif .git/c.txt"


def package(*selectors, tag="Package", **attributes):
    written = "".join(f' {name}="{value}"' for name, value in ({"RootDir": "."} | attributes).items())
    return f"<{tag}s><{tag}{written}>{''.join(selectors)}</{tag}></{tag}s>"


def zipped(*selectors, **attributes):
    return package(*selectors, tag="ZipFile", **attributes)


def include(text):
    return f"<Include>{text}</Include>"


def names(path):
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            return sorted(archive.namelist())
    with path.open("rb") as file:
        return sorted(entry.name for entry in read_index(Source(file, str(path))).entries)


@pytest.fixture(autouse=True)
def files(mod):
    mod.write({name: name for name in FILES.split()})


@pytest.mark.parametrize(
    ("selector", "members"),
    [
        (include("inn.ESP"), "Inn.esp"),
        (include("*.txt"), "Docs/Old/b.TXT Docs/a.txt"),
        (include("y.nif"), "Meshes/Inn/y.nif"),
        ('<Include NoRecurse="true">*.*s*</Include>', "Inn.esp"),
        (include("Docs"), "Docs/Old/b.TXT Docs/a.txt"),
        ('<Include NoRecurse="true">Docs</Include>', "Docs/a.txt"),
        (include("Docs\\LICENSE"), "Docs/LICENSE"),
        (include("Meshes\\*.nif"), "Meshes/x.nif"),
        (include("Meshes\\**\\*.nif"), "Meshes/Inn/y.nif Meshes/x.nif"),
        (include("**/Inn/*.*"), "Meshes/Inn/y.nif"),
        (include("@PROJECT_PATH\\Inn.esp"), "Inn.esp"),
        (include("*.pex"), "out/Till.pex"),
        ('<Include Path="Options\\Art">*.nif</Include>', "Options/Art/x.nif Options/Art/y.nif"),
        ('<Include Path=".">Meshes/Inn/y.nif</Include>', "y.nif"),
        ("<Match>*.esp|*.nif</Match>", "Inn.esp Meshes/Inn/y.nif Meshes/x.nif"),
        ('<Match In="meshes\\">*.nif|-x*</Match>', "Meshes/Inn/y.nif"),
        ('<Match In="Docs" NoRecurse="true">*</Match>', "Docs/LICENSE Docs/a.txt"),
        ('<Match Exclude="Old|Inn">*.txt|*.nif</Match>', "Docs/a.txt Meshes/x.nif"),
    ],
)
def test_what_a_selector_brings(mod, selector, members):
    mod.project(SOURCE, zipped(selector), Zip="true")
    assert mod.build().diagnostics == ()
    assert names(mod.root / "dist/Mod.zip") == members.split()


def test_in_a_package_path_is_a_prefix_and_scripts_go_under_scripts(mod):
    mod.project(SOURCE, package('<Include Path="Extra">Meshes/*.nif</Include>', include("*.pex")), Package="true")
    mod.built()
    assert names(mod.root / "dist/Mod.bsa") == ["extra/meshes/x.nif", "scripts/till.pex"]


@pytest.mark.parametrize(
    ("game", "name", "start"),
    [
        ("tes5", "Inn.bsa", b"BSA\0\x68"),
        ("sse", "Inn.bsa", b"BSA\0\x69"),
        ("fo4", "Inn.ba2", b"BTDX\1\0\0\0GNRL"),
        ("sf1", "Inn.ba2", b"BTDX\2\0\0\0GNRL"),
    ],
)
def test_each_game_gets_its_own_format(mod, game, name, start):
    mod.scripts("Source", "ScriptObject")
    mod.project(SOURCE, package(include("*.pex"), Name="Inn"), Game=game, Package="true", Anonymize="true")
    mod.built()
    assert (mod.root / "dist" / name).read_bytes().startswith(start)


def test_a_repeated_name_is_numbered_and_the_older_zip_form_is_read(mod):
    older = f'<ZipFile Name="Inn" RootDir="." Output="dist" Compression="STORE">{include("Docs")}</ZipFile>'
    mod.project(SOURCE, zipped(include("*.esp"), Name="Inn.zip"), older, Zip="true")
    assert mod.built() == ["dist/Inn (1).zip", "dist/Inn.zip", "out/Till.pex"]
    for name, method in (("Inn.zip", zipfile.ZIP_DEFLATED), ("Inn (1).zip", zipfile.ZIP_STORED)):
        with zipfile.ZipFile(mod.root / "dist" / name) as archive:
            assert {entry.compress_type for entry in archive.infolist()} == {method}


@pytest.fixture
def release(mod):
    mod.scripts("Source", "Mop")
    mod.project(
        SOURCE,
        package(include("Till.pex"), Name="Till"),
        package(include("Mop.pex"), Name="Mop"),
        zipped(include("Till.bsa"), include("*.esp"), Name="Release"),
        zipped(include("Docs"), Name="Docs"),
        Package="true",
        Zip="true",
    )
    assert len(mod.built()) == 6
    return mod


def test_a_second_build_rewrites_nothing_and_an_edit_only_what_holds_it(release):
    assert release.built() == []
    release.edit("Source/Till.psc", "Till\n", "Till\nInt coins\n")
    assert release.built() == ["dist/Release.zip", "dist/Till.bsa", "out/Till.pex"]
    release.write({"Docs/a.txt": "news"})
    assert release.built() == ["dist/Docs.zip"]


def test_members_that_come_and_go_are_noticed(release):
    release.write({"Docs/New/c.txt": "c", "Meshes/z.nif": "z"})
    assert release.built() == ["dist/Docs.zip"]
    (release.root / "Docs/a.txt").unlink()
    assert release.built() == ["dist/Docs.zip"]
    assert names(release.root / "dist/Docs.zip") == ["Docs/New/c.txt", "Docs/Old/b.TXT"]


def test_a_deleted_script_leaves_the_archive_in_the_same_build(mod):
    mod.scripts("Source", "Mop")
    mod.project(SOURCE, package(include("*.pex")), Package="true")
    mod.built()
    (mod.root / "Source/Mop.psc").unlink()
    mod.built()
    assert names(mod.root / "dist/Mod.bsa") == ["scripts/till.pex"]
    assert mod.built() == []


def test_the_bytes_are_the_same_elsewhere_later_and_with_spawned_workers(release, monkeypatch):
    copy = release.root.parent / "elsewhere"
    shutil.copytree(release.root, copy, ignore=shutil.ignore_patterns("dist", "out", ".modbuild"))
    os.utime(copy / "Inn.esp", (1e9, 1e9))
    monkeypatch.setenv("MODBUILD_START_METHOD", "spawn")
    monkeypatch.setenv("MODBUILD_ALWAYS_PARALLEL", "1")
    assert len(modbuild.build(copy, jobs=2).built) == 6
    for path in (release.root / "dist").iterdir():
        assert (copy / "dist" / path.name).read_bytes() == path.read_bytes()


def test_an_archive_never_holds_itself(mod):
    mod.project(SOURCE, zipped(include("*.zip|*.esp")), Zip="true")
    mod.built()
    assert (mod.built(), names(mod.root / "dist/Mod.zip")) == ([], ["Inn.esp"])


def test_with_another_output_the_new_scripts_are_packed(mod):
    mod.write({"out/Till.pex": "an old build"})
    mod.project(SOURCE, zipped('<Match In="out">*.pex</Match>'), Zip="true")
    mod.built(output=mod.root / "new")
    with zipfile.ZipFile(mod.root / "dist/Mod.zip") as archive:
        assert archive.read("out/Till.pex") == (mod.root / "new/Till.pex").read_bytes()


def test_a_failed_script_is_never_packed(mod):
    mod.write({"Source/Mop.psc": "ScriptName Mop Extends Gone"})
    mod.project(SOURCE, package(include("*.pex")), zipped(include("*.bsa")), Package="true", Zip="true")
    assert not mod.build(keep_going=True).ok
    assert not list(mod.root.glob("dist/*"))


def test_an_include_that_matches_nothing_is_a_warning_on_every_build(mod):
    mod.project(SOURCE, zipped(include("*.esp"), "\n" + include("*.wav")), Zip="true")
    for _ in range(2):
        result = mod.build()
        assert (result.ok, faults(result, "warning")) == (True, [("matches-nothing", 4)])


def test_a_file_from_outside_lands_at_the_top_of_a_zip_and_is_refused_in_a_package(mod):
    outside = include("..\\Docs\\a.txt")
    mod.project(SOURCE, zipped(outside, RootDir="Meshes"), package(outside, RootDir="Meshes"), Zip="true")
    mod.built()
    assert names(mod.root / "dist/Mod.zip") == ["a.txt"]
    assert faults(mod.build(package=True)) == [("bad-member", 4)]


@pytest.mark.parametrize("path", ["..", "a\\..\\..", "C:\\Windows", ".. "])
def test_no_name_leads_outside_the_archive(mod, path):
    mod.project(SOURCE, zipped(f'<Include Path="{path}">Inn.esp</Include>'), Zip="true")
    assert faults(mod.build()) == [("bad-member", 3)]


@posix_only
@pytest.mark.parametrize("name", ["a\\b.txt", "c:d.txt", "aux.txt", "NUL/a.txt", "why?.txt", "caf\udce9.txt"])
def test_a_file_that_windows_could_not_unpack_is_refused(mod, name):
    try:
        mod.write({f"Docs/{name}": ""})
    except OSError:
        pytest.skip("this file system has no such names")
    mod.project(SOURCE, zipped(include("Docs")), Zip="true")
    assert faults(mod.build()) == [("bad-member", 3)]


@pytest.mark.parametrize("name", ["con", "Inn: Reborn", "."])
def test_a_name_that_no_archive_can_have(mod, name):
    mod.project(SOURCE, zipped(include("Docs"), Name=name), Zip="true")
    assert faults(mod.build()) == [("bad-value", 3)]


def test_a_moved_project_does_not_pack_the_whole_disk(mod):
    mod.project(SOURCE, zipped(include("**/*.esp"), RootDir="..\\" * 40), Zip="true")
    assert faults(mod.load()) == [("whole-disk", 3)]


def test_a_refusal_is_blamed_on_the_package_and_leaves_no_file(mod):
    mod.scripts("Source", "ScriptObject")
    mod.write({"Textures/sign.dds": "DDS "})
    mod.project(SOURCE, package(include("*.dds")), Game="fo4", Package="true")
    result = mod.build()
    assert faults(result) == [("needs-dx10", 3)]
    assert "Textures/sign.dds" in told(result)
    assert not list(mod.root.glob("dist/*"))


class Listed(modbuild.ArchiveFormat):
    name, extension = "list", ".txt"

    def write(self, file, members, settings):
        file.write(" ".join(member.name for member in members).encode())

    @modbuild.hookimpl
    def modbuild_archive_formats(self):
        return [self]


def test_a_plugin_adds_a_format(mod):
    mod.project(SOURCE, package(include("*.nif")), Package="true")
    assert faults(mod.build(archive_format="list")) == [("unknown-archive-format", 1)]
    mod.workspace.plugins.append(Listed())
    mod.built(archive_format="list")
    assert (mod.root / "dist/Mod.txt").read_text() == "Meshes/Inn/y.nif Meshes/x.nif"


@pytest.mark.parametrize(("mode", "made"), [("None", []), ("Only", ["out/Till.pas"])])
def test_without_pex_files_no_release_is_made(mod, mode, made):
    lines = (SOURCE, package(include("*.*")), zipped(include("*.*")))
    mod.project(*lines, Package="true", Zip="true")
    assert mod.built(asm=mode) == made
    mod.project(*lines, Package="true", Zip="true", Asm=mode)
    assert mod.built(force=True) == made
    assert mod.built(asm="discard") == ["dist/Mod.bsa", "dist/Mod.zip", "out/Till.pex"]


@pytest.mark.parametrize(("game", "name", "made"), [("sse", "Inn.ba2", "Inn.bsa"), ("fo4", "Inn.BSA", "Inn.ba2")])
def test_a_package_gets_its_games_extension(mod, game, name, made):
    mod.project(SOURCE, package(include("*.pex"), Name=name), Package="true", Game=game)
    assert mod.built() == [f"dist/{made}", "out/Till.pex"]


@pytest.mark.parametrize(("root", "text", "hint"), [("Dta", "*.nif", "is not there"), (".", "*.nif;*.txt", "with |")])
def test_why_nothing_matches(mod, root, text, hint):
    mod.project(SOURCE, package(include(text), RootDir=root), Package="true")
    assert hint in told(mod.build())
