"""Regular expressions from a masterlist, matched against file names.

They run on the `regex` package, which knows POSIX classes and can give up on a match. Compiling a list's hundreds of
patterns would take longer than the rest of a sort, so one is compiled only if some name has its literal text.
"""

import math
import re
from collections.abc import Iterable
from time import process_time
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import regex

MAX_PATTERN_LENGTH = 1000
MAX_REPEATS = 10_000
"""The product of a pattern's counts, as in `(a{100}){100}`. The compiler writes each repeat out."""
PATTERN_SECONDS = 0.5
TOTAL_SECONDS = 10.0

_TOKEN = re.compile(r"([\w ,'&!@%=~;-]+)|\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]])*+\]?|\{[\d,]*\}|.", re.ASCII | re.DOTALL)
# Flags, and escapes that go on past their letter, change what the text after them means.
_UNUSUAL = re.compile(r"\(\?(?![:=!])|\\(?![dDwWsSb])\w")


class PatternError(Exception):
    """A pattern that cannot be used. It matches nothing."""


class OutOfTime(Exception):
    """The list's patterns together have taken too long."""


def required_text(pattern: str) -> str:
    """The longest run of text that every match must hold, in lower case; "" if that cannot be told."""
    if _UNUSUAL.search(pattern):
        return ""
    runs, depth = [""], 0
    for token in _TOKEN.finditer(pattern):
        text = token[0]
        if text == "{" or (text == "|" and depth == 0):
            return ""
        depth += (text == "(") - (text == ")")
        if text[0] in "?*{":
            runs[-1] = runs[-1][:-1]
        runs.append(text if token[1] and depth == 0 else "")
    return max(runs, key=len).lower()


def compile_pattern(pattern: str) -> "regex.Pattern[str]":
    import regex

    if len(pattern) > MAX_PATTERN_LENGTH:
        raise PatternError(f"it is longer than the limit, {MAX_PATTERN_LENGTH:,} characters")
    if math.prod(int(count) or 1 for count in re.findall(r"\{\s*([0-9]+)", pattern)) > MAX_REPEATS:
        raise PatternError(f"its repeat counts multiply to more than the limit, {MAX_REPEATS:,}")
    if re.search(r"\(\?[a-zA-Z0-9-]*x", pattern):
        raise PatternError("the flag x is not supported")  # it would let a count hide from the check above
    try:
        return regex.compile(pattern, regex.IGNORECASE | regex.VERSION0)
    except regex.error as fault:
        raise PatternError(str(fault)) from None
    except Exception:  # deep nesting, and some mixtures of flags, get past the package's own checks
        raise PatternError("it cannot be compiled") from None


class Matcher:
    """Matches the patterns of one sort, within one allowance of processor time."""

    def __init__(self) -> None:
        self._spent = 0.0

    def matching(self, pattern: str, names: Iterable[str]) -> list[str]:
        """The names that the pattern matches whole, in any letter case."""
        if self._spent > TOTAL_SECONDS:
            raise OutOfTime
        start = process_time()
        try:
            compiled = compile_pattern(pattern)
            deadline = process_time() + PATTERN_SECONDS
            return [name for name in names if compiled.fullmatch(name, timeout=max(deadline - process_time(), 1e-3))]
        except (TimeoutError, MemoryError):
            raise PatternError(f"matching takes longer than the limit, {PATTERN_SECONDS} s") from None
        except RuntimeError:
            raise PatternError("it cannot be matched") from None
        finally:
            self._spent += process_time() - start


def lone_class(pattern: str) -> str:
    """A POSIX class that lacks its outer brackets, such as `[:alpha:]`, or ""."""
    tokens = _TOKEN.finditer(pattern) if ":]" in pattern else ()
    return next((token[0] for token in tokens if re.fullmatch(r"\[\^?:\w+:\]", token[0])), "")


def split_folder(pattern: str) -> tuple[str, str]:
    r"""The folder and the name in the argument of `REGEX()`, such as `Textures\\rock(_n)?\.dds`."""
    cut = 0
    for token in _TOKEN.finditer(pattern):
        if token[0] in ("\\\\", "/", "\\/"):
            cut = token.end()
    return re.sub(r"\\(.)", r"\1", pattern[:cut]), pattern[cut:]
