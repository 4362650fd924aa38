"""Changing the order on disk so that a kill or a fault at any point loses nothing. `history` says how."""

import contextlib
import os
from collections.abc import Callable
from typing import NamedTuple

from modbuild.builder import Context
from modbuild.diagnostics import BuildError, error
from modbuild.files.disk import Disk
from modbuild.files.writes import sweep
from modbuild.loadorder.history import Change, History, Saved, dump_history, parse_history
from modbuild.loadorder.installation import Installation
from modbuild.loadorder.settings import HISTORY_FILE, Settings
from modbuild.loadorder.storage import State, Storage, order_fact


class Plan(NamedTuple):
    """All that `carry_out` needs, since it may run in another process."""

    change: Change
    """Only what differs."""
    paths: dict[str, str]
    history_path: str
    recorded: bytes | None
    """What that file held when the plan was made."""
    history: History | None
    """None leaves the file as it is."""
    order_fact: str


class Situation:
    """The order as it stands, with any change that was cut short taken as finished."""

    def __init__(self, settings: Settings, disk: Disk, read: Callable[[str], bytes]) -> None:
        self.game = Installation(settings.layout, settings.game_dir, disk)
        self.storage = Storage(self.game, settings.app_data, read)
        self.history_path = os.path.join(
            settings.game_dir if self.storage.uses_times else settings.app_data, HISTORY_FILE
        )
        self._record = self.storage.contents(self.history_path)
        self._recorded = History() if self._record is None else parse_history(self._record, self.history_path)
        self.history = self._recorded._replace(unfinished=None)
        self._on_disk = self.storage.state()
        unfinished = self._recorded.unfinished
        self.state = unfinished.finished(self._on_disk) if unfinished else self._on_disk
        self.order = self.storage.order(self.state)

    def names(self, order: list[str]) -> list[str]:
        return [self.game.plugins[key].name for key in order]

    def sorting(self, order: list[str]) -> tuple[State, History]:
        state = self.storage.storing(order, self.state)
        if state == self.state:
            return state, self.history
        return state, self.history.after_sort(self.names(self.order), self.state, self.names(order))

    def reverting(self, target: Saved) -> tuple[State, History]:
        """Plugins that were installed after `target` was saved go last."""
        order = self.game.masters_first(self.storage.completed(target.order, self.order))
        history = self.history.after_revert(self.names(self.order), self.state, target, self.names(order))
        return self.storage.restoring(order, target.state, self.state), history

    def saved(self, level: str) -> Saved:
        """The order that `--revert LEVEL` asks for."""
        saved = self.history.saved
        target = self.history.overwritten if level == "undo" else next(iter(saved[int(level) - 1 :]), None)
        if target is None:
            message, hint = "no earlier order has been saved", "One is saved whenever a sort changes the order."
            if level == "undo":
                message, hint = "no revert has replaced an order", ""
            elif saved:
                message, hint = "only one earlier order has been saved", "Bring it back with --revert 1."
            raise BuildError(error(self.history_path, "nothing-saved", message, hint=hint))
        return target

    def plan(self, state: State, history: History) -> Plan:
        found = self._on_disk
        after = State(
            {name: time for name, time in state.times.items() if time != found.times[name]},
            {name: data for name, data in state.files.items() if data != found.files[name]},
        )
        before = State(
            {name: found.times[name] for name in after.times}, {name: found.files[name] for name in after.files}
        )
        paths = {name: self.game.plugins[name.lower()].path for name in after.times}
        paths |= {name: self.storage.path(name) for name in after.files}
        to_write = history if paths or history != self._recorded else None
        fact = order_fact(self.game, state.times)
        return Plan(Change(before, after), paths, self.history_path, self._record, to_write, fact)


def carry_out(plan: Plan, context: Context) -> None:
    if not context.dry_run:
        sweep(os.path.dirname(plan.history_path))
    if plan.history is None:
        return
    _check_untouched(plan, context)
    if plan.paths:
        context.write(plan.history_path, dump_history(plan.history._replace(unfinished=plan.change)))
        done: list[str] = []
        try:
            for name in plan.paths:
                _set(name, plan.change.after, plan.paths[name], context)
                done.append(name)
        except OSError:
            # Until the next run finishes the change, the earlier order is better to play with than half of each.
            for name in done:
                with contextlib.suppress(OSError):
                    _set(name, plan.change.before, plan.paths[name], context)
            raise
    context.write(plan.history_path, dump_history(plan.history))


def _check_untouched(plan: Plan, context: Context) -> None:
    """A launcher may have switched a plugin on while we sorted, or another project may have sorted this game."""
    files = {plan.paths[name]: data for name, data in plan.change.before.files.items()}
    for path, expected in (files | {plan.history_path: plan.recorded}).items():
        context.disk.forget(path)
        try:
            data = context.disk.read(path)
        except FileNotFoundError:
            data = None
        if data != expected:
            raise BuildError(error(path, "changed-meanwhile", "the file changed during the sort", hint="Sort again."))


def _set(name: str, state: State, path: str, context: Context) -> None:
    if name in state.times:
        if not context.dry_run:
            os.utime(path, ns=(state.times[name], state.times[name]))
            context.disk.forget(path)
    elif (data := state.files[name]) is None:
        context.remove(path)
    else:
        context.write(path, data)
