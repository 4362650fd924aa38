"""Checks that a function agrees with what it overrides: its parent's, the empty state's, or another script's event."""
# Hot: compiled with mypyc.

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler import typed
from modbuild.papyrus.compiler.check_calls import event_names
from modbuild.papyrus.compiler.interface import signature
from modbuild.papyrus.compiler.resolver import STATE_ROOT, Resolver
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.compiler.typed import VOID, WRONG, Type


def check_override(function: s.Function, in_state: bool, resolver: Resolver) -> None:
    at = function.at
    own = resolver.own
    lineage = resolver.lineage(own, at)
    for owner in lineage:
        if owner is WRONG:
            return
        original = owner.script.functions.get(at.key)
        if original is None or original is function:
            continue
        if owner is STATE_ROOT and not original.is_event:
            message = f"'{at.text}' is supplied to every script by the compiler"
            resolver.reporter.error(at, "duplicate", message, "Choose another name.")
        elif not _matches(function, _types(original, owner, at, resolver), resolver):
            place = "in the empty state" if owner is own else f"of {owner.name}"
            message = f"'{at.text}' does not match the '{original.at.text}' {place} that it overrides"
            resolver.reporter.error(at, "bad-override", message, f"That one is declared as: {signature(original)}")
        return
    is_forbidden_event = function.is_event and resolver.dialect.native_scripts and not own.script.modifiers & s.NATIVE
    if not in_state and not is_forbidden_event:
        return
    root = resolver.dialect.root
    if root and lineage[-1].script.at.key != root.lower():
        resolver.missing(t.word(root), own, at)
    elif is_forbidden_event:
        known = [name for owner in lineage[1:] for name in event_names(owner.script, False)]
        message = f"no script that {own.name} extends has the event '{at.text}'"
        hint = "Only a Native script can declare a new event. Make it a Function, or use a CustomEvent."
        resolver.reporter.unknown(at, "unknown-event", message, known, hint)
    else:
        known = [other.at.text for owner in lineage for other in owner.script.functions.values()]
        message = f"'{at.text}' is in a state, but is not declared in the empty state"
        hint = f"Add this outside any state: {signature(function)}"
        resolver.reporter.unknown(at, "bad-override", message, known, hint)


def remote_name(function: s.Function, written: Token, resolver: Resolver) -> str:
    """Check the handler of another script's event, and return its name in the .pex."""
    at = function.at
    sender = resolver.script(written, resolver.own, written) or resolver.missing(written, resolver.own, written)
    known: list[str] = []
    for owner in [sender] if sender is WRONG else resolver.lineage(sender, at):
        if owner is WRONG:
            return ""
        event = owner.script.functions.get(at.key)
        if at.key in owner.script.custom_events:
            wanted = [VOID, sender, resolver.array_of(typed.VAR)]
            rest = ", Var[] akArgs"
        elif event is not None and event.is_event:
            wanted = _types(event, owner, at, resolver)
            wanted.insert(1, sender)
            rest = "".join([f", {item.type.spelling()} {item.at.text}" for item in event.parameters])
        else:
            known += event_names(owner.script, True) + event_names(owner.script, False)
            continue
        if not _matches(function, wanted, resolver):
            hint = f"Declare it as: Event {sender.name}.{at.text}({sender.name} akSender{rest})"
            resolver.reporter.error(at, "bad-override", f"the parameters do not match those of '{at.text}'", hint)
        return f"::remote_{sender.name}_{at.text}"
    resolver.reporter.unknown(at, "unknown-event", f"{sender.name} has no event '{at.text}'", known)
    return ""


def _types(function: s.Function, home: Type, at: Token, resolver: Resolver) -> list[Type]:
    """What it returns, then what it takes."""
    types = [VOID if function.returns is None else resolver.resolve(function.returns, home, at)]
    for parameter in function.parameters:
        types.append(resolver.resolve(parameter.type, home, at))
    return types


def _matches(function: s.Function, wanted: list[Type], resolver: Resolver) -> bool:
    types = _types(function, resolver.own, function.at, resolver)
    if len(types) != len(wanted):
        return False
    for index, type in enumerate(types):
        if type is not wanted[index] and type is not WRONG and wanted[index] is not WRONG:
            return False
    return True
