"""One sort from start to end: read the lists and the game, sort, and say what is to be written."""

import os
from collections.abc import Callable
from typing import NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, has_errors, warning
from modbuild.files.disk import Disk
from modbuild.loadorder.changes import Plan, Situation
from modbuild.loadorder.lint import find_bad_patterns, find_faults
from modbuild.loadorder.masterlist import Masterlist, parse_masterlist
from modbuild.loadorder.report import Report, counted, make_report, moves
from modbuild.loadorder.settings import Settings
from modbuild.loadorder.sorting import sort_plugins
from modbuild.loadorder.userlist import Userlist, parse_userlist

Read = Callable[[str], bytes]


class Job(NamedTuple):
    plan: Plan
    report: Report
    moved: int
    """By this sort, whereas the report goes back to the last one that changed the order."""
    facts: dict[str, str]
    warnings: list[Diagnostic]


def do_sort(settings: Settings, disk: Disk, read: Read, *, keep_going: bool = False, thorough: bool = False) -> Job:
    """Changes nothing. With `thorough`, each of the masterlist's faults is a warning, instead of one for them all."""
    situation = Situation(settings, disk, read)
    game = situation.game
    warnings: list[Diagnostic] = []
    remarks: list[str] = []
    masterlist, userlist = _lists(settings, disk, read, keep_going, warnings, remarks)

    active = situation.storage.active(situation.state)
    if active is None:
        active = frozenset(name.lower() for name in settings.layout.always_active).intersection(game.plugins)
        message = "the list of active plugins was not found, so they are all taken to be off"
        hint = "Start the game's launcher once" + (", or pass --app-data." if settings.layout.app_folder else ".")
        warnings.append(warning(situation.storage.active_path or game.game_dir, "no-active-list", message, hint=hint))

    result = sort_plugins(masterlist, userlist, game, situation.order, active, settings.language)
    earlier = situation.order
    if settings.revert:
        state, history = situation.reverting(situation.saved(settings.revert))
        result = result._replace(order=situation.storage.order(state), lifted=frozenset(), outcomes=[])
    else:
        state, history = situation.sorting(result.order)
        # Measured from the saved order, the log comes out the same however often the sort is repeated or cut short.
        if not settings.trial_run and history.saved and history.is_written(result.order):
            earlier = history.saved[0].order

    faults = find_faults(masterlist)
    if thorough:
        every = dict.fromkeys([*faults, *find_bad_patterns(masterlist), *result.faults])
        warnings += sorted(every, key=lambda fault: fault.line)
    elif (faults := faults + result.faults) and not settings.revert:
        first = min(faults, key=lambda fault: fault.line)
        count = counted(len(faults), "fault")
        remarks.append(f"The masterlist has {count}; 'modbuild check' on it lists them.")
        message = f"the masterlist has {count} that BOSS passes over, the first here; 'modbuild check' on it lists them"
        warnings.append(warning(masterlist.path, "masterlist-faults", message, line=first.line))

    report = make_report(settings, game, masterlist, result, active, earlier, remarks)
    warnings += game.faults
    warnings += [
        skipped_rule(userlist.path, rule.line, reason) for rule, reason in result.outcomes if reason and rule.enabled
    ]
    for problem in report.problems:
        if problem.matters:
            path = game.plugins[problem.plugin].path if problem.plugin else game.data
            warnings.append(warning(path, problem.code, problem.text, hint=problem.hint))
    plan = situation.plan(state, history)
    return Job(plan, report, len(moves(situation.order, result.order)), game.facts, warnings)


def skipped_rule(path: str, line: int, reason: str) -> Diagnostic:
    return warning(path, "rule-skipped", f"this rule is skipped: {reason}", line=line)


def _lists(
    settings: Settings, disk: Disk, read: Read, keep_going: bool, warnings: list[Diagnostic], remarks: list[str]
) -> tuple[Masterlist, Userlist]:
    """A revert wants the lists only for the log's messages, so nothing in them may stand in its way."""
    masterlist, userlist = Masterlist(settings.masterlist, [], [], [], []), Userlist(settings.userlist, [], [])
    try:
        masterlist = _masterlist(settings.masterlist, disk, read)
    except (BuildError, OSError):
        if not settings.revert:
            raise
    try:
        userlist = _userlist(settings, disk, read)
        warnings += userlist.faults
    except (BuildError, OSError) as fault:
        if settings.revert:
            return masterlist, userlist
        if not keep_going or not isinstance(fault, BuildError):
            raise
        for each in fault.diagnostics:
            message = f"{each.message}; sorted without the userlist"
            warnings.append(warning(each.path, each.code, message, line=each.line, hint=each.hint))
            remarks.append(f"The userlist was not used. Line {each.line}: {each.message}.")
    return masterlist, userlist


def _masterlist(path: str, disk: Disk, read: Read) -> Masterlist:
    try:
        masterlist = parse_masterlist(read(path), path)
    except FileNotFoundError:
        hint = _doubled_extension(path, disk) or "Name one with --masterlist, or fetch one with --update."
        raise BuildError(error(path, "no-masterlist", "there is no masterlist here", hint=hint)) from None
    if has_errors(masterlist.faults):
        raise BuildError(*(fault for fault in masterlist.faults if fault.severity == "error"))
    return masterlist


def _userlist(settings: Settings, disk: Disk, read: Read) -> Userlist:
    path = settings.userlist
    try:
        userlist = parse_userlist(read(path), path) if path else Userlist(path, [], [])
    except FileNotFoundError:
        if not settings.creates_userlist:
            hint = _doubled_extension(path, disk) or "Check its path, or sort without one."
            raise BuildError(error(path, "no-userlist", "there is no userlist here", hint=hint)) from None
        userlist = Userlist(path, [], [])
    if has_errors(userlist.faults):
        raise BuildError(*userlist.faults)
    if path and not userlist.rules and (hint := _doubled_extension(path, disk)):
        userlist.faults.append(warning(path, "doubled-extension", f"this userlist has no rules. {hint}"))
    return userlist


def _doubled_extension(path: str, disk: Disk) -> str:
    folder, name = os.path.split(path)
    found = disk.listing(folder).find(name + ".txt")
    return f"There is a '{found}' beside it: Windows hides the second extension. Rename it." if found else ""
