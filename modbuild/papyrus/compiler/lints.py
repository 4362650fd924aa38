"""Warnings: code that compiles, but is probably wrong. Each exception below was noise in real mods."""
# Hot: compiled with mypyc.

from typing import Final

from modbuild.papyrus.compiler import syntax as s
from modbuild.papyrus.compiler import tokens as t
from modbuild.papyrus.compiler.reporter import Reporter, suggestion
from modbuild.papyrus.compiler.resolver import Resolver
from modbuild.papyrus.compiler.tokens import Token
from modbuild.papyrus.pex import model

# The Creation Kit declares these in the fragments that it writes, whether or not they are used.
_GENERATED_LOCALS: Final = ("akspeaker", "kmyquest")


def warn_if_comparison(statement: s.Expression, reporter: Reporter) -> None:
    if isinstance(statement, s.Binary) and t.EQUAL <= statement.at.kind <= t.GREATER_EQUAL:
        hint = "To assign, write a single =." if statement.at.kind == t.EQUAL else "Is an If missing?"
        reporter.warning(statement.at, "unused-comparison", "the result of this comparison is not used", hint)


def warn_of_unused_local(at: Token, function: s.Function, reporter: Reporter) -> None:
    if not (at.key in _GENERATED_LOCALS and function.at.key.startswith("fragment_")):
        reporter.warning(at, "unused-local", f"the local '{at.text}' is never read", "Remove it.")


def warn_of_unused_variables(script: s.Script, used: set[str], reporter: Reporter) -> None:
    for key, variable in script.variables.items():
        # A flag such as Conditional is there for the game to read the variable.
        if key not in used and not variable.flags:
            message = f"the variable '{variable.at.text}' is never used"
            reporter.warning(variable.at, "unused-variable", message, "Remove it.")


def warn_of_unknown_state(name: Token, reads_state: bool, resolver: Resolver) -> None:
    lineage = resolver.lineage(resolver.own, name)
    key = name.text.lower()
    for type in lineage:
        if key in type.script.states:
            return
    known = [state.at.text for type in lineage for state in type.script.states.values()]
    hint = suggestion(name.text, known)
    # A script that calls GetState often enters a state that has no functions, just to mark where it is.
    if hint or not reads_state:
        hint = hint or "It will act as the empty state. If that is meant, declare it, empty."
        resolver.reporter.warning(name, "unknown-state", f"there is no state called {name.text!a}", hint)


def warn_if_hiding(at: Token, resolver: Resolver) -> None:
    for type in resolver.lineage(resolver.own, at):
        if type is not resolver.own and at.key in type.script.properties:
            message = f"'{at.text}' hides a property of {type.name}"
            reporter = resolver.reporter
            reporter.warning(at, "hides-parent", message, "Rename it, or remove it to use the inherited one.")
            return


def warn_of_hidden_parameter(at: Token, function: s.Function, reporter: Reporter) -> None:
    if function.body:
        message = f"'{at.text}' means the script's property in this function, so the parameter cannot be read"
        reporter.warning(at, "hidden-parameter", message, "Rename the parameter.")


def check_flow(function: s.Function, reporter: Reporter) -> None:
    """Warn of code that cannot be reached, and of a function that can end without its value."""
    returns = function.returns
    # An empty function is a placeholder, for a state or a child script to fill.
    if _can_finish(function.body, reporter) and returns is not None and function.body:
        message = f"'{function.at.text}' can end without returning a value"
        reporter.warning(function.at, "missing-return", message, f"End it by returning {returns.spelling()}.")


def _can_finish(block: list[s.Statement], reporter: Reporter) -> bool:
    for index, statement in enumerate(block):
        if not _can_pass(statement, reporter):
            if index + 1 < len(block):
                hint = f"Nothing gets past line {statement.at.line}."
                reporter.warning(block[index + 1].at, "unreachable", "this code can never run", hint)
            return False
    return True


def _can_pass(statement: s.Statement, reporter: Reporter) -> bool:
    if isinstance(statement, s.If):
        last = statement.branches[-1]
        passes = last.condition is not None or len(last.guards) > 0
        for branch in statement.branches:
            passes = _can_finish(branch.body, reporter) or passes
        return passes
    if isinstance(statement, s.While):
        _can_finish(statement.body, reporter)
        condition = statement.condition
        is_whole = isinstance(condition, s.Literal) and condition.value.tag in (model.TAG_BOOL, model.TAG_INT)
        return not (is_whole and isinstance(condition, s.Literal) and condition.value.integer != 0)
    if isinstance(statement, s.Lock):
        return _can_finish(statement.body, reporter)
    return not isinstance(statement, s.Return)
