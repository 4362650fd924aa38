"""The one place that decodes text, as whatever editor saved it: UTF-8, UTF-16, UTF-32 or a Windows code page."""

import codecs
from dataclasses import dataclass

from modbuild.diagnostics import BuildError, error

MAX_TEXT_BYTES = 64 * 1024 * 1024
MISREAD = r"[\xa1-\xff]{3}"
"""Western words seldom have three accented letters in a row, but other scripts do when read as Windows-1252."""

# The UTF-32 marks come first, since one of them starts with a UTF-16 mark.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


@dataclass(frozen=True)
class Text:
    """A decoded file, and what it takes to save it the same way."""

    raw: str
    """Without the byte-order mark, and with the line ends as they were."""
    encoding: str
    mark: bytes = b""

    @property
    def text(self) -> str:
        """With every line end as LF."""
        return self.raw.replace("\r\n", "\n").replace("\r", "\n") if "\r" in self.raw else self.raw

    @property
    def newline(self) -> str:
        """The line end that the file uses first."""
        at = self.raw.find("\n")
        if at < 0:
            return "\r" if "\r" in self.raw else "\n"
        return "\r\n" if at and self.raw[at - 1] == "\r" else "\n"

    def encode(self, raw: str) -> bytes:
        """`raw` saved as this file was. Raises `UnicodeEncodeError` if its code page lacks a character."""
        return self.mark + raw.encode(self.encoding, "surrogateescape")


def decode(data: bytes, path: str, code_page: str = "cp1252") -> Text:
    """Decode a file; `code_page` serves if it is not Unicode. `Text.encode(Text.raw)` gives the same bytes back."""
    mark, encoding = _detect(data, path)
    body = data[len(mark) :]
    if encoding != "utf-8":
        return Text(_decode_wide(body, encoding, path), encoding, mark)
    try:
        return Text(body.decode("utf-8"), "utf-8", mark)
    except UnicodeDecodeError:
        encoding = "utf-8" if mark else code_page
        return Text(body.decode(encoding, "surrogateescape"), encoding, mark)


def narrow(data: bytes, path: str) -> bytes:
    """For a language whose strings keep their bytes: no mark, LF line ends, and UTF-16 or UTF-32 turned into UTF-8."""
    mark, encoding = _detect(data, path)
    body = data[len(mark) :]
    if encoding != "utf-8":
        body = _decode_wide(body, encoding, path).encode("utf-8")
    return body.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in body else body


def _detect(data: bytes, path: str) -> tuple[bytes, str]:
    if len(data) > MAX_TEXT_BYTES:
        message = f"the file is larger than the limit for text, {MAX_TEXT_BYTES >> 20} MB"
        raise BuildError(error(path, "too-large", message, hint="Check that this is the file that you meant."))
    if data[:1] in b"\xef\xff\xfe\x00":
        for mark, encoding in _MARKS:
            if data.startswith(mark):
                return mark, encoding
    # Every format that we read starts with ASCII, so in unmarked UTF-16 every other byte at the start is zero.
    if b"\0" in data[:2] and len(data) >= 4 and len(data) % 2 == 0:
        if data[0] and data[2] and not data[1] and not data[3]:
            return b"", "utf-16-le"
        if data[1] and data[3] and not data[0] and not data[2]:
            return b"", "utf-16-be"
    return b"", "utf-8"


def _decode_wide(body: bytes, encoding: str, path: str) -> str:
    try:
        return body.decode(encoding)
    except UnicodeDecodeError as fault:
        line = body[: fault.start].decode(encoding).count("\n") + 1
        message = f"the file starts as {encoding.upper()} but is damaged here"
        hint = "Open it in an editor and save it as UTF-8."
        raise BuildError(error(path, "bad-encoding", message, line=line, hint=hint)) from None
