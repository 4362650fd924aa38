"""A load order as a project of one step. A build that has nothing to do only probes facts, so the rest loads late."""

import contextlib
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from modbuild.builder import Builder, Context
from modbuild.diagnostics import note
from modbuild.files.disk import Disk
from modbuild.loadorder.installation import GHOST, Installation
from modbuild.loadorder.lines import is_plugin_name
from modbuild.loadorder.settings import Settings, read_settings
from modbuild.loadorder.storage import order_fact, spelling_fact
from modbuild.model import Options, Project, Step

if TYPE_CHECKING:
    from modbuild.loadorder.changes import Plan

_ORDER = "order"
_SPELLINGS = "spellings"


class Prepared(NamedTuple):
    plan: "Plan"
    log: bytes
    summary: str


def load_project(path: str, options: Options, disk: Disk) -> Project:
    if options.check and disk.is_file(path):
        from modbuild.loadorder.checking import check_list, is_userlist

        data = disk.read(path)
        if not (options.game_dir or options.settings) or is_userlist(data, path):
            return Project(path, Builder(), diagnostics=tuple(check_list(data, path, options.game)))

    settings = read_settings(path, options, disk)
    summary = {
        "game": settings.layout.game,
        "game_dir": settings.game_dir,
        "app_data": settings.app_data or None,
        "masterlist": settings.masterlist,
        "userlist": settings.userlist or None,
        "language": settings.language,
        "log": settings.log,
    }
    deciding = summary | {
        "format": settings.log_format,
        "crc_display": settings.shows_checksums,
        "trial_run": settings.trial_run,
        "revert": settings.revert,
        "keep_going": options.keep_going,
    }
    # A trial run does not make the missing userlist, and doit takes an input that is not there for an error.
    userlist = "" if settings.creates_userlist and settings.trial_run else settings.userlist
    step = Step(
        "loadorder",
        inputs=tuple(filter(None, (settings.masterlist, userlist))),
        outputs=(settings.log,),
        settings="\n".join(f"{key}={value}" for key, value in deciding.items()),
        cost=200,
    )
    return Project(path, LoadOrderBuilder(settings), (step,), summary=summary, in_place=True)


class LoadOrderBuilder(Builder):
    def __init__(self, settings: Settings) -> None:
        self.settings = settings

    def run(self, step: Step, context: Context) -> Prepared:
        from modbuild.loadorder.job import do_sort
        from modbuild.loadorder.log import render_log

        settings, options = self.settings, context.options
        job = do_sort(settings, context.disk, context.read, keep_going=options.keep_going, thorough=options.check)
        for key, value in job.facts.items():
            context.depend(key, value)
        for key in (_ORDER, _SPELLINGS):
            context.depend(key, self.probe(key, context.disk))
        context.report(*job.warnings)
        summary = job.summary(pretend=settings.trial_run or context.dry_run)
        return Prepared(job.plan, render_log(job.report, settings.log_format), summary)

    def commit(self, step: Step, prepared: Prepared, context: Context) -> None:
        from modbuild.loadorder.changes import carry_out

        settings = self.settings
        if not settings.trial_run:
            carry_out(prepared.plan, context)
            context.depend(_ORDER, prepared.plan.order_fact)
        context.write(settings.log, prepared.log)
        if settings.creates_userlist and not settings.trial_run and not context.dry_run:
            _create_userlist(settings.userlist, context)
        if not context.options.check:
            context.report(note(settings.log, "sorted", prepared.summary))

    def clean(self, steps: Sequence[Step] | None, context: Context) -> None:
        """Bring back the user's own last order, unless they have changed the order since, and remove what we made."""
        from modbuild.loadorder.changes import Situation, carry_out
        from modbuild.loadorder.history import same_order

        situation = Situation(self.settings, context.disk, context.disk.read)
        state, history = situation.state, situation.history
        own = [saved for saved in (*history.saved, history.overwritten) if saved and saved.by_user]
        if own and history.is_written(situation.order):
            state = situation.reverting(own[0])[0]
            history = history._replace(written=())
        carry_out(situation.plan(state, history), context)
        if all(same_order(saved.order, situation.storage.order(state)) for saved in own):
            context.remove(situation.history_path)
        else:
            message = "kept, since it holds an order of your own that is not in use; 'sort --revert' brings one back"
            context.report(note(situation.history_path, "orders-kept", message))
        context.remove(self.settings.log)

    def probe(self, key: str, disk: Disk) -> str:
        if key == _SPELLINGS:
            return spelling_fact(self.settings, disk)
        game = self._game(disk)
        # Times order the plugins that loadorder.txt leaves out, and only after a trial run are there any.
        return order_fact(game, {}, by_time=self.settings.trial_run) if key == _ORDER else game.answer(key)

    def describe(self, key: str, old: str, new: str) -> str:
        kind, _, subject = key.partition(":")
        if kind == "header":
            return f"the plugin {subject} changed"
        if kind == "file":
            return f"{subject}, which a condition looks for, is now {new}"
        if kind in ("checksum", "version"):
            return f"the {kind} of {subject} was {old} and is now {new}"
        was, now = ({name for name in value.split("/") if "." in name} for value in (old, new))
        changes = [f"{name} {'was added' if name in now else 'is gone'}" for name in sorted(was ^ now)]
        more = f", and {len(changes) - 3} more" if len(changes) > 3 else ""
        return ", ".join(changes[:3]) + more or ("the order on disk changed" if key == _ORDER else "a folder changed")

    def locate(self, key: str, disk: Disk) -> str | None:
        kind, _, subject = key.partition(":")
        if kind in ("names", _ORDER, _SPELLINGS):
            return None
        return self._game(disk).locate(subject) or None

    def explain(self, path: str, disk: Disk) -> Sequence[str]:
        name = os.path.basename(path).lower().removesuffix(GHOST)
        if not is_plugin_name(name) or name not in self._game(disk).plugins:
            return ()
        from modbuild.loadorder.job import do_sort
        from modbuild.loadorder.log import message_line, printable

        rows = do_sort(self.settings._replace(trial_run=True), disk, disk.read, keep_going=True).report.rows
        row = next(row for row in rows if row.name.lower() == name)
        after = f", after {rows[row.position - 2].name}" if row.position > 1 else ""
        lines = [
            f"{row.name} sorts to position {row.position} of {len(rows)}{after}",
            f"placed by {row.placed_by}",
            *(f"Problem: {problem.text}" for problem in row.problems),
            *map(message_line, row.messages),
        ]
        return [printable(line) for line in lines]

    def _game(self, disk: Disk) -> Installation:
        return Installation(self.settings.layout, self.settings.game_dir, disk)


def _create_userlist(path: str, context: Context) -> None:
    """The file is the user's, so it is not one of the step's outputs, and one that has just appeared is left alone."""
    if context.disk.is_file(path):
        return
    with contextlib.suppress(FileExistsError), open(path, "xb"):
        context.disk.forget(path)
        context.read(path)
