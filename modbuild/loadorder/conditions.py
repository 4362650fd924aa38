"""The conditions on a masterlist's lines.

A list has tens of thousands and a sort needs a few hundred, so the parser only checks their form and keeps their text.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, warning
from modbuild.loadorder import patterns, versions
from modbuild.loadorder.installation import Installation

_STRING = r'\s*+"[^"]*+"\s*+'
_TEST = rf"""IF(?:NOT)?\s*+(?:
      VAR\s*+\([^)]*+\)
    | CHECKSUM\s*+\({_STRING},\s*+[0-9A-F]+\s*+\)
    | (?:FILE|ACTIVE|REGEX|LANG)\s*+\({_STRING}\)
    | VERSION\s*+\({_STRING},{_STRING},\s*+[<=>]\s*+\)
)"""
CONDITION = rf"{_TEST}(?:\s*+(?:&&|\|\|)\s*+{_TEST})*"
"""condition = test {("&&" | "||") test}, as a verbose expression that ignores case."""
NOT = "!"
"""Put before a condition's text by the parser, for an ELSE line. The empty condition is true."""

_PARTS = re.compile(
    r'(&&|\|\|)?\s*IF(NOT)?\s*(?:VAR\s*\(([^)]*)|(\w+)\s*\(\s*"([^"]*)"\s*(?:,\s*(?:"([^"]*)"\s*,\s*)?([\w<=>]+))?)',
    re.IGNORECASE,
)


class Test(NamedTuple):
    operator: str
    negated: bool
    kind: str
    subject: str
    """The variable, file, pattern or language."""
    version: str
    operand: str
    """The checksum, or the comparator."""


def tests_in(condition: str) -> Iterator[Test]:
    """test = ("IF" | "IFNOT") kind "(" subject ["," version] ["," operand] ")" """
    for operator, negated, variable, kind, subject, version, operand in _PARTS.findall(condition):
        yield Test(operator, bool(negated), kind.upper() or "VAR", subject or variable.strip(), version, operand)


def negation(condition: str) -> str:
    return condition[1:] if condition.startswith(NOT) else NOT + condition


def bad_pattern(path: str, line: int, fault: patterns.PatternError) -> Diagnostic:
    return warning(path, "bad-pattern", f"this pattern is skipped: {fault}", line=line)


class Evaluator:
    """Answers one masterlist's conditions for one installation."""

    def __init__(self, path: str, installation: Installation, active: frozenset[str], language: str) -> None:
        self.variables: set[str] = set()
        self.faults: list[Diagnostic] = []
        self._path = path
        self._installation = installation
        self._active = active
        self._language = language
        self._matcher = patterns.Matcher()
        self._found: dict[str, bool] = {}

    def holds(self, condition: str, line: int) -> bool:
        """Strictly left to right. A test that cannot change the result is not made, which saves checksums."""
        if not condition:
            return True
        result = True
        for test in tests_in(condition):
            if result != (test.operator == "||"):
                result = self._passes(test, line) != test.negated
        return result != condition.startswith(NOT)

    def matching(self, pattern: str, names: list[str], line: int) -> list[str]:
        """The names that a pattern on this line matches."""
        try:
            return self._matcher.matching(pattern, names) if names else []
        except patterns.PatternError as fault:
            self.faults.append(bad_pattern(self._path, line, fault))
            return []
        except patterns.OutOfTime:
            message = f"the patterns up to here take longer to match than the limit, {patterns.TOTAL_SECONDS:g} s"
            hint = "Simplify those that repeat a repetition, such as (a+)+."
            raise BuildError(error(self._path, "too-slow", message, line=line, hint=hint), *self.faults) from None

    def _passes(self, test: Test, line: int) -> bool:
        game = self._installation
        match test.kind:
            case "VAR":
                return test.subject in self.variables
            case "LANG":
                return test.subject.lower() == self._language
            case "ACTIVE":
                return test.subject.lower() in self._active
            case "FILE":
                return game.exists(test.subject)
            case "CHECKSUM":
                checksum = game.checksum(test.subject)
                return bool(checksum) and int(checksum, 16) == int(test.operand, 16)
            case "VERSION":
                actual = game.version(test.subject)
                return test.operand == ("<" if actual is None else versions.compare(actual, test.version))
        if test.subject not in self._found:
            folder, pattern = patterns.split_folder(test.subject)
            names = game.names(folder, patterns.required_text(pattern))
            self._found[test.subject] = bool(self.matching(pattern, names, line))
        return self._found[test.subject]
