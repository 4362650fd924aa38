"""Where one mod undoes another's work on a file, for `modbuild check`."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple

from modbuild.diagnostics import Diagnostic, warning
from modbuild.interfaces.merge import Patch
from modbuild.modfile.merging import Command
from modbuild.modfile.plan import Operation

_HINT = "The higher 'Load Priority' wins, and at the same priority the mod whose name comes later."


class _Claim(NamedTuple):
    operation: Operation
    key: tuple[Hashable, ...]
    value: object
    path: str
    line: int


class _Tree:
    """The claims that no later one has overwritten, by the parts of their keys."""

    def __init__(self) -> None:
        self.claims: list[_Claim] = []
        self.below: dict[Hashable, _Tree] = {}

    def all(self) -> Iterator[_Claim]:
        yield from self.claims
        for tree in self.below.values():
            yield from tree.all()


def conflicts(patches: Sequence[tuple[Operation, Patch]], commands: Mapping[str, Command]) -> Iterator[Diagnostic]:
    """A warning at each place that loses, naming the mod that has the last word. `patches` have been applied."""
    replacing = [at for at, (operation, _) in enumerate(patches) if commands[operation.command].format.replaces]
    last = replacing[-1] if replacing else 0
    winner = patches[last][0]
    for loser, _ in patches[:last]:
        if loser.mod != winner.mod:
            if commands[loser.command].format.replaces:
                message = f"{loser.mod} and {winner.mod} both replace {loser.target}"
            else:
                message = f"{loser.mod} patches {loser.target}, which {winner.mod} then replaces"
            message += f"; {winner.mod} wins"
            yield warning(loser.modfile, "conflict", message, line=loser.line, column=loser.column, hint=_HINT)
    claims = [
        _Claim(each, key, value, patch.path, line)
        for each, patch in patches[last:]
        for key, value, line in patch.claims
    ]
    for lost, won in _overwritten(claims):
        ours, theirs = lost.operation.mod, won.operation.mod
        if ours != theirs and (lost.key, lost.value, type(lost.value) is bool) != (
            won.key,
            won.value,
            type(won.value) is bool,
        ):
            what = f"{_spelt(max(lost.key, won.key, key=len))} in {lost.operation.target}"
            message = f"{ours} and {theirs} both set {what}; {theirs} wins"
            yield warning(
                lost.path, "conflict", message, line=lost.line, hint=f"set again: {won.path}({won.line})\n{_HINT}"
            )


def _overwritten(claims: list[_Claim]) -> Iterator[tuple[_Claim, _Claim]]:
    """Each claim that a later one overlaps, with the one that stands in the end. They are taken from the last."""
    root = _Tree()
    for claim in reversed(claims):
        tree = root
        for part in claim.key:
            if tree.claims:
                break
            tree = tree.below.setdefault(part, _Tree())
        if tree.claims:
            yield claim, tree.claims[0]
        else:
            yield from ((claim, later) for later in tree.all())
            tree.claims.append(claim)


def _spelt(key: tuple[Hashable, ...]) -> str:
    return (
        "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key).removeprefix(".") or "everything"
    )
