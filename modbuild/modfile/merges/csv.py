"""The CSV merge. The standard library cannot keep a cell's quotes as they were, so rows are cut apart here."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from modbuild.interfaces.merge import Patch, Source
from modbuild.modfile.merges.lines import Lines
from modbuild.modfile.merges.saving import encode_like

MAX_COLUMNS = 16_384

_QUOTED = r'"(?:[^"]++|"")*+"'
_CURSOR = re.compile(r"<\s*([0-9]{1,9})\s*[,;\t]\s*([0-9]{1,9})\s*>")
_SEPARATED_CURSOR = re.compile(r'(?:^|\n)"?<\s*[0-9]+"?([;\t])')
_SEPARATOR_LINE = re.compile(r"sep=([,;\t])[ \t]*(?:\n|\Z)")
_LINE_END = re.compile(r"\r\n?|\n|\Z")
_MODES = ("_append", "_replace")


@dataclass
class _Row:
    cells: list[str]
    """As they are written, quotes and all."""
    end: str
    offset: int = 0


class Table:
    def __init__(self, base: Source) -> None:
        self._text = base.decoded
        self._rows = list(_rows(self._text.raw, ",", base))
        self._newline = next((row.end for row in self._rows if row.end), "\n")

    def merge(self, patch: Patch) -> None:
        encode_like(self._text, patch.text, patch)
        lines = Lines(patch.text)
        mode, at, column = "", 0, 0
        rows = _rows(patch.text, _separator(patch.text), patch)
        if _SEPARATOR_LINE.match(patch.text):
            next(rows)
        for row in rows:
            # Blanks at the end of a line are an editor's. Inside quotes they are meant.
            values = [_value(cell) for cell in (*row.cells[:-1], row.cells[-1].rstrip(" \t"))]
            line = lines.line(row.offset)
            # A spreadsheet pads every row to the same width.
            directive = ",".join(values).rstrip(", \t").strip()
            if cursor := _CURSOR.fullmatch(directive):
                mode, at, column = "", int(cursor[1]), int(cursor[2])
            elif directive in _MODES:
                mode = directive
            elif directive.lower() in _MODES:
                raise patch.error(f"'{directive}' must be written '{directive.lower()}'", line=line)
            elif directive.startswith("<") and directive.endswith(">") and re.fullmatch(r"[-<>,\d\s]+", directive):
                raise patch.error(f"{directive} is not a row and a column", line=line, hint="Write it as <3,0>.")
            elif mode == "_append":
                if directive:
                    self._append(values)
            else:
                if directive:
                    self._change(at, None if mode else column, values, patch, line)
                at += 1

    def dump(self) -> bytes:
        return self._text.encode("".join(",".join(row.cells) + row.end for row in self._rows))

    def _append(self, values: list[str]) -> None:
        end = self._rows[-1].end if self._rows else self._newline
        if self._rows and not end:
            self._rows[-1].end = self._newline
        self._rows.append(_Row([self._cell(value) for value in values], end))

    def _change(self, at: int, column: int | None, values: list[str], patch: Patch, line: int) -> None:
        """Overwrite cells from `column` on, or for None the whole row."""
        if at >= len(self._rows):
            message = f"there is no row {at}: the table has {len(self._rows)} rows, counted from 0"
            raise patch.error(message, line=line, hint="To add rows, put a row '_append' before them.")
        cells = self._rows[at].cells
        if column is None:
            patch.sets((at,), values, line=line)
            cells[:] = [self._cell(value) for value in values]
            return
        if column + len(values) > MAX_COLUMNS:
            raise patch.error(f"the row is wider than the limit, {MAX_COLUMNS:,} columns", line=line)
        for index, value in enumerate(values, column):
            if value != "_delete" and value.lower() == "_delete":
                raise patch.error(f"'{value}' must be written '_delete'", line=line)
            if value:
                patch.sets((at, index), value, line=line)
                cells += [""] * (index + 1 - len(cells))
                cells[index] = self._cell("" if value == "_delete" else value, quoted=cells[index].startswith('"'))

    def _cell(self, value: str, quoted: bool = False) -> str:
        if quoted or any(character in value for character in ',"\n'):
            return '"' + value.replace('"', '""').replace("\n", self._newline) + '"'
        return value


def _separator(text: str) -> str:
    """A comma, unless Excel's `sep=` line or a cursor shows that a spreadsheet used semicolons or tabs."""
    found = _SEPARATOR_LINE.match(text) or _SEPARATED_CURSOR.search(text)
    return found[1] if found else ","


def _rows(text: str, separator: str, source: Source) -> Iterator[_Row]:
    """row = cell { separator cell } ( NEWLINE | END )"""
    cell = re.compile(rf'(?:{_QUOTED}|(?!"))[^{separator}\r\n]*+')
    at = 0
    while at < len(text):
        row = _Row([], "", at)
        while True:
            found = cell.match(text, at)
            if found is None:
                line, column = Lines(text).place(at)
                raise source.error("this quote is never closed", line=line, column=column, hint='In a cell, write "".')
            row.cells.append(found[0])
            if end := _LINE_END.match(text, found.end()):
                row.end, at = end[0], end.end()
                break
            at = found.end() + 1
        yield row


def _value(cell: str) -> str:
    quoted = re.match(_QUOTED, cell)
    return quoted[0][1:-1].replace('""', '"') + cell[quoted.end() :] if quoted else cell
