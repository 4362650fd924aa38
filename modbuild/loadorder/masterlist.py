"""BOSS's masterlist, read into entries.

BOSS takes any line that it does not understand for a plugin's name, and that phantom then takes the messages below it.
To give the same order and messages we read them the same way and keep a warning for each such line.
"""
# Hot: compiled with mypyc.

import re
from typing import NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, warning
from modbuild.loadorder.conditions import CONDITION, negation
from modbuild.loadorder.lines import CodePageOf, curly_quote_hint, is_plugin_name, split_lines, statements
from modbuild.loadorder.messages import LABELS

MAX_LINES = 500_000
MAX_GROUP_DEPTH = 100
ELSE = "ELSE"
KEYWORDS = (*LABELS, "MOD", "REGEX", "SET", "BEGINGROUP", "ENDGROUP")

# line = [condition | "ELSE"] [["GLOBAL"] keyword ":"] text
_LINE = re.compile(
    rf"""(?:({CONDITION})\s*|(ELSE)(?:\s+|(?=:)))?
    (?:(GLOBAL\s*)({"|".join(LABELS)})\s*:|({"|".join(KEYWORDS)})\s*:|(?<=[)\sE]):)?\s*""",
    re.IGNORECASE | re.VERBOSE | re.ASCII,
)
_OTHER_GROUP_LINE = re.compile(r"(?:\\(BEGINGROUP|ENDGROUP)\\+\s*:?|(ENDGROUP)(?!\S))\s*", re.IGNORECASE | re.ASCII)
_BROKEN_CONDITION = re.compile(r"IF(?:NOT)?(?:\s+[A-Z]+|VAR|FILE|CHECKSUM|VERSION|REGEX|ACTIVE|LANG)\s*\(", re.I)
# `REQ Oak.esp` is a message, but `REQ - Patch.esp` and `Say When.esp` are plugins.
_LOST_COLON = re.compile(rf"(?:{'|'.join(KEYWORDS)})\s+\w")
# Without straight quotes, a condition has only characters that a plugin's name may have.
_UNREAD_CONDITION = re.compile(
    r"(?:(?:&&|AND|OR)\s*+)?IF(?:\s*+NOT)?[\s(!]*+(?:VAR|FILE|CHECKSUM|VERSION|REGEX|ACTIVE|LANG)\s*+\(", re.I
)
_NOT_IN_NAMES = re.compile(r'[:"/\\*?<>|]')


# A list has tens of thousands of the next two, and mypyc makes plain classes much faster than named tuples.
class Line:
    """A message, or with the kind SET a variable."""

    def __init__(self, line: int, condition: str, kind: str, text: str) -> None:
        self.line = line
        self.condition = condition
        self.kind = kind
        self.text = text


class Entry:
    """A plugin's name or a pattern, and its messages."""

    def __init__(self, line: int, condition: str, name: str, is_pattern: bool) -> None:
        self.line = line
        self.condition = condition
        self.name = name
        self.is_pattern = is_pattern
        self.messages: list[Line] = []


class GroupStart(NamedTuple):
    line: int
    condition: str
    name: str


class GroupEnd(NamedTuple):
    """Each start has exactly one end, and they nest, however the list was written."""

    line: int
    name: str
    """As written, which is not always the name of the group that it closes."""
    start: GroupStart


class Masterlist(NamedTuple):
    path: str
    variables: list[Line]
    global_messages: list[Line]
    items: list[Entry | GroupStart | GroupEnd]
    faults: list[Diagnostic]
    """Those seen while parsing; `lint` finds the rest. With an error among them the list must not be used."""
    revision: str = ""


def parse_masterlist(data: bytes, path: str, code_page_of: CodePageOf | None = None) -> Masterlist:
    lines = split_lines(data, path, MAX_LINES, code_page_of)
    revision = re.search(r"\$Revision: *(\w+) *\$", "\n".join(lines[:10]))
    parser = _Parser(Masterlist(path, [], [], [], [], revision[1] if revision else ""))
    for number, line in statements(lines, path, parser.result.faults):
        if line[0] != "#":
            parser.line(number, line)
    parser.close_groups(0, len(lines))
    return parser.result


