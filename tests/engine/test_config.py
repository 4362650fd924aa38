"""modbuild.toml."""

import os

import pytest

CONFIG = """\
version = 1

[options]
ignore = ["warn"]

[[project]]
path = "book.notes"
output = "café"
"""
FORMS = {
    "a mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 with no mark": lambda text: text.encode("utf-16-le"),
    "a code page": lambda text: text.encode("cp1252"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no last newline": str.rstrip,
    "blanks and tabs": lambda text: text.replace("\n", " \t\n").replace(" = ", "\t=\t"),
    "another case in a path": lambda text: text.replace("book.notes", ".\\\\BOOK.Notes"),
}


@pytest.mark.parametrize("form", FORMS)
def test_as_people_save_it(book, form):
    book.write({"modbuild.toml": FORMS[form](CONFIG), "b.note": "warn"})
    result = book.build()
    assert (result.ok, result.diagnostics) == (True, ())
    assert {os.path.dirname(path) for path in result.built} == {str(book.root / "café")}


def test_the_command_line_beats_the_file_and_a_named_project_keeps_its_options(book):
    book.write({"modbuild.toml": CONFIG})
    assert book.build("book.notes").built[0] == str(book.root / "café/a.txt")
    assert book.build(output="mine").built[0] == str(book.root / "mine/a.txt")


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("version = 1", "version = 2", 1, "Upgrade modbuild"),
        ("version = 1", 'version = "1"', 1, "a whole number"),
        ("version = 1", "version =\xa01", 1, "no-break space"),
        ("[options]", "[Options]", 3, "Did you mean 'options'?"),
        ("[[project]]", "[project]", 6, "[[project]]"),
        ('["warn"]', "7", 4, "a list of texts"),
        ('"book.notes"', "\u201cbook.notes\u201d", 7, "curly quotes"),
        ('"book.notes"', '"C:\\Mods"', 7, "forward slashes"),
        ('"book.notes"', '"gone.notes"', 7, "relative to modbuild.toml"),
        ('output = "café"', 'type = "Notes"', 8, "Did you mean 'notes'?"),
        ('output = "café"', "keep-going = True", 8, "lower case"),
        ('output = "café"', 'game = "tetris"', 8, "The games are"),
        ('["warn"]', "[" * 5000, 1, "more than a list"),
    ],
)
def test_a_mistake_gets_its_line_and_a_way_out(book, old, new, line, words):
    book.write({"modbuild.toml": CONFIG.replace(old, new)})
    result = book.build()
    (said,) = result.diagnostics
    assert (result.ok, said.path, said.line) == (False, str(book.root / "modbuild.toml"), line) and words in said.hint


def test_an_unknown_option_is_a_warning(book):
    book.write({"modbuild.toml": CONFIG.replace("output", "Output")})
    (said,) = book.build().diagnostics
    assert (said.severity, said.line, said.hint) == ("warning", 8, "Did you mean 'output'?")


def test_projects_may_share_a_folder_but_not_an_output(book):
    book.write({"late/late.notes": "", "late/x.note": "x", "book.notes": "bundle"})
    book.write({"modbuild.toml": '[[project]]\npath = "late"\noutput = "../out"\n[[project]]\npath = "book.notes"\n'})
    assert len(book.build().built) == 5
    book.write({"late/a.note": "a second a"})
    (said,) = book.build().diagnostics
    assert said.code == "output-clash" and "late.notes" in said.message and "book.notes" in said.message


@pytest.mark.parametrize(("word", "encoding"), [("Сборка", "cp1251"), ("输出目录", "gbk")])
def test_another_code_page_is_not_misread_in_silence(book, word, encoding):
    book.write({"modbuild.toml": (f"# {word}\n" + CONFIG.replace("café", word)).encode(encoding)})
    (said,) = book.build().diagnostics
    assert (said.severity, said.line, said.hint) == ("error", 9, "Save the file as UTF-8.")
