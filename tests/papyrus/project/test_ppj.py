"""Pyro's dialect, and project files as people save them."""

import codecs

import pytest

from tests.papyrus.project.mods import SOURCE, block, faults, project, told, variables

CLEAN = project(
    "    <!-- Café -->",
    "    " + variables(Top="Crème brûlée"),
    "    <Folders>",
    "        <Folder>@Top\\Source</Folder>",
    "    </Folders>",
    "    <Odd/>",
)
DECLARED = '<?xml version="1.0" encoding="{}"?>'
SAVED = {
    "clean": CLEAN.encode(),
    "BOM": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 BE": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "UTF-16 that declares UTF-8": (DECLARED.format("UTF-8") + CLEAN).encode("utf-16"),
    "UTF-8 that declares UTF-16": (DECLARED.format("UTF-16") + CLEAN).encode(),
    "code page": CLEAN.encode("cp1252"),
    "code page that declares UTF-8": (DECLARED.format("UTF-8") + CLEAN).encode("cp1252"),
    "blanks before the declaration": ("  " + DECLARED.format("UTF-8") + CLEAN).encode(),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "CR": CLEAN.replace("\n", "\r").encode(),
    "no last newline": CLEAN.rstrip().encode(),
    "trailing blanks": CLEAN.replace("\n", " \t\n").encode(),
    "tabs": CLEAN.replace("    ", "\t").encode(),
    "another case in paths": CLEAN.replace("Crème", "CRÈME").replace("Source", "source").encode(),
    "another case in values": CLEAN.replace("sse", "SSE").encode(),
    "no namespace": CLEAN.replace(' xmlns="PapyrusProject.xsd"', "").encode(),
    "a comment in a comment": CLEAN.replace("Café", "a <!-- b -- c").encode(),
    "a comment in a tag": CLEAN.replace(" Game=", " <!-- or fo4 --> Game=").encode(),
}


@pytest.mark.parametrize("form", SAVED)
def test_every_saved_form_gives_the_same_result(mod, form):
    mod.scripts("Crème brûlée/Source", "Mop")
    mod.write({"Mod.ppj": SAVED[form]})
    result = mod.build()
    assert mod.relative(result.built) == ["out/Mop.pex"]
    assert faults(result, "warning") == [("unknown-element", 7)]


def test_a_declared_code_page_is_believed(mod):
    mod.scripts("Скрипты", "Mop")
    mod.write({"Mod.ppj": (DECLARED.format("windows-1251") + project(block("Folder", "Скрипты"))).encode("cp1251")})
    assert mod.built() == ["out/Mop.pex"]


@pytest.mark.parametrize(("name", "code_page"), [("Скрипты", "cp1251"), ("脚本文件", "gbk")])
def test_an_undeclared_code_page_is_named_as_the_cause(mod, name, code_page):
    mod.scripts(name, "Mop")
    mod.write({"Mod.ppj": project(block("Folder", name)).encode(code_page)})
    assert faults(mod.build(), "warning") == [("misread-text", 2)]


def test_blocks_come_in_any_order_repeated_or_empty(mod):
    mod.scripts("A", "Mop")
    mod.scripts("B", "Tap")
    mod.project("<Scripts/>", SOURCE, block("Import", "@A"), block("Folder", "B"), "<Imports/>", variables(A="A"))
    assert mod.built() == ["out/Tap.pex", "out/Till.pex"]
    assert mod.imports() == ["Source", "B", "A"]


def test_what_is_unknown_is_a_warning_on_its_own_line(mod):
    mod.project("<Folders>", "<Folder", ' norecurse="true"', ">Source</Folder>", "</Folders>", "<imports/>")
    result = mod.build()
    assert result.ok
    assert faults(result, "warning") == [("unknown-attribute", 4), ("unknown-element", 7)]
    assert "write 'NoRecurse'" in told(result)
    assert "write 'Imports'" in told(result)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("@Name", "Inn"),
        ("@{Name}s", "Inns"),
        ("@Name_v2", "Inn_v2"),
        ("@NameLong", "Harbour Inn"),
        ("@Later", "Inn-Harbour Inn"),
        ("@name", "Inn"),
        ("a@@Name", "a@Name"),
        ("@Odd", "R&D #1 ^ (new)!"),
        ("%INN_TEST%-$INN_TEST-${INN_TEST}", "x@y-x@y-x@y"),
        ("@UNIXTIME", "86400"),
        ("@PROJECT_PATH\\x", "x"),
        ("100%", "100%"),
    ],
)
def test_variables(mod, monkeypatch, written, meant):
    monkeypatch.setenv("INN_TEST", "x@y")
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    defined = variables(Later="@Name-@NameLong", Name="Inn", NameLong="Harbour @Name", Odd="R&amp;D #1 ^ (new)!")
    mod.project(defined, SOURCE, Output=written)
    assert mod.built() == [f"{meant}/Till.pex"]


def test_a_variable_from_the_command_line_beats_the_users_which_beats_the_projects(mod):
    mod.project(variables(To="project"), SOURCE, Output="@To")
    mod.settings('[variables]\nTo = "user"')
    assert mod.built() == ["user/Till.pex"]
    assert mod.cli("--var", "To=option").returncode == 0
    assert (mod.root / "option/Till.pex").exists()


@pytest.mark.parametrize(
    ("values", "code", "said"),
    [
        ({"Top": "@Nmae", "Name": "x"}, "unknown-variable", "Did you mean '@Name'?"),
        ({"Top": "@B", "B": "@Top"}, "variable-cycle", "Top > B > Top"),
        ({"Top": "@V0", **{f"V{n}": f"@V{n + 1}" * 9 for n in range(30)}, "V30": "x"}, "too-large", "32768"),
        ({"Top": "@V0", **{f"V{n}": f"@V{n + 1}" for n in range(99)}, "V99": "x"}, "too-deep", "64"),
        ({f"V{n}": "" for n in range(1001)}, "too-large", "1000"),
    ],
)
def test_faults_in_variables(mod, values, code, said):
    mod.project(variables(**values), SOURCE, Output="@Top")
    result = mod.build()
    assert (code, 2) in faults(result)
    assert said in told(result)


def test_a_block_that_is_switched_off_may_hold_placeholders(mod):
    mod.project(SOURCE, '<Packages Output="C:\\[YOURS]"><Package Name="@Unset" RootDir="."/></Packages>')
    assert mod.build().diagnostics == ()


def test_a_setting_of_the_wrong_type_is_refused(mod):
    mod.project(SOURCE)
    assert "'optimize' must be true or false" in told(mod.build(optimize="yes"))
