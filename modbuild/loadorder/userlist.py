"""BOSS's userlist, read into rules. A fault of grammar spoils the file; a senseless rule spoils only itself."""

import re
from typing import NamedTuple

from modbuild.diagnostics import Diagnostic, error, nearest
from modbuild.files.text import decode
from modbuild.loadorder.lines import CodePageOf, is_plugin_name, split_lines, statements
from modbuild.loadorder.messages import LABELS, Message

MAX_LINES = 20_000
FIRST_GROUP = "esms"
RULE_KEYWORDS = ("ADD", "OVERRIDE", "FOR")
SORT_KEYWORDS = ("BEFORE", "AFTER", "TOP", "BOTTOM")
MESSAGE_KEYWORDS = ("APPEND", "REPLACE")

_KEYWORDS = RULE_KEYWORDS + SORT_KEYWORDS + MESSAGE_KEYWORDS
_LINE = re.compile(r"(DISABLE\s*)?([A-Z]*)\s*(:?)\s*", re.IGNORECASE | re.ASCII)
_OLD_PREFIXES = {"?": "SAY", "$": "SAY", "^": "SAY", "%": "TAG", ":": "REQ", '"': "INC", "*": "ERROR"}
_SLIPS = (
    (r"\.es[mp][\"'\u201c\u201d\u2019]$", "write it without quotes"),
    (r"\.es[mp]\s*+(?://|/\*)", "a comment needs a line of its own"),
    (rf"\.es[mp][\s,;]++(?:{'|'.join(_KEYWORDS)})\s*+:", "each keyword needs a line of its own"),
    (r"\.es[mp]\.ghost$", "write it without .ghost"),
)


class Clause(NamedTuple):
    """A sort line or a message line."""

    keyword: str
    text: str


class Rule(NamedTuple):
    line: int
    enabled: bool
    keyword: str
    subject: str
    clauses: list[Clause]

    @property
    def sort(self) -> Clause | None:
        return next((clause for clause in self.clauses if clause.keyword in SORT_KEYWORDS), None)

    @property
    def message_clauses(self) -> list[Clause]:
        return [clause for clause in self.clauses if clause.keyword in MESSAGE_KEYWORDS]

    @property
    def lines(self) -> list[str]:
        first = f"{'' if self.enabled else 'DISABLE '}{self.keyword}: {self.subject}"
        return [first, *(f"{clause.keyword}: {clause.text}" for clause in self.clauses)]


class Userlist(NamedTuple):
    path: str
    rules: list[Rule]
    faults: list[Diagnostic]
    """With an error among them, `rules` is empty."""


def parse_userlist(data: bytes, path: str, code_page_of: CodePageOf | None = None) -> Userlist:
    """userlist = {rule_line {clause}}

    rule_line = ["DISABLE"] ("ADD" | "OVERRIDE" | "FOR") ":" name
    clause = ("BEFORE" | "AFTER" | "TOP" | "BOTTOM") ":" name | ("APPEND" | "REPLACE") ":" message
    """
    rules: list[Rule] = []
    faults: list[Diagnostic] = []
    errors: list[Diagnostic] = []
    for number, line in statements(split_lines(data, path, MAX_LINES, code_page_of), path, faults):
        if line[0] == "\\":
            continue
        head = _LINE.match(line)
        assert head is not None
        disabled, keyword, text = bool(head[1]), head[2].upper(), line[head.end() :]
        complaint, hint = "", ""
        if keyword not in _KEYWORDS:
            complaint = f"expected a keyword, but found '{(head[2] or line)[:60]}'"
            hint = "Start a comment with //." if line[0] in "#;" else _keyword_hint(keyword)
        elif not head[3]:
            complaint, hint = f"{keyword} needs a colon after it", f"Write '{keyword}: {text[:60]}'."
        elif not text:
            complaint, hint = f"nothing follows '{keyword}:'", "Put its plugin, group or message on the same line."
        elif keyword in RULE_KEYWORDS:
            rules.append(Rule(number, not disabled, keyword, text, []))
        elif disabled:
            complaint, hint = f"DISABLE cannot come before {keyword}", "It goes before the rule's first line."
        elif rules:
            rules[-1].clauses.append(Clause(keyword, text))
        elif not errors:
            complaint, hint = f"{keyword} belongs to no rule", "Start the rule with an ADD, OVERRIDE or FOR line."
        if complaint:
            errors.append(error(path, "userlist-syntax", complaint, line=number, hint=hint))
    return Userlist(path, [] if errors else rules, faults + errors)


