"""Decides whether a step is out of date, and says why. Each file and each fact is looked at once a run."""
# Hot: compiled with mypyc.

import os
from collections.abc import Callable
from typing import Any, Final

from modbuild.files.disk import ABSENT, Disk

NEVER_BUILT: Final = "it has not been built yet"
FAILED: Final = "it failed last time"

# What is stored of a step is a plain tuple, since tens of thousands are read at each start. These are its fields.
OK: Final = 0
STAMP: Final = 1
SETTINGS: Final = 2
INPUTS: Final = 3
DECLARED: Final = 4
READS: Final = 5
FACTS: Final = 6
OUTPUTS: Final = 7
WARNINGS: Final = 8
REASON: Final = 9
BUILD_TIME: Final = 10


def join_facts(facts: dict[str, str]) -> str:
    """One string, so that the many steps that depend on the same facts share it and its verdict."""
    return "\0".join([f"{key}\0{facts[key]}" for key in sorted(facts)])


def split_facts(joined: str) -> list[tuple[str, str]]:
    parts = joined.split("\0")
    return [(parts[at], parts[at + 1]) for at in range(0, len(parts) - 1, 2)]


class Freshness:
    """Compares records with the disk. `fact_change(key, digest)` says how a fact differs now, or gives ""."""

    def __init__(self, stamp: str, owned: dict[str, str], disk: Disk, fact_change: Callable[[str, str], str]) -> None:
        self._stamp = stamp
        self._owned = owned
        self._disk = disk
        self._fact_change = fact_change
        self._verdicts: dict[str, str] = {}
        self._fact_verdicts: dict[str, str] = {}

    def why_stale(self, step: Any, record: Any) -> str:
        """The reason to run the step, or "" if it is up to date."""
        if record is None:
            return NEVER_BUILT
        return self.input_change(step, record) or (self.output_change(record) if record[OK] else FAILED)

    def input_change(self, step: Any, record: Any) -> str:
        """What differs from the step's last attempt, whether or not that succeeded."""
        if record[STAMP] != self._stamp:
            return _settings_change(record[STAMP], self._stamp)
        if record[INPUTS] != step.inputs:
            return _list_change("input", record[INPUTS], step.inputs)
        if record[SETTINGS] != step.settings:
            return _settings_change(record[SETTINGS], step.settings)
        if record[DECLARED] != step.outputs:
            return _list_change("output", record[DECLARED], step.outputs)
        reads: dict[str, str] = record[READS]
        for path, was in reads.items():
            now = self._disk.digest(path)
            if now != was:
                return f"{path} {'is gone' if now == ABSENT else 'appeared' if was == ABSENT else 'changed'}"
        return self._facts_change(record[FACTS])

    def output_change(self, record: Any) -> str:
        outputs: tuple[str, ...] = record[OUTPUTS]
        for path in outputs:
            now = self._disk.digest(path)
            if now != self._owned.get(path, ABSENT):
                return f"{os.path.basename(path)} {'is missing' if now == ABSENT else 'is not as it was written'}"
        return ""

    def _facts_change(self, joined: str) -> str:
        verdict = self._verdicts.get(joined)
        if verdict is None:
            verdict = ""
            for key, digest in split_facts(joined):
                change = self._fact_verdicts.get(key + digest)
                if change is None:
                    change = self._fact_verdicts[key + digest] = self._fact_change(key, digest)
                if change:
                    verdict = change
                    break
            self._verdicts[joined] = verdict
        return verdict


def _settings_change(old: str, new: str) -> str:
    before, after = old.split("\n"), new.split("\n")
    were, are = set(before), set(after)
    gone = [line for line in before if line and line not in are]
    come = [line for line in after if line and line not in were]
    if gone and come:
        return f"'{gone[0]}' became '{come[0]}'"
    if gone or come:
        return f"'{gone[0]}' no longer holds" if gone else f"'{come[0]}' is new"
    return "the order of its parts changed"


def _list_change(noun: str, old: tuple[str, ...], new: tuple[str, ...]) -> str:
    were, are = set(old), set(new)
    for path in new:
        if path not in were:
            return f"{path} is a new {noun}"
    for path in old:
        if path not in are:
            return f"{path} is no longer an {noun}"
    return f"the order of its {noun}s changed"
