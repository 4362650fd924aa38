"""The map merge. All of a map's patches are pooled: every addition, then every deletion, then every change."""

import json
import re
from typing import Any

from modbuild.diagnostics import BuildError, nearest
from modbuild.interfaces.merge import Patch, Source
from modbuild.modfile.merges import map_layout as layout
from modbuild.modfile.merges.lines import Lines

_SECTIONS = ("_append", "_delete", "_replace")
_ID = re.compile(r'"Id"\s*:\s*(-?[0-9]+)')


class Things:
    def __init__(self, base: Source) -> None:
        try:
            self._records = layout.read(base.data)
        except ValueError as fault:
            raise base.error(f"this is not a map that can be patched: {fault}") from None
        self._deleted: set[bytes] = set()
        self._changes: list[tuple[layout.Record, Patch, int]] = []

    def merge(self, patch: Patch) -> None:
        reader = _Reader(patch)
        for thing in reader.section("_append"):
            fields = reader.fields(thing)
            if missing := [name for name in layout.FIELDS if name not in fields]:
                raise reader.error(thing, f"a new object needs every field, and this one lacks {', '.join(missing)}")
            self._records.append({"": layout.CREATED} | {name: fields[name] for name in layout.FIELDS})
        for number in reader.section("_delete"):
            self._deleted.add(reader.fields({"Id": number})["Id"])
            patch.sets((f"Id {number}",), None, line=reader.line({"Id": number}))
        for thing in reader.section("_replace"):
            self._changes.append((reader.fields(thing), patch, reader.line(thing)))
            for name in thing.keys() & layout.FIELDS.keys() - {"Id"}:
                patch.sets((f"Id {thing['Id']}", name), thing[name], line=reader.line(thing))

    def dump(self) -> bytes:
        # Where objects share an Id, the first is the one meant.
        first = {record["Id"]: record for record in reversed(self._records)}
        records = [each for each in self._records if each["Id"] not in self._deleted or first[each["Id"]] is not each]
        first = {record["Id"]: record for record in reversed(records)}
        for fields, patch, line in self._changes:
            if record := first.get(fields["Id"]):
                record.update(fields)
            else:
                number = int.from_bytes(fields["Id"], "little", signed=True)
                patch.warn(
                    "unknown-id", f"the map has no object with the Id {number}, so nothing is changed", line=line
                )
        return layout.write(records)


class _Reader:
    def __init__(self, patch: Patch) -> None:
        self.patch = patch
        try:
            self.sections = json.loads(patch.text)
        except json.JSONDecodeError as fault:
            curly = patch.text[fault.pos : fault.pos + 1] in ("\u201c", "\u201d", "\u201e")
            reason = "it has curly quotes, from a word processor" if curly else fault.msg
            raise patch.error(f"a map patch must be JSON: {reason}", line=fault.lineno, column=fault.colno) from None
        except (RecursionError, ValueError):
            raise patch.error("the JSON is nested too deeply, or has a number that is too long") from None
        if not isinstance(self.sections, dict):
            raise patch.error(f"a map patch must be an object with any of {', '.join(_SECTIONS)}")
        lines = Lines(patch.text)
        self.lines = {found[1]: lines.line(found.start()) for found in _ID.finditer(patch.text)}
        for name in self.sections:
            if name not in _SECTIONS:
                self.ignore(name, _SECTIONS, lines.line(max(patch.text.find(f'"{name}"'), 0)))

    def section(self, name: str) -> list[Any]:
        items = self.sections.get(name, [])
        if not isinstance(items, list):
            raise self.patch.error(f"'{name}' must be a list")
        return items

    def fields(self, thing: Any) -> layout.Record:
        if not isinstance(thing, dict) or "Id" not in thing:
            raise self.patch.error("each item of '_append' and '_replace' must be an object with an 'Id'")
        fields = {}
        for name, value in thing.items():
            if name not in layout.FIELDS:
                self.ignore(name, tuple(layout.FIELDS), self.line(thing))
                continue
            try:
                fields[name] = layout.FIELDS[name].pack(value)
            except ValueError:
                raise self.error(thing, f"'{name}' must be {layout.FIELDS[name].wanted}") from None
        return fields

    def line(self, thing: dict[str, Any]) -> int:
        return self.lines.get(str(thing["Id"]), 1)

    def error(self, thing: dict[str, Any], message: str) -> BuildError:
        return self.patch.error(message, line=self.line(thing))

    def ignore(self, name: str, known: tuple[str, ...], line: int) -> None:
        meant = nearest(name, known)
        hint = f"Did you mean '{meant}'?" if meant else ""
        self.patch.warn("ignored-key", f"{name!r} means nothing in a map patch, so it is ignored", line=line, hint=hint)
