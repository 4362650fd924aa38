"""Reads a TOML file, and says in a user's terms what is wrong with one."""

import re
from typing import Any

from modbuild.diagnostics import BuildError, error
from modbuild.files.text import MISREAD, decode

# What on a line is likely to have caused a syntax error, and the way out.
_SLIPS = (
    ("[\u2018\u2019\u201c\u201d]", "This line has curly quotes, as a word processor types them. Use straight ones."),
    ("\xa0", "This line has a no-break space, as web pages have. Type an ordinary one."),
    (r"\\", "Write a path with forward slashes, or in single quotes."),
    (r"=\s*(True|False|TRUE|FALSE)\b", "Write true and false in lower case."),
    ("", "The file is TOML: see https://toml.io."),
)


def read_toml(data: bytes, path: str, code: str) -> tuple[dict[str, Any], str]:
    """The file's table and its text. Raises `BuildError`, with `code`."""
    import tomllib

    decoded = decode(data, path)
    lines = decoded.text.split("\n")
    for number, line in enumerate(lines, 1) if decoded.encoding == "cp1252" else ():
        if re.search(MISREAD, line.partition("#")[0]):
            message = "this looks like text from a code page other than Western European"
            raise BuildError(error(path, code, message, line=number, hint="Save the file as UTF-8."))
    try:
        return tomllib.loads(decoded.text), decoded.text
    except RecursionError:
        hint = "No option needs more than a list."
        raise BuildError(error(path, code, "the file is nested too deeply", hint=hint)) from None
    except ValueError as fault:
        place = re.search(r"at line (\d+), column (\d+)", str(fault))
        number, column = (min(int(place[1]), len(lines)), int(place[2])) if place else (len(lines), 1)
        hint = next(advice for slip, advice in _SLIPS if re.search(slip, lines[number - 1]))
        message = f"this is not valid TOML: {str(fault).partition(' (at ')[0]}"
        raise BuildError(error(path, code, message, line=number, column=column, hint=hint)) from None
