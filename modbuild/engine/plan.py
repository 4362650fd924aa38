"""The steps of a workspace as one graph, and which of them may have to run."""
# Hot: compiled with mypyc.

from collections.abc import Iterable, Sequence

from modbuild.diagnostics import BuildError, error
from modbuild.engine.context import Outcome
from modbuild.engine.tracked import TrackedProject
from modbuild.model import Step

Place = tuple[TrackedProject, int]
"""A project, and the index of one of its steps."""


class Work:
    """A step in one build."""

    __slots__ = ("finished", "index", "outcome", "owner", "reason", "step", "upstream")

    def __init__(self, owner: TrackedProject, index: int, reason: str) -> None:
        self.owner = owner
        self.index = index
        self.step: Step = owner.project.steps[index]
        self.reason = reason
        """Why it must run, or "" if nothing says so yet."""
        self.upstream: Sequence[Work] = ()
        self.outcome: Outcome | None = None
        """Of an `in_place` step that has run and waits to be committed."""
        self.finished = 0
        """Its place, from 1, in the order in which steps finished."""


def upstream_of(projects: Sequence[TrackedProject]) -> dict[Place, list[Place]]:
    """For each step that waits for others, those others. Raises `BuildError` if two steps claim one output."""
    makers: dict[str, Place] = {}
    for owner in projects:
        for index, step in enumerate(owner.project.steps):
            for path in step.outputs:
                # Windows takes two spellings for one file.
                rival = makers.setdefault(path.lower(), (owner, index))
                if rival[1] != index or rival[0] is not owner:
                    raise _clash(path, rival, (owner, index))
    edges: dict[Place, list[Place]] = {}
    for owner in projects:
        steps = owner.project.steps
        indexes = {step.name: index for index, step in enumerate(steps)}
        if len(indexes) < len(steps):
            name = next(step.name for index, step in enumerate(steps) if indexes[step.name] != index)
            raise _bad_graph(owner, f"two steps are called '{name}'")
        for index, step in enumerate(steps):
            for path in step.inputs:
                maker = makers.get(path.lower())
                if maker is not None and maker != (owner, index):
                    edges.setdefault((owner, index), []).append(maker)
            for name in step.after:
                if name not in indexes:
                    raise _bad_graph(owner, f"the step '{step.name}' comes after '{name}', which does not exist")
                edges.setdefault((owner, index), []).append((owner, indexes[name]))
    return edges


def plan(projects: Sequence[TrackedProject], everything: bool = False) -> list[Work]:
    """The steps that are stale or wait for one that is; with `everything`, the others too."""
    edges = upstream_of(projects)
    works: dict[Place, Work] = {}
    for owner in projects:
        options = owner.found.options
        forced = "--force was given" if options.force else "it is being checked" if options.check else ""
        for index, step in enumerate(owner.project.steps):
            reason = forced or owner.why_stale(step)
            if reason or everything:
                works[owner, index] = Work(owner, index, reason)
    for place in _in_order(edges):
        upstream = [works[maker] for maker in dict.fromkeys(edges[place]) if maker in works]
        if upstream:
            works.setdefault(place, Work(*place, "")).upstream = upstream
    return list(works.values())


def _in_order(edges: dict[Place, list[Place]]) -> Iterable[Place]:
    if not edges:
        return ()
    from graphlib import CycleError, TopologicalSorter

    try:
        return [place for place in TopologicalSorter(edges).static_order() if place in edges]
    except CycleError as cycle:
        places: list[Place] = cycle.args[1]
        raise _bad_graph(places[0][0], f"steps wait for each other: {' > '.join(map(_title, places))}") from None


def _title(place: Place) -> str:
    owner, index = place
    return f"'{owner.project.steps[index].name}' of {owner.found.path}"


def _clash(path: str, first: Place, second: Place) -> BuildError:
    message = f"two steps would write {path}: {_title(first)} and {_title(second)}"
    hint = "Give them different outputs, or name the one project to build, here or in modbuild.toml."
    return BuildError(error(second[0].found.path, "output-clash", message, hint=hint))


def _bad_graph(owner: TrackedProject, message: str) -> BuildError:
    return BuildError(error(owner.found.path, "bad-graph", message, hint="Check what each step takes in and makes."))
