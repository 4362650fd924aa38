import json

from tests.papyrus.project.mods import SOURCE, block, mod, posix_only  # noqa: F401


def findings(done):
    return {finding["subject"]: finding for finding in json.loads(done.stdout)["findings"]}


def test_a_bare_machine_is_no_fault(mod):  # noqa: F811
    done = mod.cli("doctor")
    assert (done.returncode, done.stderr) == (0, "")
    assert "--game-dir" in done.stdout


def test_it_says_what_each_game_has_and_lacks(mod):  # noqa: F811
    mod.scripts("Skyrim/Data/Source/Scripts", "Form")
    mod.write({"Starfield/Starfield.exe": ""})
    mod.settings("[games]\nsse = '../work/Skyrim'\nfo4 = 'gone'")
    done = mod.cli("doctor", "--json", "--game-dir", "Starfield")
    found = findings(done)
    assert found["Skyrim Special Edition's base scripts"]["detail"] == str(mod.root / "Skyrim/Data/Source/Scripts")
    assert "ContentResources.zip" in found["Starfield's base scripts"]["advice"]
    assert (found["Fallout 4"]["state"], done.returncode) == ("missing", 1)


def test_it_says_what_a_project_lacks_and_changes_nothing(mod):  # noqa: F811
    mod.project(block("Import", "Q:\\Mods\\SkyUI"), SOURCE)
    done = mod.cli("doctor")
    assert (done.returncode, '--map "Q:\\Mods\\SkyUI=DIR"' in done.stderr) == (1, True)
    done = mod.cli("doctor", "--json", "--map", "Q:\\Mods\\SkyUI=Source")
    assert (done.returncode, findings(done)["project"]["state"]) == (0, "found")
    assert sorted(path.name for path in mod.root.iterdir()) == ["Mod.ppj", "Source"]


def test_damaged_settings_are_reported_once(mod):  # noqa: F811
    mod.project(SOURCE)
    mod.settings("[games")
    done = mod.cli("doctor")
    assert (done.returncode, done.stderr.count("not valid TOML")) == (1, 1)


def test_a_project_without_base_scripts_is_not_called_ready(mod):  # noqa: F811
    mod.project(SOURCE)
    assert "none of the game's base scripts" in mod.cli("doctor").stdout
    mod.scripts("Base", "Form")
    assert "is ready to build" in mod.cli("doctor", "-i", "Base").stdout


@posix_only
def test_a_command_for_windows_is_in_the_way(mod):  # noqa: F811
    mod.project(SOURCE, "<PostBuildEvent><Command>del old.txt</Command></PostBuildEvent>")
    done = mod.cli("doctor", "--json")
    assert (done.returncode, findings(done)["project"]["advice"]) == (1, "Pass --no-events.")
    assert mod.cli("doctor", "--no-events").returncode == 0
