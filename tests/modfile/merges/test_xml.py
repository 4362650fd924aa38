import pytest

from modbuild.diagnostics import BuildError
from modbuild.modfile.merges.formats import AddXml, Xml
from tests.modfile.installs import merged

BASE = (
    '\ufeff<?xml version="1.0" encoding="utf-8" ?>\r\n<r v="1">\r\n  <!-- first -->\r\n'
    '  <u a=\'1.50\'\r\n     b="&#62; &amp; >"><c/></u>\r\n  <u a="2" />\r\n  <t><![CDATA[<x>]]></t>\r\n</r>\r\n'
)


@pytest.mark.parametrize(
    ("patch", "old", "new"),
    [
        ('<other v="2"/>', "", ""),
        ('<r><u/><u a="3"/></r>', 'a="2"', 'a="3"'),
        ('<r><u z="9"/></r>', '>"><c/>', '>"\r\n     z="9"><c/>'),
        ('<r><u><c k="1"/></u></r>', "<c/>", '<c k="1"/>'),
        ("<r><u/><u><d/></u></r>", '<u a="2" />', '<u a="2"><d/></u>'),
        ("<r><t>new</t></r>", "<![CDATA[<x>]]>", "new"),
        ("<r><t/></r>", "<![CDATA[<x>]]>", ""),
        ('<r><u/><u _delete="yes"/></r>', '  <u a="2" />\r\n', ""),
        ('<r><u/><u _delete="false"/></r>', 'a="2"', 'a="2" _delete="false"'),
        ('<r><u/><u _replace="1" n="0"><e/></u></r>', 'a="2"', 'n="0"'),
        ('<r>\n<n a="1"\n   b="2"/></r>', "</t>", '</t>\r\n  <n a="1"\r\n   b="2"/>'),
    ],
)
def test_only_what_the_patch_changes_is_changed(patch, old, new):
    assert merged(Xml(), BASE, patch).decode() == BASE.replace(old, new)


def test_add_xml_pairs_nothing_up():
    assert merged(AddXml(), BASE, '<r><u a="3"/></r>').decode() == BASE.replace("</t>", '</t>\r\n  <u a="3"/>')


def test_a_character_that_the_declared_code_page_lacks_becomes_a_reference():
    base = '<?xml version="1.0" encoding="windows-1251"?><r><t a="\u0436"/></r>'
    assert merged(Xml(), base.encode("cp1251"), '<r><t b="\xe9"/></r>') == base.replace("/>", ' b="&#233;"/>').encode(
        "cp1251"
    )


def test_entities_are_not_expanded():
    base = '<!DOCTYPE r [<!ENTITY e "long">]><r><t>&e;</t><u/></r>'
    assert merged(Xml(), base, '<r><u a="1"/></r>').decode() == base.replace("<u/>", '<u a="1"/>')


@pytest.mark.parametrize(
    ("patch", "words"),
    [
        ("<r>\n<u></r>", r"patch\(2,\d+\).*not well formed"),
        ("", "not well formed"),
        ("<r a=\u201c1\u201d/>", "curly quotes"),
        ("<r>" * 150 + "</r>" * 150, "deeper than the limit"),
        ('<!DOCTYPE r [<!ENTITY e "x">]><r><t>&e;</t></r>', "after this patch"),
    ],
    ids=range(5),
)
def test_errors(patch, words):
    with pytest.raises(BuildError, match=words):
        merged(Xml(), BASE, patch)
