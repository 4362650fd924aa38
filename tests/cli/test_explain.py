import pytest

from tests.kinds import LoadOrder, Modfile


def test_it_gives_the_cause_before_and_after_the_build(inn, workspace, cli):
    cli()
    workspace.edit("Source/Till.psc", "coins = 1", "coins = 7")
    causes = "  Barkeep.pex: the default of `coins` in Till.Charge changed\n  Till.pex: Source/Till.psc changed\n"
    assert cli("explain").out.replace("\\", "/") == f"Out of date:\n{causes}"
    cli()
    assert cli("explain").out.replace("\\", "/") == f"Up to date. Last built because:\n{causes}"


@pytest.mark.parametrize("subject", ["Barkeep.pex", "barkeep.PEX", "Scripts\\Barkeep.pex", "Source/Barkeep.psc"])
def test_a_file_is_named_by_its_path_its_name_or_its_source(inn, cli, subject):
    cli()
    (step,) = cli("explain", subject, "--json").json["steps"]
    assert (step["name"], step["stale"], step["reason"]) == ("Barkeep.pex", False, "it was new")


def test_a_changed_option_is_the_cause(inn, cli):
    cli()
    assert "'optimize=False' became 'optimize=True'" in cli("explain", "Till.pex", "--optimize").out


def test_it_finds_the_project_above_the_file(inn, cli, monkeypatch):
    monkeypatch.chdir(inn.root / "Source")
    assert "Till.pex: it has not been built yet" in cli("explain", "Till.psc").out


@pytest.mark.parametrize("command", ["explain", "graph"])
def test_an_unknown_file_gets_the_nearest_name(inn, cli, command):
    done = cli(command, "Til.pex")
    assert done.status == 1 and "Did you mean 'Till.pex'?" in done.err


def test_a_merged_file_lists_its_mods_in_order(workspace, cli):
    Modfile(workspace.root).create().add_folder("more")
    cli()
    said = cli("explain", "RoomManager.lua").out
    assert 0 < said.index("More") < said.index("Sign")


def test_a_plugin_gets_the_line_that_placed_it(workspace, cli):
    order = LoadOrder(workspace.root).create()
    line = order.text("").splitlines().index("Lighthouse.esp") + 1
    said = cli("explain", "Lighthouse.esp").out
    assert "masterlist.txt" in said and str(line) in said.replace(str(workspace.root), "")


def test_the_graph_around_one_file(inn, cli):
    edges = cli("graph", "Till.psc", "--json").json["edges"]
    source = str(inn.root / "Source/Till.psc")
    assert edges == [{"from": source, "to": str(inn.root / f"Scripts/{name}.pex")} for name in ("Barkeep", "Till")]


def test_the_graph_as_dot_and_as_mermaid(inn, cli):
    assert '  "Base/Paint.psc" -> "Scripts/Sign.pex";' in cli("graph").out.splitlines()
    assert cli("graph", "Paint.psc", "--format", "mermaid").out.splitlines() == [
        "flowchart LR",
        '  n0["Base/Paint.psc"]',
        '  n1["Scripts/Sign.pex"]',
        "  n0 --> n1",
    ]


def test_a_merged_file_that_was_edited_by_hand(workspace, cli):
    Modfile(workspace.root).create()
    cli()
    workspace.edit("Hades/Content/Scripts/RoomManager.lua", "Rooms", "Halls")
    assert "Scripts/RoomManager.lua was edited by hand" in cli("explain").out
