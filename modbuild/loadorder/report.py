"""What a sort found, ready to be shown: every log, and `explain`, is made from this."""

import os
from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from modbuild.loadorder.installation import Installation
from modbuild.loadorder.masterlist import Masterlist
from modbuild.loadorder.messages import Message
from modbuild.loadorder.placement import Place
from modbuild.loadorder.rules import Outcome
from modbuild.loadorder.settings import Settings
from modbuild.loadorder.sorting import Problem, Sorted, find_problems


class Row(NamedTuple):
    """One plugin. Positions count from 1."""

    name: str
    position: int
    moved_from: int
    """0 unless it is one of the fewest plugins whose moves explain the new order."""
    is_recognised: bool
    is_active: bool
    is_master: bool
    is_ghost: bool
    version: str
    checksum: str
    placed_by: str
    messages: list[Message]
    problems: list[Problem]


class Library(NamedTuple):
    """The script extender, or one of its plugins."""

    name: str
    version: str
    checksum: str


class Report(NamedTuple):
    title: str
    extender: str
    summary: list[str]
    counts: dict[str, int]
    masters_moved: bool
    global_messages: list[Message]
    problems: list[Problem]
    outcomes: list[Outcome]
    libraries: list[Library]
    rows: list[Row]


def make_report(
    settings: Settings,
    game: Installation,
    masterlist: Masterlist,
    result: Sorted,
    active: frozenset[str],
    earlier: Sequence[str],
    remarks: list[str],
) -> Report:
    """`earlier` is the order to measure moves from. `remarks` go into the summary."""
    problems = list(find_problems(game, result.order, active))
    problems_of: dict[str, list[Problem]] = {}
    for problem in problems:
        problems_of.setdefault(problem.plugin, []).append(problem)
    moved = moves([name.lower() for name in earlier], result.order)
    rows = []
    for position, key in enumerate(result.order, 1):
        plugin, place = game.plugins[key], result.places[key]
        rows.append(
            Row(
                name=plugin.name,
                position=position,
                moved_from=moved.get(key, 0),
                is_recognised=bool(place.entry or place.rule),
                is_active=key in active,
                is_master=game.is_master(key),
                is_ghost=plugin.is_ghost,
                version=game.plugin_version(key),
                checksum=game.checksum(plugin.name) if settings.shows_checksums else "",
                placed_by=_placed_by(place, key in result.lifted, settings),
                messages=place.messages,
                problems=problems_of.get(key, []),
            )
        )
    masters_moved = any(result.places[key].entry or result.places[key].rule for key in result.lifted)
    summary = [_movement(len(moved), settings), *remarks]
    if masters_moved:
        summary.append("Some plugins are flagged as masters, so they load earlier than the lists put them.")
    if masterlist.revision:
        summary.append(f"The masterlist is revision {masterlist.revision}.")
    return Report(
        title=settings.layout.title,
        extender=settings.layout.extender,
        summary=summary,
        counts=_counts(rows),
        masters_moved=masters_moved,
        global_messages=result.global_messages,
        problems=problems,
        outcomes=result.outcomes,
        libraries=_libraries(game, settings.shows_checksums),
        rows=rows,
    )


def moves(earlier: Sequence[str], order: Sequence[str]) -> dict[str, int]:
    """The earlier position of each plugin outside the longest run that kept its order. The rest only made room."""
    was = {key: position for position, key in enumerate(earlier, 1)}
    positions = [was[key] for key in order if key in was]
    ends: list[int] = []
    follows: dict[int, int] = {}
    for position in positions:
        length = bisect_left(ends, position)
        follows[position] = ends[length - 1] if length else 0
        ends[length : length + 1] = [position]
    stayed, position = set(), ends[-1] if ends else 0
    while position:
        stayed.add(position)
        position = follows[position]
    return {key: was[key] for key in order if key in was and was[key] not in stayed}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _movement(count: int, settings: Settings) -> str:
    plugins = counted(count, "plugin")
    if settings.trial_run:
        return f"This was a trial run, which changed nothing. {plugins if count else 'No plugin'} would move."
    if settings.revert:
        return f"A saved order was brought back, which moved {plugins}."
    return f"The last sort that changed the order moved {plugins}." if count else "The order is unchanged."


def _placed_by(place: Place, lifted: bool, settings: Settings) -> str:
    if settings.revert:
        return "the saved order"
    entry, rule = place.entry, place.rule
    if rule:
        text = f"{os.path.basename(settings.userlist)} line {rule.line} ({', '.join(rule.lines[:2])})"
    elif entry:
        text = f"{os.path.basename(settings.masterlist)} line {entry.line}"
        text += f" (REGEX: {entry.name})" if entry.is_pattern else ""
        text += f", in the group {place.group}" if place.group else ""
    else:
        text = "neither list, so it follows the recognised plugins, in its earlier order"
    return f"{text}; moved up because it is a master" if lifted else text


def _counts(rows: list[Row]) -> dict[str, int]:
    kinds = Counter(message.kind for row in rows for message in row.messages)
    recognised = sum(row.is_recognised for row in rows)
    return {
        "recognised": recognised,
        "unrecognised": len(rows) - recognised,
        "inactive": sum(not row.is_active for row in rows),
        "plugins": len(rows),
        "warnings": kinds["WARN"],
        "errors": kinds["ERROR"],
        "messages": kinds.total(),
    }


def _libraries(game: Installation, with_checksums: bool) -> list[Library]:
    extender = game.layout.extender
    if not game.exists(extender):
        return []
    folder = f"{extender}/Plugins"
    files = {extender: extender}
    files |= {name: f"{folder}/{name}" for name in game.names(folder, ".dll") if name.lower().endswith(".dll")}
    return [
        Library(name, game.version(file) or "", game.checksum(file) if with_checksums else "")
        for name, file in files.items()
    ]
