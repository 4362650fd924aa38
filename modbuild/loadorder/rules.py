"""Applying the user's rules, in order, to what the masterlist arranged."""

from collections.abc import Iterable
from typing import NamedTuple

from modbuild.loadorder.installation import Installation
from modbuild.loadorder.lines import is_plugin_name
from modbuild.loadorder.placement import Arrangement, Edge, Place
from modbuild.loadorder.userlist import Clause, Rule, objection, parse_message

_MAX_GUESSES = 50  # each goes through every plugin


class Outcome(NamedTuple):
    rule: Rule
    reason: str
    """Why it was skipped, or "" if it was applied."""


def anchors_of(rules: list[Rule]) -> set[str]:
    """Every name that the rules sort or sort against, in lower case."""
    return {name.lower() for rule in rules if rule.sort for name in (rule.subject, rule.sort.text)}


def apply_rules(
    rules: list[Rule], arrangement: Arrangement, unrecognised: dict[str, Place], game: Installation
) -> list[Outcome]:
    """Changes `arrangement`, and takes the plugins that rules add out of `unrecognised`."""
    last_use = {rule.sort.text.lower(): rule.line for rule in rules if rule.sort and rule.enabled}
    editor = _Editor(arrangement, unrecognised, game, last_use)
    masters = frozenset([game.layout.master.lower()])
    return [
        Outcome(rule, (objection(rule, masters) or editor.apply(rule)) if rule.enabled else "it is disabled")
        for rule in rules
    ]


class _Editor:
    """Each method changes nothing and says why, or does its work and returns ""."""

    def __init__(
        self, arrangement: Arrangement, unrecognised: dict[str, Place], game: Installation, last_use: dict[str, int]
    ) -> None:
        self.sequence, self.places, self.groups = arrangement.sequence, arrangement.places, arrangement.groups
        self.unrecognised = unrecognised
        self.game = game
        self.last_use = last_use
        self.guesses = 0

    def apply(self, rule: Rule) -> str:
        key, sort = rule.subject.lower(), rule.sort
        if sort and not is_plugin_name(key):
            return self.move_group(rule, sort)
        # An absent plugin is worth moving only as an anchor for a later rule.
        is_anchor = rule.keyword == "OVERRIDE" and key in self.places and self.last_use.get(key, 0) > rule.line
        if key not in self.game.plugins and not is_anchor:
            return f"'{rule.subject}' is not installed{self.guess(key, self.plugin_names())}"
        if rule.keyword == "ADD" and key in self.places:
            return f"'{rule.subject}' already has a place; OVERRIDE moves it"
        if rule.keyword == "OVERRIDE" and key not in self.places:
            return f"'{rule.subject}' is not in the masterlist; ADD places it"
        place = self.places.get(key) or self.unrecognised[key]
        if sort and (reason := self.move_plugin(place, rule, sort)):
            return reason
        for clause in rule.message_clauses:
            if clause.keyword == "REPLACE":
                place.messages.clear()
            place.messages += filter(None, [parse_message(clause.text)])
        return ""

    def move_plugin(self, place: Place, rule: Rule, sort: Clause) -> str:
        key = sort.text.lower()
        anchor: Place | Edge
        if sort.keyword in ("TOP", "BOTTOM"):
            if key not in self.groups:
                return self.no_group(sort.text)
            anchor = self.groups[key][sort.keyword == "BOTTOM"]
        elif key not in self.places:
            guess = "" if key in self.game.plugins else self.guess(key, self.plugin_names())
            return f"'{sort.text}' is not in the masterlist, and no earlier rule places it{guess}"
        elif reason := self.crosses_masters(place.key, sort):
            return reason
        else:
            anchor = self.places[key]
        if self.unrecognised.pop(place.key, None):
            self.places[place.key] = place
        else:
            self.sequence.remove(place)
        self.sequence.insert(self.sequence.index(anchor) + (sort.keyword in ("AFTER", "TOP")), place)
        place.rule = rule
        return ""

    def crosses_masters(self, key: str, sort: Clause) -> str:
        anchor = sort.text.lower()
        if key in self.game.plugins and anchor in self.game.plugins:
            flags = self.game.is_master(key), self.game.is_master(anchor)
            if sort.keyword == "BEFORE" and flags == (False, True):
                return f"a plugin that is not a master cannot load before the master '{sort.text}'"
            if sort.keyword == "AFTER" and flags == (True, False):
                return f"a master cannot load after '{sort.text}', which is not one"
        return ""

    def move_group(self, rule: Rule, sort: Clause) -> str:
        for name in (rule.subject, sort.text):
            if name.lower() not in self.groups:
                return self.no_group(name)
        start, end = map(self.sequence.index, self.groups[rule.subject.lower()])
        block = self.sequence[start : end + 1]
        after = sort.keyword == "AFTER"
        anchor = self.groups[sort.text.lower()][after]
        master = self.places.get(self.game.layout.master.lower())
        if not block:
            return f"an earlier rule has split the group '{rule.subject}', which overlaps another in the masterlist"
        if anchor in block:
            return f"the group '{sort.text}' is inside the group '{rule.subject}'"
        if master in block:
            return f"the group '{rule.subject}' holds the game's master file, which cannot be moved"
        del self.sequence[start : end + 1]
        at = self.sequence.index(anchor) + after
        self.sequence[at:at] = block
        for item in block:
            if isinstance(item, Place):
                item.rule = rule
        return ""

    def no_group(self, name: str) -> str:
        return f"the masterlist has no group '{name}'{self.guess(name, self.groups)}"

    def plugin_names(self) -> Iterable[str]:
        return (plugin.name for plugin in self.game.plugins.values())

    def guess(self, written: str, names: Iterable[str]) -> str:
        """The end of a reason, if `written` is one typing mistake from one of `names`."""
        self.guesses += 1
        if self.guesses > _MAX_GUESSES:
            return ""
        meant = next((name for name in names if _one_slip_apart(written.lower(), name.lower())), None)
        return f"; did you mean '{meant}'?" if meant else ""


def _one_slip_apart(first: str, second: str) -> bool:
    """A letter is added, missing, wrong or swapped with the next. A looser test would offer another mod's plugin."""
    if abs(len(first) - len(second)) > 1:
        return False
    start = next((at for at, letter in enumerate(first) if letter != second[at : at + 1]), len(first))
    first, second = first[start:], second[start:]
    return first[1:] in (second, second[1:]) or first == second[1:] or first[1::-1] + first[2:] == second