def starts_with_rule(data: bytes, path: str) -> bool:
    """Whether a list of unknown kind is a userlist."""
    lines = (
        line for _, line in statements(decode(data, path).text.split("\n", MAX_LINES), path, []) if line[0] != "\\"
    )
    head = _LINE.match(next(lines, ""))
    return bool(head and head[2].upper() in RULE_KEYWORDS and head[3])


def _keyword_hint(word: str) -> str:
    meant = nearest(word[:20], _KEYWORDS)
    return f"Did you mean {meant}?" if meant else f"A line starts with one of {', '.join(_KEYWORDS)}."


def parse_message(text: str) -> Message | None:
    """message = keyword ":" text | old_prefix text"""
    if text[0] in _OLD_PREFIXES:
        kind, body = _OLD_PREFIXES[text[0]], text[1:]
    else:
        kind, _, body = text.partition(":")
    message = Message(kind.strip().upper(), body.strip())
    return message if message.kind in LABELS and message.text else None


def objection(rule: Rule, game_masters: frozenset[str]) -> str:
    """Why the rule could not apply to any installation, or "". `game_masters` are in lower case."""
    for name in (rule.subject, *(clause.text for clause in rule.clauses if clause.keyword in SORT_KEYWORDS)):
        if slip := _slip_in(name):
            return f"'{name}' is not a plugin's name: {slip}"
    is_plugin = is_plugin_name(rule.subject)
    if not is_plugin and rule.keyword != "OVERRIDE":
        return f"{rule.keyword} needs a plugin, and '{rule.subject}' does not end in .esp or .esm"
    if not rule.clauses:
        return "it has no sort line and no message line"
    return _sort_objection(rule, game_masters) or _message_objection(rule)


def _slip_in(name: str) -> str:
    """What is wrong with a name that has more around it than a plugin's."""
    return next((slip for pattern, slip in _SLIPS if re.search(pattern, name, re.IGNORECASE)), "")


def _sort_objection(rule: Rule, game_masters: frozenset[str]) -> str:
    sort = rule.sort
    if sort is None:
        return ""
    subject, anchor = rule.subject.lower(), sort.text.lower()
    inserts = sort.keyword in ("TOP", "BOTTOM")
    objections = (
        (rule.keyword == "FOR", "a FOR rule cannot have a sort line"),
        (len(rule.clauses) - len(rule.message_clauses) > 1, "a rule can have only one sort line"),
        (rule.clauses[0] is not sort, "the sort line must come before the message lines"),
        (subject == anchor, "nothing can be sorted against itself"),
        (subject in game_masters, "the game's master file cannot be moved"),
        (subject == FIRST_GROUP, "the group 'ESMs' cannot be moved"),
        (inserts and not is_plugin_name(subject), "a group cannot be put inside another"),
        (inserts and is_plugin_name(anchor), f"{sort.keyword} needs a group, and '{sort.text}' is a plugin"),
        (
            not inserts and is_plugin_name(subject) != is_plugin_name(anchor),
            "a plugin and a group cannot be sorted against each other",
        ),
        (sort.keyword == "BEFORE" and anchor in game_masters, "nothing can load before the game's master file"),
        (sort.keyword == "BEFORE" and anchor == FIRST_GROUP, "no group can load before the group 'ESMs'"),
        (sort.keyword == "TOP" and anchor == FIRST_GROUP, "nothing can be put at the top of the group 'ESMs'"),
    )
    return next((reason for applies, reason in objections if applies), "")


def _message_objection(rule: Rule) -> str:
    for position, clause in enumerate(rule.message_clauses):
        if not is_plugin_name(rule.subject):
            return "a group cannot have messages"
        if clause.keyword == "REPLACE" and position:
            return "REPLACE must be the first message line, and the only one of its kind"
        if re.match(r"IF(NOT)?\s*\w+\s*\(|ELSE\b", clause.text, re.IGNORECASE):
            return "a rule's message cannot have a condition"
        if parse_message(clause.text) is None:
            return f"a message needs one of {', '.join(LABELS)}, then a colon and its text"
    return ""
