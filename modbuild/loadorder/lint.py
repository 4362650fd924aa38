"""The faults of a masterlist that BOSS passes over in silence."""
# Hot: compiled with mypyc.

import re
from collections.abc import Iterator

from modbuild.diagnostics import Diagnostic, warning
from modbuild.loadorder import patterns
from modbuild.loadorder.conditions import bad_pattern, tests_in
from modbuild.loadorder.masterlist import Entry, GroupEnd, GroupStart, Masterlist
from modbuild.loadorder.settings import LANGUAGES

_PATTERN_MARK = re.compile(r"\\\.es|\.\+|[*?]|\|[^|]", re.IGNORECASE)
# These two start with a fixed character, for which a search is many times quicker than for a word in any case.
_VARIABLE = re.compile(r"\((?<=[Rr\s]\()([^)]*)")
_LONG_CHECKSUM = re.compile(r",\s*[0-9A-Fa-f]{9}")


def find_faults(masterlist: Masterlist) -> list[Diagnostic]:
    """All but the patterns that do not compile, in the order of their lines."""
    faults = [*masterlist.faults, *_entry_faults(masterlist), *_condition_faults(masterlist)]
    return sorted(faults, key=lambda fault: fault.line)


def find_bad_patterns(masterlist: Masterlist) -> Iterator[Diagnostic]:
    """Compile every pattern. A sort compiles only those that an installed plugin may match."""
    written = [(item.line, item.name) for item in masterlist.items if type(item) is Entry and item.is_pattern]
    for line, condition in _conditions(masterlist):
        if "REGEX" in condition.upper():
            tests = [test for test in tests_in(condition) if test.kind == "REGEX"]
            written += [(line, patterns.split_folder(test.subject)[1]) for test in tests]
    for line, pattern in written:
        try:
            patterns.compile_pattern(pattern)
        except patterns.PatternError as fault:
            yield bad_pattern(masterlist.path, line, fault)


def _conditions(masterlist: Masterlist) -> Iterator[tuple[int, str]]:
    lines = masterlist.variables + masterlist.global_messages
    for item in masterlist.items:
        if type(item) is Entry:
            lines += item.messages
        if not isinstance(item, GroupEnd) and item.condition:
            yield item.line, item.condition
    yield from ((line.line, line.condition) for line in lines if line.condition)


def _entry_faults(masterlist: Masterlist) -> Iterator[Diagnostic]:
    certain: dict[str, int] = {}
    conditional_groups = 0
    for item in masterlist.items:
        if isinstance(item, GroupStart):
            conditional_groups += bool(item.condition)
        elif isinstance(item, GroupEnd):
            conditional_groups -= bool(item.start.condition)
        elif item.is_pattern:
            if lone := patterns.lone_class(item.name):
                message = f"{lone} is a set of those letters, not a character class"
                yield warning(masterlist.path, "lone-class", message, line=item.line, hint=f"Write [{lone}].")
        elif (key := item.name.lower()) in certain:
            message = f"'{item.name}' is already listed at line {certain[key]}, so this entry is never used"
            hint = "Keep one of them, with the messages of both."
            yield warning(masterlist.path, "duplicate-entry", message, line=item.line, hint=hint)
        elif not item.condition and not conditional_groups and key.endswith((".esp", ".esm")):
            certain[key] = item.line


def _condition_faults(masterlist: Masterlist) -> Iterator[Diagnostic]:
    variables = {variable.text for variable in masterlist.variables}
    spellings = {name.lower(): name for name in variables}
    sound: set[str] = set()
    for line, condition in _conditions(masterlist):
        if condition in sound or not _is_suspect(condition, variables):
            sound.add(condition)
            continue
        for test in tests_in(condition):
            hint = ""
            if test.kind == "VAR" and test.subject not in variables:
                code, message = "unset-variable", f"the variable '{test.subject}' is never set"
                if meant := spellings.get(test.subject.lower()):
                    hint = f"Letter case counts in variables: write '{meant}'."
            elif test.kind == "LANG" and test.subject.lower() not in LANGUAGES:
                code, message = "unknown-language", f"the language is never '{test.subject}'"
                hint = f"The languages are {', '.join(LANGUAGES)}."
            elif test.kind not in ("VAR", "REGEX") and _PATTERN_MARK.search(test.subject):
                code, message = "pattern-as-file", f"{test.kind} takes a file's name, but '{test.subject}' is a pattern"
                hint = 'Only REGEX("...") matches a pattern.'
            elif test.kind == "CHECKSUM" and len(test.operand.lstrip("0")) > 8:
                code, message = "bad-checksum", f"no file has the checksum {test.operand}: it has more than 8 digits"
            else:
                continue
            yield warning(masterlist.path, code, message, line=line, hint=hint)


def _is_suspect(condition: str, variables: set[str]) -> bool:
    """Taking every condition apart would double the time of a sort, so this picks out the few that may be wrong."""
    return (
        not variables.issuperset(_VARIABLE.findall(condition))
        or "\\." in condition
        or ".+" in condition
        or "*" in condition
        or "?" in condition
        or "LANG" in condition.upper()
        or _LONG_CHECKSUM.search(condition) is not None
    )
