"""One sort from start to end: read the lists and the game, sort, and say what is to be written."""

from typing import NamedTuple

from modbuild.diagnostics import Diagnostic, warning
from modbuild.files.disk import Disk
from modbuild.loadorder.changes import Plan, Situation
from modbuild.loadorder.lint import find_bad_patterns, find_faults
from modbuild.loadorder.lists import Read, read_lists
from modbuild.loadorder.report import Report, counted, make_report, moves
from modbuild.loadorder.settings import Settings
from modbuild.loadorder.sorting import sort_plugins


class Job(NamedTuple):
    plan: Plan
    report: Report
    moved: int
    """By this sort, whereas the report goes back to the last one that changed the order."""
    facts: dict[str, str]
    warnings: list[Diagnostic]

    def summary(self, *, pretend: bool) -> str:
        counts = self.report.counts
        grave = [counted(counts[f"{kind}s"], kind) for kind in ("error", "warning") if counts[f"{kind}s"]]
        return (
            f"{counted(counts['plugins'], 'plugin')}: {self.moved:,} {'would move' if pretend else 'moved'}, "
            f"{counts['unrecognised']:,} unrecognised; this log has {counted(counts['messages'], 'message')}"
            + (f", among them {' and '.join(grave)}" if grave else "")
        )


def do_sort(settings: Settings, disk: Disk, read: Read, *, keep_going: bool = False, thorough: bool = False) -> Job:
    """Changes nothing. With `thorough`, each of the masterlist's faults is a warning, instead of one for them all."""
    situation = Situation(settings, disk, read)
    game = situation.game
    masterlist, userlist, warnings, remarks = read_lists(settings, game, read, keep_going=keep_going)

    active = situation.storage.active(situation.state)
    if active is None:
        active = frozenset(name.lower() for name in settings.layout.always_active).intersection(game.plugins)
        message = "the list of active plugins was not found, so they are all taken to be off"
        inside = settings.layout.app_folder
        remedy = f", or pass the folder that holds {inside}/plugins.txt as --app-data" if inside else ""
        hint = f"Start the game's launcher once{remedy}."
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
