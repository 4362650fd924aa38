"""The lines of a list, without its block comments. Both of BOSS's lists are read a line at a time."""
# Hot: compiled with mypyc.

from collections.abc import Callable, Iterator

from modbuild.diagnostics import BuildError, Diagnostic, error, warning
from modbuild.files.text import decode

MAX_LINE_LENGTH = 20_000

CodePageOf = Callable[[bytes], str]


def split_lines(data: bytes, path: str, limit: int, code_page_of: CodePageOf | None = None) -> list[str]:
    """Every line of a text file that has at most `limit` of them.

    Lists are pasted together from many hands, so a line that is not UTF-8 is in a code page and spoils no other.
    """
    text = decode(data, path, "utf-8").text
    hint = "Check that this is the file that you meant."
    lines = text.split("\n", limit)
    if len(lines) > limit and lines[limit]:
        message = f"the file has more lines than the limit, {limit:,}"
        raise BuildError(error(path, "too-large", message, line=limit + 1, hint=hint))
    if b"\0" in data and "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise BuildError(error(path, "not-text", "the file holds a zero byte, so it is not text", line=line, hint=hint))
    if max(map(len, lines)) > MAX_LINE_LENGTH:
        line = next(number for number, each in enumerate(lines, 1) if len(each) > MAX_LINE_LENGTH)
        message = f"the line is longer than the limit, {MAX_LINE_LENGTH:,} characters"
        raise BuildError(error(path, "too-large", message, line=line, hint=hint))
    if _is_unicode(text):
        return lines
    code_page = code_page_of(data) if code_page_of else "cp1252"
    return [
        each if _is_unicode(each) else each.encode("utf-8", "surrogateescape").decode(code_page, "surrogateescape")
        for each in lines
    ]


def _is_unicode(text: str) -> bool:
    try:
        text.encode("utf-16")  # refuses the same as UTF-8, in a fraction of the time
    except UnicodeEncodeError:
        return False
    return True


def statements(lines: list[str], path: str, faults: list[Diagnostic]) -> Iterator[tuple[int, str]]:
    """The number and trimmed text of each line that is not blank or a comment.

    A block comment opens only at the start of a line. It may close anywhere, and the rest of that line counts.
    """
    last_close = next((number for number in range(len(lines), 0, -1) if "*/" in lines[number - 1]), 0)
    in_comment = False
    for number, line in enumerate(lines, 1):
        if in_comment:
            if "*/" not in line:
                continue
            line, in_comment = line.partition("*/")[2], False
        line = line.strip()
        while line.startswith("/*"):
            _, closed, line = line[2:].partition("*/")
            line = line.lstrip()
            in_comment = not closed and number < last_close
            if not closed and not in_comment:
                message = "this comment is never closed, so the lines below it count"
                faults.append(warning(path, "unclosed-comment", message, line=number, hint="End it with */."))
        if line and not line.startswith("//"):
            yield number, line


def is_plugin_name(name: str) -> bool:
    return name[-4:].lower() in (".esp", ".esm")


def curly_quote_hint(line: str) -> str:
    """A hint for a line that a word processor has been at, or nothing."""
    return 'It has curly quotes; write straight ones (").' if any(mark in line for mark in "\u201c\u201d\u201e") else ""
