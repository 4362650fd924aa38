import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from modbuild import BuildError, decode
from modbuild.files import text


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_saved_form_gives_the_same_text_and_the_same_bytes_back(encoding, newline):
    data = "one café\ntwo €\n".replace("\n", newline).encode(encoding)
    found = decode(data, "file")
    assert (found.text, found.newline, found.encode(found.raw)) == ("one café\ntwo €\n", newline, data)


@settings(derandomize=True, database=None, deadline=None)
@given(st.sampled_from([b"", b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"]), st.binary(max_size=20))
def test_any_bytes_come_back_or_are_refused(mark, body):
    try:
        found = decode(mark + body, "file")
    except BuildError as fault:
        assert fault.diagnostics[0].code == "bad-encoding"
    else:
        assert found.encode(found.raw) == mark + body


def test_damaged_utf16_is_blamed_on_its_line():
    with pytest.raises(BuildError) as raised:
        decode("one\ntwo\n".encode("utf-16") + b"\0", "file")
    assert raised.value.diagnostics[0].line == 3


def test_narrow_text_keeps_the_bytes_of_a_code_page():
    assert text.narrow("дверь\r\n".encode("cp1251"), "file") == "дверь\n".encode("cp1251")
    assert text.narrow("дверь\r".encode("utf-16"), "file") == "дверь\n".encode()
