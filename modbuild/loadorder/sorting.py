"""The sort itself, and what is wrong with the order that comes of it."""

from collections.abc import Iterator
from typing import NamedTuple

from modbuild.diagnostics import Diagnostic
from modbuild.loadorder.conditions import Evaluator
from modbuild.loadorder.installation import Installation
from modbuild.loadorder.layouts import MAX_ACTIVE
from modbuild.loadorder.masterlist import Masterlist
from modbuild.loadorder.messages import Message
from modbuild.loadorder.placement import Place, arrange, messages_of, set_variables
from modbuild.loadorder.rules import Outcome, anchors_of, apply_rules
from modbuild.loadorder.userlist import Userlist


class Sorted(NamedTuple):
    """Plugins are known by their names in lower case."""

    order: list[str]
    places: dict[str, Place]
    lifted: frozenset[str]
    """The masters that the lists put after a plugin that is not one."""
    global_messages: list[Message]
    outcomes: list[Outcome]
    faults: list[Diagnostic]
    """Patterns that could not be used."""


class Problem(NamedTuple):
    """Something that the headers show and the lists do not."""

    plugin: str
    """Empty if it is about the whole order."""
    code: str
    text: str
    hint: str
    matters: bool = True
    """False for a plugin that is switched off."""


def sort_plugins(
    masterlist: Masterlist,
    userlist: Userlist,
    game: Installation,
    present: list[str],
    active: frozenset[str],
    language: str,
) -> Sorted:
    evaluator = Evaluator(masterlist.path, game, active, language)
    set_variables(masterlist, evaluator)
    global_messages = messages_of(masterlist.global_messages, evaluator)
    arrangement = arrange(masterlist, evaluator, list(game.plugins), anchors_of(userlist.rules))
    unrecognised = {key: Place(key) for key in present if key not in arrangement.places}
    outcomes = apply_rules(userlist.rules, arrangement, unrecognised, game)

    places = {item.key: item for item in arrangement.sequence if isinstance(item, Place) and item.key in game.plugins}
    places |= unrecognised
    listed = list(places)
    first_other = next((at for at, key in enumerate(listed) if not game.is_master(key)), len(listed))
    lifted = frozenset(filter(game.is_master, listed[first_other:]))
    return Sorted(game.masters_first(listed), places, lifted, global_messages, outcomes, evaluator.faults)


def find_problems(game: Installation, order: list[str], active: frozenset[str]) -> Iterator[Problem]:
    if len(active) > MAX_ACTIVE:
        text = f"{len(active)} plugins are active, and {game.layout.title} can load only {MAX_ACTIVE}"
        yield Problem("", "too-many-plugins", text, f"Switch off or merge at least {len(active) - MAX_ACTIVE}.")
    if game.layout.master.lower() not in game.plugins:
        text = f"the game's master file, {game.layout.master}, is not installed"
        yield Problem("", "missing-master", text, "Check --game and --game-dir.")
    positions = {key: position for position, key in enumerate(order)}
    for key in order:
        name, header, is_on = game.plugins[key].name, game.header(key), key in active
        if header.damage:
            yield Problem(key, "damaged-plugin", f"'{name}' is damaged: {header.damage}", "Install it again.")
        for master in map(game.installed_name, dict.fromkeys(header.masters)):
            needs = f"'{name}' needs the master '{master}', which"
            if master.lower() not in positions:
                hint = "Install the master, or switch the plugin off."
                yield Problem(key, "missing-master", f"{needs} is not installed", hint, is_on)
                continue
            if is_on and master.lower() not in active:
                yield Problem(key, "inactive-master", f"{needs} is not active", "Switch it on, or the plugin off.")
            if positions[master.lower()] > positions[key]:
                hint = "Add a rule to the userlist that puts the plugin AFTER it."
                if game.is_master(key) and not game.is_master(master.lower()):
                    hint = "The plugin is flagged as a master and its master is not, so no order can mend this."
                yield Problem(key, "late-master", f"{needs} loads after it", hint, is_on)