class _Parser:
    def __init__(self, result: Masterlist) -> None:
        self.result = result
        self.groups: list[GroupStart] = []
        self.ended: dict[str, int] = {}
        self.previous_group: GroupStart | None = None
        self.previous_entry: Entry | None = None
        self.messages: list[Line] | None = None
        """Where the next message belongs."""

    def line(self, number: int, line: str) -> None:
        if ":" not in line and line[0] not in "IiEe\\":  # no keyword, condition or group line: half of a list
            self.entry(number, "", "", line)
            return
        head = _LINE.match(line)
        assert head is not None
        condition, otherwise, is_global, global_keyword, keyword = head.groups("")
        condition = ELSE if otherwise else condition
        keyword = (keyword or global_keyword).upper()
        text = line[head.end() :]
        if not keyword and text[:1] in "\\Ee" and (group := _OTHER_GROUP_LINE.match(text)):
            is_name = group[2] and is_plugin_name(text)
            keyword, text = ("", text) if is_name else ((group[1] or group[2]).upper(), text[group.end() :])

        if keyword == "ENDGROUP":
            self.group_end(number, text)
        elif not text:
            self.messages = None
            self.warn(number, "empty-line", f"nothing follows '{keyword or line}', so the line is ignored")
        elif is_global:
            self.global_message(number, condition, keyword, text)
        elif keyword in LABELS:
            self.message(number, condition, keyword, text)
        elif keyword == "SET":
            self.variable(number, condition, text)
        elif keyword == "BEGINGROUP":
            self.group_start(number, condition, text)
        else:
            self.entry(number, condition, keyword, text)

    def entry(self, number: int, condition: str, keyword: str, name: str) -> None:
        """entry = ["MOD" ":"] name | "REGEX" ":" pattern"""
        could_be_name = is_plugin_name(name) and not _NOT_IN_NAMES.search(name)
        if keyword != "REGEX" and (not could_be_name or (not keyword and _is_misread(name))):
            self.phantom(number, bool(condition), keyword, name)
        if condition == ELSE:
            condition = self.opposite(number, self.previous_entry, "plugin line in its group")
        entry = self.previous_entry = Entry(number, condition, name, keyword == "REGEX")
        self.messages = entry.messages
        self.result.items.append(entry)

    def message(self, number: int, condition: str, keyword: str, text: str) -> None:
        """message = ("SAY" | "TAG" | "REQ" | "INC" | "DIRTY" | "WARN" | "ERROR") ":" text"""
        if self.messages is None:
            hint = "Move it up to its plugin. A group line, GLOBAL, SET or an empty message ends a plugin's messages."
            self.warn(number, "lost-message", "this message follows no plugin, so it is never shown", hint)
            return
        if condition == ELSE:
            condition = self.opposite(number, self.messages[-1] if self.messages else None, "message of its plugin")
        self.messages.append(Line(number, condition, keyword, text))

    def global_message(self, number: int, condition: str, keyword: str, text: str) -> None:
        """global_message = "GLOBAL" message"""
        earlier = self.result.global_messages
        if condition == ELSE:
            condition = self.opposite(number, earlier[-1] if earlier else None, "global message")
        earlier.append(Line(number, condition, keyword, text))
        self.messages = None

    def variable(self, number: int, condition: str, name: str) -> None:
        """variable = "SET" ":" name"""
        # ELSE stays as it is: the line before may set a variable that its own condition tests.
        if condition == ELSE and not self.result.variables:
            self.opposite(number, None, "SET line")
        self.result.variables.append(Line(number, condition, "SET", name))
        self.messages = None

    def group_start(self, number: int, condition: str, name: str) -> None:
        r"""group_start = ("BEGINGROUP" | "\BeginGroup\") ":" name"""
        if len(self.groups) == MAX_GROUP_DEPTH:
            message = f"groups nest deeper than the limit, {MAX_GROUP_DEPTH}"
            raise BuildError(error(self.result.path, "too-deep", message, line=number, hint="End some with ENDGROUP."))
        if condition == ELSE:
            condition = self.opposite(number, self.previous_group, "group beside it")
        self.groups.append(GroupStart(number, condition, name))
        self.result.items.append(self.groups[-1])
        self.messages = self.previous_entry = self.previous_group = None

    def group_end(self, number: int, name: str) -> None:
        r"""group_end = ("ENDGROUP" | "\EndGroup\\") [":" [name]]"""
        self.messages = None
        if not self.groups:
            self.warn(number, "surplus-endgroup", "no group is open here, so the line is ignored")
            return
        key = name.lower()
        for depth in range(len(self.groups), 0, -1):
            if self.groups[depth - 1].name.lower() == key:
                self.close_groups(depth, number)
                break
        start = self.previous_group = self.groups.pop()
        if name and key != start.name.lower():
            message = f"this ends the group '{start.name}' of line {start.line}, but names '{name}'"
            if key in self.ended:
                message += f", which was closed at line {self.ended[key]}"
            self.warn(number, "mismatched-group", message, f"Write 'ENDGROUP: {start.name}'.")
        self.ended[start.name.lower()] = number
        self.result.items.append(GroupEnd(number, name or start.name, start))

    def close_groups(self, depth: int, number: int) -> None:
        """End the groups that were left open inside the first `depth`."""
        while len(self.groups) > depth:
            start = self.groups.pop()
            message = f"the group '{start.name}' is never closed, so it runs to line {number}"
            self.warn(start.line, "unclosed-group", message, f"Add 'ENDGROUP: {start.name}' after its last plugin.")
            self.result.items.append(GroupEnd(number, start.name, start))

    def opposite(self, number: int, previous: Line | Entry | GroupStart | None, kind: str) -> str:
        if previous is None:
            message = f"ELSE needs an earlier {kind} to be the opposite of"
            hint = "Write the condition out with IF or IFNOT."
            self.result.faults.append(error(self.result.path, "stray-else", message, line=number, hint=hint))
            return ""
        return negation(previous.condition)

    def phantom(self, number: int, has_condition: bool, keyword: str, name: str) -> None:
        if not has_condition and not keyword and _BROKEN_CONDITION.match(name):
            hint = curly_quote_hint(name) or _CONDITION_FORMS
            fault = error(self.result.path, "bad-condition", "this condition cannot be read", line=number, hint=hint)
            self.result.faults.append(fault)
        else:
            shown = name if len(name) <= 60 else name[:57] + "..."
            message = f"'{shown}' is taken for a plugin's name, but {_why_no_plugin(name)}"
            self.warn(number, "phantom-plugin", message, "It places no plugin, and the messages below it are lost.")

    def warn(self, number: int, code: str, message: str, hint: str = "") -> None:
        self.result.faults.append(warning(self.result.path, code, message, line=number, hint=hint))


