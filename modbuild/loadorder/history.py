"""The saved load orders: a user cannot get them back, so they are kept beside the order itself, not in `.modbuild/`.

The file is also the journal of a change. An order lives in two files or in hundreds of times, which cannot change at
once, so the change is written here first and struck out last. Whoever finds one still here finishes it.
"""

import json
from collections.abc import Sequence
from typing import Any, NamedTuple

from modbuild.diagnostics import BuildError, error
from modbuild.files.text import decode
from modbuild.loadorder.storage import ACTIVE_FILE, ORDER_FILE, State

FORMAT_VERSION = 1
LEVELS = 2

_TIME_TOLERANCE = 2_000_000_000  # FAT rounds a time to two seconds


class Saved(NamedTuple):
    order: list[str]
    state: State
    by_user: bool
    """It is not an order that a sort wrote, so no sort can make it again."""


class Change(NamedTuple):
    before: State
    after: State

    def finished(self, present: State) -> State:
        """`present` with the rest of this change made. What someone else has changed since stays as they left it."""
        times, files = dict(present.times), dict(present.files)
        begun = overtaken = False
        for name, time in present.times.items():
            if name in self.before.times and name in self.after.times:
                if time == self.before.times[name]:
                    times[name] = self.after.times[name]
                elif abs(time - self.after.times[name]) <= _TIME_TOLERANCE:
                    begun = True
                else:
                    overtaken = True
        for name, data in present.files.items():
            if name in self.before.files and name in self.after.files:
                if data == self.before.files[name]:
                    files[name] = self.after.files[name]
                elif data == self.after.files[name]:
                    begun = True
                else:
                    overtaken = True
        return present if overtaken and not begun else State(times, files)


class History(NamedTuple):
    saved: Sequence[Saved] = ()
    """Newest first: the last `LEVELS`, and the user's own newest if it is older than those."""
    written: Sequence[str] = ()
    """The order that the last sort left, while it is the one in force."""
    overwritten: Saved | None = None
    """The order that the last revert replaced."""
    unfinished: Change | None = None

    def is_written(self, order: Sequence[str]) -> bool:
        """Whether `order` is what a sort wrote, but for plugins that have come or gone."""
        return bool(self.written) and same_order(self.written, order)

    def after_sort(self, earlier: list[str], state: State, order: list[str]) -> "History":
        saved = list(self.saved)
        by_user = not self.is_written(earlier)
        if saved and saved[0].order == earlier:
            saved[0] = saved[0]._replace(state=state) if by_user else saved[0]
        elif earlier != order or not saved:
            saved.insert(0, Saved(earlier, state, by_user))
        own = [each for each in saved if each.by_user][:1]
        return History(saved[:LEVELS] + [each for each in own if each not in saved[:LEVELS]], order, self.overwritten)

    def after_revert(self, earlier: list[str], state: State, target: Saved, order: list[str]) -> "History":
        overwritten = self.overwritten
        kept = [*self.saved, *filter(None, [overwritten])]
        by_user = not self.is_written(earlier)
        if all(each.order != earlier for each in kept) and (by_user or not overwritten or not overwritten.by_user):
            overwritten = Saved(earlier, state, by_user)
        return History(self.saved, () if target.by_user else order, overwritten)


def same_order(first: Sequence[str], second: Sequence[str]) -> bool:
    """Whether two orders agree on the plugins that both have."""
    left, right = [name.lower() for name in first], [name.lower() for name in second]
    shared = set(left) & set(right)
    return [key for key in left if key in shared] == [key for key in right if key in shared]


def dump_history(history: History) -> bytes:
    def state(value: State) -> dict[str, Any]:
        files = {name: None if data is None else data.decode("latin-1") for name, data in value.files.items()}
        return {"times": value.times, "files": files}

    def saved(value: Saved) -> dict[str, Any]:
        return {"order": value.order, "by_user": value.by_user, **state(value.state)}

    change = history.unfinished
    document = {
        "version": FORMAT_VERSION,
        "saved": [saved(each) for each in history.saved],
        "written": history.written,
        "overwritten": history.overwritten and saved(history.overwritten),
        "unfinished": change and {"before": state(change.before), "after": state(change.after)},
    }
    return json.dumps(document, indent=1).encode() + b"\n"


def parse_history(data: bytes, path: str) -> History:
    """Raises `BuildError` for a file that is damaged or newer than we know: it is never guessed at or replaced."""
    try:
        document = _typed(json.loads(decode(data, path).text), dict)
        version = _typed(document["version"], int)
        if version > FORMAT_VERSION:
            message = f"these saved orders are in format {version}, and this modbuild knows only {FORMAT_VERSION}"
            raise BuildError(error(path, "newer-format", message, hint="Upgrade modbuild."))
        overwritten, change = document["overwritten"], document["unfinished"]
        return History(
            [_saved(each) for each in _typed(document["saved"], list)],
            _names(document["written"]),
            None if overwritten is None else _saved(overwritten),
            None if change is None else Change(_state(change["before"]), _state(change["after"])),
        )
    except (KeyError, TypeError, ValueError, RecursionError) as fault:
        cause = f"{fault} is missing" if isinstance(fault, KeyError) else getattr(fault, "msg", str(fault))
        hint = "Mend it, or move it away to sort without the saved orders."
        message = f"the saved load orders are damaged: {cause}"
        raise BuildError(error(path, "damaged-record", message, line=getattr(fault, "lineno", 1), hint=hint)) from None


def _saved(value: Any) -> Saved:
    return Saved(_names(value["order"]), _state(value), _typed(value["by_user"], bool))


def _state(value: Any) -> State:
    times, files = _typed(value["times"], dict), _typed(value["files"], dict)
    if any(abs(_typed(time, int)) >= 2**70 for time in times.values()):
        raise ValueError("a time is out of range")
    if not files.keys() <= {ACTIVE_FILE, ORDER_FILE}:
        raise ValueError("it names a file that holds no load order")
    return State(
        times, {name: None if text is None else _typed(text, str).encode("latin-1") for name, text in files.items()}
    )


def _names(value: Any) -> list[str]:
    return [_typed(name, str) for name in _typed(value, list)]


def _typed(value: Any, kind: type) -> Any:
    if type(value) is not kind:
        raise TypeError(f"a value is of the type {type(value).__name__}, not {kind.__name__}")
    return value
