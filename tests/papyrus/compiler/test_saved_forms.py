"""Scripts and flags files as editors save them."""

import codecs

import pytest

from modbuild.diagnostics import BuildError
from modbuild.papyrus.flags import parse_flags
from tests.papyrus.compiler.harness import function_of

SCRIPT = """ScriptName Test extends Actor
{Two
lines.}
; Caf\u00e9
;/ A block
comment /;
Function Run()
    Log.Number(1 + \\
        2)
EndFunction
"""
FLAGS = "// Caf\u00e9\nFlag Hidden 0\n{\n    Script\n}\n/* two\nlines */\nFlag Odd 7\nFlag Both Hidden & Odd\n"

FORMS = {
    "utf-8 with a mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "utf-16": lambda text: codecs.BOM_UTF16_LE + text.replace("\n", "\r\n").encode("utf-16-le"),
    "utf-16, big-endian": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-le"),
    "windows-1252": lambda text: text.encode("cp1252"),
    "windows-1251": lambda text: text.replace("\u00e9", "\u044f").encode("cp1251"),
    "shift-jis": lambda text: text.replace("\u00e9", "\u8868").encode("cp932"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
    "trailing blanks": lambda text: text.replace("\n", " \t\n").replace("Two \t", "Two").encode(),
    "tabs": lambda text: text.replace("    ", "\t").encode(),
    "keywords in another case": lambda text: text.replace("Function", "FUNCTION").replace("Flag", "flag").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_script_gives_the_same_bytes_however_it_is_saved(papyrus, form):
    assert papyrus.pex(FORMS[form](SCRIPT)) == papyrus.pex(SCRIPT)


@pytest.mark.parametrize("form", FORMS)
def test_a_flags_file_means_the_same_however_it_is_saved(form):
    flags = parse_flags(FORMS[form](FLAGS), "a.flg")
    assert flags.bits == [("Hidden", 0), ("Odd", 7)]
    assert flags.by_name["both"][1:] == (0b10000001, {"Script"})


@pytest.mark.parametrize(
    ("saved", "stored"), [("cp1251", "cp1251"), ("cp932", "cp932"), ("utf-8", "utf-8"), ("utf-16", "utf-8")]
)
def test_a_string_keeps_its_bytes(papyrus, saved, stored):
    word = "\u041c\u0451\u0434"
    script = papyrus.script(f'ScriptName Test\nString Function Run()\nReturn "{word}"\nEndFunction'.encode(saved))
    assert function_of(script).code[0].operands[0].text.encode("latin-1") == word.encode(stored)


@pytest.mark.parametrize(
    ("word", "code_page"),
    [("\u8868\u793a", "cp932"), ("\uff71\u8868", "cp932"), ("\u529f", "big5"), ("\u4e57\u6cd5", "gbk")],
)
def test_half_of_a_character_is_not_taken_for_a_backslash(papyrus, word, code_page):
    assert b"\\" in word.encode(code_page)
    text = f'ScriptName Test\nFunction Run()\nLog.Text("{word}" + "\\n") ; {word}\nEndFunction'
    operands = function_of(papyrus.script(text.encode(code_page))).code[0].operands
    assert [operand.text.encode("latin-1") for operand in operands[1:]] == [word.encode(code_page), b"\n"]


def test_an_escape_after_a_western_letter_is_still_an_escape(papyrus):
    assert papyrus.script(b'ScriptName Test\nString s = "caf\xe9\\n"').variables[0].value.text == "caf\xe9\n"


def test_escapes_and_case_are_kept_in_strings(papyrus):
    script = papyrus.script('ScriptName Test\nString run = "RUN"\nString all = "a\\n\\t\\"\\\\;b"')
    assert [variable.value.text for variable in script.variables] == ["RUN", 'a\n\t"\\;b']


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Flg Odd 1", "expected 'Flag'"),
        ("Flag 1", "the flag's name"),
        ("Flag Odd 32", "from 0 to 31"),
        ("Flag Odd 0", "already belongs to 'Hidden'"),
        ("Flag hidden 1", "declared twice"),
        ("Flag Odd 1 { Scrip }", "one of Script"),
        ("Flag Odd 1 { Script", "the end of the file"),
        ("Flag Both Hiden & Hidden", "Did you mean 'Hidden'?"),
        ("/* open", "never closed"),
    ],
)
def test_a_wrong_flags_file_is_refused_on_its_line(text, said):
    with pytest.raises(BuildError) as refusal:
        parse_flags(f"Flag Hidden 0\n{text}".encode(), "a.flg")
    [found] = refusal.value.diagnostics
    assert (found.line, found.code) == (2, "flags-file")
    assert said in found.one_line()


def test_a_flags_file_decides_the_words_and_their_bits(papyrus):
    flags = parse_flags(FLAGS.encode(), "a.flg")
    assert papyrus.script("ScriptName Test Both", flags=flags).flags == 0b10000001
    assert papyrus.compile("ScriptName Test Conditional", flags=flags).diagnostics[0].code == "bad-flag"