_CONDITION_FORMS = (
    'After IF or IFNOT comes VAR(name), FILE("file"), ACTIVE("plugin"), REGEX("pattern"), LANG("language"), '
    'CHECKSUM("file", 1A2B3C4D) or VERSION("file", "1.0", <).'
)


def _is_misread(name: str) -> bool:
    """Whether a possible name for a file is rather a message or a condition that has gone wrong."""
    return bool(_LOST_COLON.match(name) or ("(" in name and _UNREAD_CONDITION.match(name)))


def _why_no_plugin(name: str) -> str:
    first = re.split(r"[\s:(]", name, maxsplit=1)[0]
    word, rest = first.upper(), name[len(first) :].lstrip()
    if word in ("IF", "IFNOT") and _BROKEN_CONDITION.match(name):
        return "it is a condition with no && or || before it"
    if name.startswith(("&&", "||")):
        return curly_quote_hint(name).lower().rstrip(".") or "it is a condition that cannot be read"
    if _UNREAD_CONDITION.match(name):
        return "it is a faulty condition: IFNOT is one word, && and || join tests, and brackets cannot group them"
    if rest.startswith('("') or (word == "VAR" and rest.startswith("(")):
        return "it is a condition with no IF before it"
    if name.startswith("{{"):
        return "it is Bash Tags with no 'TAG:' before them"
    if word == "GLOBAL":
        return f"GLOBAL needs one of {', '.join(LABELS)} and a colon after it"
    if word in KEYWORDS and not rest.startswith("-"):
        return "a line has only one keyword" if rest.startswith(":") else f"{word} needs a colon after it"
    if first and rest.startswith(":"):
        return f"'{first}' is no keyword; those are {', '.join(KEYWORDS)}"
    if "//" in name or "/*" in name:
        return "it has a comment, which needs a line of its own"
    if is_plugin_name(name):
        return "it has a character that no file name can; a pattern needs 'REGEX:' before it"
    return "it does not end in .esp or .esm"
