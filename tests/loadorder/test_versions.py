import io

import pytest

from modbuild.loadorder.versions import compare, executable_version, version_in
from tests.loadorder.installations import program_bytes


@pytest.mark.parametrize(
    ("description", "version"),
    [
        ("version 2", "2"),
        ("Trees\r\nVersion: beta\r\nv3", "beta"),
        ("Version: 1.2 by me", "1.2"),
        ("Version 3 of it", ""),
        ("ver.3b+", "3b+"),
        ("Updated: 1/2/2011 3:04:05 PM", "1/2/2011 3:04:05 PM"),
        ("Needs OBSE v19", "19"),
        ("v1.0.", "1.0."),
        ("Built in 2009", "2009"),
        ("Foo 2.5 bar", ""),
        ("Mark IV", "Mark IV"),
        ("", ""),
    ],
)
def test_version_in_a_description(description, version):
    assert version_in(description) == version


@pytest.mark.parametrize(
    ("lower", "higher"),
    [("1.9", "1.10"), ("1.0", "1.0b"), ("", "0"), ("1.0B", "1.0a"), ("1.5", "1.a"), ("9", "9" * 5000)],
)
def test_order_of_versions(lower, higher):
    assert (compare(lower, higher), compare(higher, lower)) == ("<", ">")


def test_zeros_at_the_end_do_not_count():
    assert compare("2.0", "2") == compare("2.0", "2.0.0") == compare("4.1.0.0", "4.1") == "="


def test_version_of_a_program():
    image = program_bytes("1.9.32.7")
    assert executable_version(io.BytesIO(image)) == "1.9.32.7"
    assert {executable_version(io.BytesIO(image[:length])) for length in (0, 2, 0x50, 0x210, 0x260)} == {""}
