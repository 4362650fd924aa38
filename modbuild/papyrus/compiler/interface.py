"""A script's interface: all that another script's compile can learn of it, and nothing else.

It is written as Papyrus with no bodies, in sorted order. A compile sees an import only through this text, so two
imports with the same text cannot give different results. That is what makes incremental builds exact.
"""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.diagnostics import BuildError, Diagnostic
from modbuild.files.text import narrow
from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler.dialects import DIALECTS, Dialect
from modbuild.papyrus.compiler.parser import parse
from modbuild.papyrus.compiler.reporter import Reporter, TooManyErrors
from modbuild.papyrus.pex.literals import spell

_MAX_KEPT_CHARACTERS: Final = 4_000_000


class _Parsed:
    """Interfaces by their text. Under `watch` this stays warm, and no entry can go stale."""

    def __init__(self) -> None:
        self.scripts: dict[str, s.Script] = {}
        self.characters = 0


_parsed: Final = {dialect.title: _Parsed() for dialect in DIALECTS.values()}


def summarise(source: bytes, game: str) -> str:
    """The interface, or "" if there is a mistake outside the bodies."""
    dialect = DIALECTS[game]
    script, mistakes = declarations(source, "", dialect)
    return "" if script is None or mistakes else "\n".join(_lines(script, dialect)) + "\n"


def declarations(source: bytes, path: str, dialect: Dialect) -> tuple[s.Script | None, list[Diagnostic]]:
    """The script without its bodies, and the mistakes that were met."""
    try:
        text = narrow(source, path)
    except BuildError as fault:
        return None, list(fault.diagnostics)
    reporter = Reporter(path, text)
    try:
        return parse(text, dialect, reporter, False), reporter.errors
    except TooManyErrors:
        return None, reporter.errors


def load(interface: str, dialect: Dialect) -> s.Script:
    """The declarations that `summarise` wrote down. They are shared, so they must not be changed."""
    parsed = _parsed[dialect.title]
    script = parsed.scripts.get(interface)
    if script is None:
        if parsed.characters > _MAX_KEPT_CHARACTERS:
            parsed.scripts.clear()
            parsed.characters = 0
        source = interface.encode("latin-1")
        script = parsed.scripts[interface] = parse(source, dialect, Reporter("", source), False)
        parsed.characters += len(interface) + 200
    return script


def signature(function: s.Function) -> str:
    """As in `Int Function Row(Int strokes = 1)`."""
    parameters = ", ".join([_parameter(parameter) for parameter in function.parameters])
    returns = "" if function.returns is None else function.returns.spelling() + " "
    return f"{returns}{'Event' if function.is_event else 'Function'} {function.at.text}({parameters})"


def modifier_words(declaration: s.Declaration, without: int = 0) -> str:
    """Its modifiers, each after a space."""
    modifiers = declaration.modifiers & ~without
    words = ""
    if modifiers:
        for name, bit in s.MODIFIERS.items():
            if modifiers & bit:
                guards = ", ".join([guard.text for guard in declaration.guards])
                words += f" {name}({guards})" if bit == s.REQUIRES_GUARD else " " + name
    return words


def _parameter(parameter: s.Variable) -> str:
    # Callers hold a copy of each default, so defaults belong to the interface.
    default = "" if parameter.value is None else " = " + spell(parameter.value.value)
    return f"{parameter.type.spelling()} {parameter.at.text}{default}"


def _lines(script: s.Script, dialect: Dialect) -> list[str]:
    parent = "" if script.parent is None else " extends " + script.parent.text
    lines: list[str] = []
    # Without structs and namespaces, an import can matter only to bodies.
    if dialect.namespaces:
        lines += ["Import " + name.text for name in script.imports]
    for record in script.structs.values():
        members = [f"{m.type.spelling()} {m.at.text}{modifier_words(m)}" for m in record.members.values()]
        lines.append("\n".join(["Struct " + record.at.text, *sorted(members), "EndStruct"]))
    lines += ["CustomEvent " + event.at.text for event in script.custom_events.values()]
    lines += ["Guard " + guard.at.text for guard in script.declared_guards.values()]
    lines += [_property(member) for member in script.properties.values()]
    # Whether a function is native makes no difference to its callers, and a native one needs no body.
    for function in script.functions.values():
        if function.sender is None:
            lines.append(f"{signature(function)}{modifier_words(function, s.NATIVE)} Native")
    lines += [f"State {state.at.text}\nEndState" for state in script.states.values()]
    return [f"ScriptName {script.at.text}{parent}{modifier_words(script)}", *sorted(lines)]


def _property(member: s.Property) -> str:
    kind = member.type.spelling()
    text = f"{kind} Property {member.at.text}{modifier_words(member)}"
    if member.modifiers & (s.AUTO | s.AUTO_READ_ONLY):
        return text
    if member.getter is not None:
        text += f"\n{kind} Function Get() Native"
    if member.setter is not None:
        text += f"\nFunction Set({kind} value) Native"
    return text + "\nEndProperty"
