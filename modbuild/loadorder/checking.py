"""`modbuild check` on one list, with no game."""

import os

from modbuild.diagnostics import Diagnostic
from modbuild.loadorder.job import skipped_rule
from modbuild.loadorder.layouts import LAYOUTS
from modbuild.loadorder.lint import find_bad_patterns, find_faults
from modbuild.loadorder.masterlist import parse_masterlist
from modbuild.loadorder.userlist import objection, parse_userlist, starts_with_rule


def is_userlist(data: bytes, path: str) -> bool:
    name = os.path.basename(path).lower()
    return "userlist" in name or ("masterlist" not in name and starts_with_rule(data, path))


def check_list(data: bytes, path: str, game: str | None) -> list[Diagnostic]:
    if is_userlist(data, path):
        userlist = parse_userlist(data, path)
        masters = frozenset(each.master.lower() for each in LAYOUTS.values() if game in (None, each.game))
        reasons = ((rule.line, objection(rule, masters)) for rule in userlist.rules)
        faults = userlist.faults + [skipped_rule(path, line, reason) for line, reason in reasons if reason]
    else:
        masterlist = parse_masterlist(data, path)
        faults = [*find_faults(masterlist), *find_bad_patterns(masterlist)]
    return sorted(faults, key=lambda fault: fault.line)
