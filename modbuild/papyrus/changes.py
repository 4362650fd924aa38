"""Puts the difference between two interfaces of a script into words, for `modbuild explain`."""

from collections.abc import Iterator, Mapping
from typing import TypeVar

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler.dialects import DIALECTS
from modbuild.papyrus.compiler.interface import load, modifier_words
from modbuild.papyrus.library import UNUSABLE
from modbuild.papyrus.pex.literals import spell

_D = TypeVar("_D", bound=s.Declaration)
_SHOWN = 3


def describe_change(name: str, old: str, new: str, game: str) -> str:
    """`old` and `new` are values of `Library.interface(name)`."""
    if name.endswith(":"):
        return f"the namespace `{name[:-1]}` " + ("appeared" if new else "is gone")
    before, after = (load(text, DIALECTS[game]) if text and text != UNUSABLE else None for text in (old, new))
    known = after or before
    name = known.at.text if known else name
    if new == UNUSABLE:
        return f"{name} can no longer be read, or has a mistake in its declarations"
    if after is None:
        return f"the script {name} is gone"
    if before is None:
        return f"{name} can be read again" if old else f"a script called {name} appeared"
    changes = list(_script(before, after)) or [f"the spelling of a declaration in {name} changed"]
    more = f"; and {len(changes) - _SHOWN} more" if len(changes) > _SHOWN else ""
    return "; ".join(changes[:_SHOWN]) + more


def _script(old: s.Script, new: s.Script) -> Iterator[str]:
    name = new.at.text
    if (old.parent and old.parent.key) != (new.parent and new.parent.key):
        yield f"{name} now extends {new.parent.text if new.parent else 'nothing'}"
    yield from _modifiers(old, new, name)
    if {imported.key for imported in old.imports} != {imported.key for imported in new.imports}:
        yield f"the imports of {name} changed"
    yield from _members(old.functions, new.functions, "function", name)
    yield from _members(old.properties, new.properties, "property", name)
    yield from _members(old.structs, new.structs, "struct", name)
    yield from _members(old.custom_events, new.custom_events, "custom event", name)
    yield from _members(old.declared_guards, new.declared_guards, "guard", name)
    yield from _members(old.states, new.states, "state", name)


def _members(old: Mapping[str, _D], new: Mapping[str, _D], kind: str, owner: str) -> Iterator[str]:
    for key, member in {**old, **new}.items():
        name = f"{owner}.{member.at.text}"
        if key not in old or key not in new:
            yield f"the {kind} {name} was " + ("added" if key in new else "removed")
        else:
            yield from _member(old[key], member, name)
            yield from _modifiers(old[key], member, name)


def _member(old: s.Declaration, new: s.Declaration, name: str) -> Iterator[str]:
    if isinstance(old, s.Function) and isinstance(new, s.Function):
        yield from _type(old.returns, new.returns, f"the return type of {name}")
        if [parameter.at.key for parameter in old.parameters] != [parameter.at.key for parameter in new.parameters]:
            yield f"the parameters of {name} changed"
            return
        for before, after in zip(old.parameters, new.parameters, strict=True):
            yield from _type(before.type, after.type, f"the type of `{after.at.text}` in {name}")
            if _default(before) != _default(after):
                yield f"the default of `{after.at.text}` in {name} changed"
    elif isinstance(old, s.Struct) and isinstance(new, s.Struct):
        yield from _members(old.members, new.members, "member", name)
    elif isinstance(old, s.Variable) and isinstance(new, s.Variable):
        yield from _type(old.type, new.type, f"the type of {name}")
    elif isinstance(old, s.Property) and isinstance(new, s.Property):
        yield from _type(old.type, new.type, f"the type of {name}")
        if (bool(old.getter), bool(old.setter)) != (bool(new.getter), bool(new.setter)):
            yield f"{name} gained or lost a Get or Set function"


def _default(parameter: s.Variable) -> str:
    return spell(parameter.value.value) if parameter.value else ""


def _type(old: s.TypeName | None, new: s.TypeName | None, what: str) -> Iterator[str]:
    before, after = (type.spelling() if type else "nothing" for type in (old, new))
    if before.lower() != after.lower():
        yield f"{what} changed from {before} to {after}"


def _modifiers(old: s.Declaration, new: s.Declaration, name: str) -> Iterator[str]:
    gained, lost = modifier_words(new, old.modifiers), modifier_words(old, new.modifiers)
    if gained:
        yield f"{name} became{gained}"
    if lost:
        yield f"{name} is no longer{lost}"
    if not gained and not lost and modifier_words(old) != modifier_words(new):
        yield f"the guards of {name} changed"
