import pytest

from modbuild.diagnostics import BuildError
from modbuild.modfile.merges.formats import Csv
from tests.modfile.installs import merged

BASE = '\ufeffName,"Price"\r\nCharm,"2\r\n0"\r\nFeather,35'


@pytest.mark.parametrize(
    ("patch", "old", "new"),
    [
        ("", "", ""),
        ("Title", "Name", "Title"),
        ("<2,1>\n15", "35", "15"),
        ('"<2,0>",,\n,15,', "35", "15"),
        ("<2;1>;\n1,5;", "35", '"1,5"'),
        ("sep=;\n;Cost", '"Price"', '"Cost"'),
        ("<1,0>\n\n_delete", "Feather", ""),
        ("<0,1>\nCost", '"Price"', '"Cost"'),
        ("<2,3>\nx", "35", "35,,x"),
        ('_append\n"a ""b""",1', "35", '35\r\n"a ""b""",1'),
        ("<1,0>\n_replace\nRing", 'Charm,"2\r\n0"', "Ring"),
    ],
)
def test_only_the_cells_that_are_named_change(patch, old, new):
    assert merged(Csv(), BASE, patch).decode() == BASE.replace(old, new)


@pytest.mark.parametrize(
    ("patch", "words"),
    [
        ("<9,0>\nx", r"\(2,1\).*no row 9"),
        ("<-1,0>", "not a row and a column"),
        ('a\nb,"c', r"\(2,3\).*never closed"),
        ("_APPEND", "must be written '_append'"),
        ("<0,999999999>\nx", "wider than the limit"),
    ],
)
def test_errors(patch, words):
    with pytest.raises(BuildError, match=words):
        merged(Csv(), BASE, patch)
