"""Where the masterlist puts each plugin."""
# Hot: compiled with mypyc.

from collections.abc import Iterable
from dataclasses import dataclass, field

from modbuild.loadorder.conditions import Evaluator
from modbuild.loadorder.masterlist import ELSE, Entry, GroupEnd, GroupStart, Line, Masterlist
from modbuild.loadorder.messages import Message
from modbuild.loadorder.patterns import required_text
from modbuild.loadorder.userlist import Rule


@dataclass(eq=False)
class Place:
    """A plugin, which need not be installed if a rule names it, and what put it where it is."""

    key: str
    entry: Entry | None = None
    group: str = ""
    messages: list[Message] = field(default_factory=list)
    rule: Rule | None = None
    """The last rule that moved it or its group."""


@dataclass(eq=False)
class Edge:
    """The start or the end of a group."""


@dataclass
class Arrangement:
    """The recognised plugins in order, among the edges of the groups."""

    sequence: list[Place | Edge] = field(default_factory=list)
    places: dict[str, Place] = field(default_factory=dict)
    groups: dict[str, tuple[Edge, Edge]] = field(default_factory=dict)
    """By their names in lower case."""


def set_variables(masterlist: Masterlist, evaluator: Evaluator) -> None:
    held = True
    for variable in masterlist.variables:
        held = not held if variable.condition == ELSE else evaluator.holds(variable.condition, variable.line)
        if held:
            evaluator.variables.add(variable.text)


def messages_of(lines: Iterable[Line], evaluator: Evaluator) -> list[Message]:
    return [Message(line.kind, line.text) for line in lines if evaluator.holds(line.condition, line.line)]


def arrange(masterlist: Masterlist, evaluator: Evaluator, installed: list[str], anchors: set[str]) -> Arrangement:
    """Each plugin takes the place and the messages of the first entry that names or matches it and holds.

    `anchors` are placed too, for rules to sort against. Only these and the `installed` have their conditions tested.
    """
    result = Arrangement()
    is_installed = set(installed)
    wanted = is_installed | anchors
    all_names = "/".join(installed)
    starts: dict[str, Edge] = {}
    ends: dict[str, Edge] = {}
    misnamed_ends: dict[str, Edge] = {}
    groups: list[str] = []
    skipped: GroupStart | None = None
    for item in masterlist.items:
        if skipped is not None:
            if isinstance(item, GroupEnd) and item.start is skipped:
                skipped = None
        elif isinstance(item, Entry):
            if not item.is_pattern:
                keys = [key] if (key := item.name.lower()) in wanted else []
            elif (text := required_text(item.name)) in all_names:
                keys = evaluator.matching(
                    item.name, [key for key in installed if text in key and key in wanted], item.line
                )
            else:
                continue
            if keys and evaluator.holds(item.condition, item.line):
                for key in keys:
                    messages = messages_of(item.messages, evaluator) if key in is_installed else []
                    result.places[key] = Place(key, item, groups[-1] if groups else "", messages)
                    result.sequence.append(result.places[key])
                    wanted.remove(key)
        elif isinstance(item, GroupEnd):
            # As in BOSS, a group runs to the last end that bears its name, whatever that end closes.
            result.sequence.append(edge := Edge())
            misnamed_ends[groups.pop().lower()] = edge
            if item.name.lower() in starts:
                ends[item.name.lower()] = edge
        elif evaluator.holds(item.condition, item.line):
            result.sequence.append(edge := Edge())
            starts.setdefault(item.name.lower(), edge)
            groups.append(item.name)
        else:
            skipped = item
    result.groups = {name: (start, ends.get(name) or misnamed_ends[name]) for name, start in starts.items()}
    return result
