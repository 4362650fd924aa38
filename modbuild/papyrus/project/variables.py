"""`@Name`, `@{Name}` and the environment's `%NAME%`, `$NAME` and `${NAME}`.

Text is expanded in one pass, so what a value brings in is never expanded again.
"""

import os
import re
from collections.abc import Iterator, Mapping

from modbuild.diagnostics import BuildError, error, nearest
from modbuild.papyrus.project.document import Written
from modbuild.papyrus.project.faults import Faults

MAX_LENGTH = 32_768
MAX_NESTING = 64
MAX_TOTAL = 16_000_000
"""Of all that a project's variables bring in, in characters."""
MAX_UNKNOWN = 200

_ENVIRONMENT = r"%(?P<percent>[A-Za-z_][\w()]*)%|\$(?P<dollar>[A-Za-z_]\w*)|\$\{(?P<braced>\w+)\}"
_REFERENCE = r"@@|@\{(?P<enclosed>\w+)\}|@(?P<name>[A-Za-z0-9_]+)|" + _ENVIRONMENT


class Variables:
    """`fixed` holds values from outside the project, which beat its own and are plain text."""

    def __init__(self, defined: Mapping[str, Written], fixed: Mapping[str, str], faults: Faults) -> None:
        self._defined = defined
        self._values = dict(fixed)
        self._fixed = fixed
        self._faults = faults
        self._open: list[str] = []
        self._by_lower = {name.lower(): name for name in reversed([*defined, *fixed])}
        self._total = self._unknown = 0
        self.names = set(defined)
        """Those that the project has defined or used so far."""

    def expand(self, written: Written) -> Written:
        """Faults are reported, and what could not be expanded is left as it stands."""
        text = written.text
        if "@" not in text and "%" not in text and "$" not in text:
            return written
        return written._replace(text="".join(piece for piece, _ in self.pieces(written)))

    def pieces(self, written: Written, leave: str = "") -> Iterator[tuple[str, bool]]:
        """The expanded text in pieces, each with whether it is a value. References that start with `leave` stay."""
        text, at, length = written.text, 0, 0
        for found in re.finditer(_REFERENCE, text):
            value = None if found[0][0] == leave else self._replacement(found, written)
            if value is None:
                continue
            length += found.start() - at + len(value)
            self._total += len(value)
            if self._total > MAX_TOTAL:
                message = f"the project's variables expand to more than the limit, {MAX_TOTAL} characters in all"
                raise self._refusal(written, "too-large", message, "Look for a long variable that is used very often.")
            if length > MAX_LENGTH:
                message = f"this expands to more than the limit, {MAX_LENGTH} characters"
                self._faults.error(written, "too-large", message, "Look for variables that repeat each other.")
                return
            yield text[at : found.start()], False
            yield value, found[0] != "@@"
            at = found.end()
        yield text[at:], False

    def _replacement(self, found: re.Match[str], written: Written) -> str | None:
        if found[0] == "@@":
            return "@"
        name = found[found.lastgroup or 0]
        if found[0][0] != "@":
            return self._environment(name)
        if (known := self._known(name)) is not None:
            return self._value(known)
        # A project's own names have no underscore, so `@Mod_v2` can only mean `@{Mod}_v2`.
        start, underscore, rest = name.partition("_")
        if found.lastgroup == "name" and (known := self._known(start)) is not None:
            return self._value(known) + underscore + rest
        hint = f"Define it in <Variables>, or pass --var {name}=VALUE. Write @@ for a plain @."
        self._unknown += 1
        if self._unknown > MAX_UNKNOWN:
            raise self._refusal(written, "unknown-variable", f"unknown variable '@{name}', and many before it", hint)
        meant = nearest(name[:40], self._by_lower.values())
        self._faults.error(
            written, "unknown-variable", f"unknown variable '@{name}'", f"Did you mean '@{meant}'?" if meant else hint
        )
        return None

    def _known(self, name: str) -> str | None:
        """Caprica ignores the case of names and Pyro does not, so the exact name comes first."""
        if name in self._values or name in self._defined:
            return name
        return self._by_lower.get(name.lower())

    def _refusal(self, at: Written, code: str, message: str, hint: str) -> BuildError:
        """For a fault after which reading stops."""
        return BuildError(error(self._faults.path, code, message, line=at.line, column=at.column, hint=hint))

    def _value(self, name: str) -> str:
        self.names.add(name)
        if name not in self._values:
            written = self._defined[name]
            if name in self._open:
                chain = " > ".join([*self._open[self._open.index(name) :], name])
                message = f"the variable '{name}' is defined through itself: {chain}"
                self._faults.error(written, "variable-cycle", message, "Give one of them a plain value.")
                return ""
            if len(self._open) >= MAX_NESTING:
                message = f"variables are nested more deeply than the limit, {MAX_NESTING}"
                self._faults.error(written, "too-deep", message, "Give this one a plain value.")
                return ""
            self._open.append(name)
            self._values[name] = self.expand(written).text
            self._open.pop()
        return self._values[name]

    def _environment(self, name: str) -> str | None:
        self.names.add(name)
        if name in self._fixed:
            return self._fixed[name]
        return os.environ.get(name, os.environ.get(name.upper()))


def unset_name(text: str) -> str | None:
    """The first environment variable that is still named in an expanded path. In `Ca$h` the sign is just a letter."""
    for found in re.finditer(_ENVIRONMENT, text) if "%" in text or "$" in text else ():
        if found.lastgroup != "dollar" or text[: found.start()][-1:] in "/\\":
            return found[found.lastgroup or 0]
    return None
