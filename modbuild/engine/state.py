"""What earlier builds of one project learnt, in `.modbuild/`. All of it can be made again by one full build.

The store is a log in SQLite. Each row holds the changes since the row before, so work is committed as it finishes and
a kill loses only the last moment. Reading a few large rows is many times faster than reading a row for each file.
"""
# Hot: compiled with mypyc.

import contextlib
import marshal
import os
import sqlite3
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from modbuild.diagnostics import BuildError, Diagnostic, error, note
from modbuild.files.writes import remove_file, sweep, write_file

FORMAT = 1
_MAX_ROWS = 200
_OUT_OF_REACH = (sqlite3.SQLITE_IOERR, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_BUSY, sqlite3.SQLITE_PERM)
_SCHEMA = f"""
    PRAGMA user_version = {FORMAT};
    CREATE TABLE IF NOT EXISTS log (id INTEGER PRIMARY KEY AUTOINCREMENT, crc INTEGER, changes BLOB);
    CREATE TABLE IF NOT EXISTS texts (digest TEXT PRIMARY KEY, text BLOB) WITHOUT ROWID;
"""


def make_state_folder(folder: str) -> None:
    ignore = os.path.join(folder, ".gitignore")
    if not os.path.exists(ignore):
        sweep(folder)
        write_file(ignore, b"*\n")


class State:
    """Named tables of plain values. Without `writable`, changes stay in memory."""

    def __init__(self, path: str | None) -> None:
        self.path = path
        self.writable = False
        self.notices: list[Diagnostic] = []
        self._tables: defaultdict[str, dict[Any, Any]] = defaultdict(dict)
        self._changes: defaultdict[str, dict[Any, Any]] = defaultdict(dict)
        self._texts: dict[str, str] = {}
        self._last = (0, 0)
        self._rows = self._entries = 0

    def table(self, name: str) -> dict[Any, Any]:
        """To read. The same dictionary is kept up to date for as long as this object lives."""
        return self._tables[name]

    def put(self, name: str, key: object, value: object) -> None:
        self._tables[name][key] = self._changes[name][key] = value

    def put_all(self, name: str, entries: Mapping[Any, object]) -> None:
        self._tables[name].update(entries)
        self._changes[name].update(entries)

    def drop(self, name: str, keys: Iterable[object]) -> None:
        for key in list(keys):
            if self._tables[name].pop(key, None) is not None:
                self._changes[name][key] = None

    def keep_texts(self, texts: Mapping[str, str]) -> None:
        """Store the values of facts by their digests. They are read only to say why a step is stale."""
        self._texts.update(texts)

    def text(self, digest: str) -> str | None:
        if digest in self._texts:
            return self._texts[digest]
        with contextlib.suppress(sqlite3.Error, OSError, ValueError, TypeError), self._connected() as database:
            for (text,) in database.execute("SELECT text FROM texts WHERE digest = ?", (digest,)):
                return str(text, "utf-8", "surrogatepass")
        return None

    def read(self) -> None:
        """Catch up with the file, which another process may have changed or a user deleted."""
        if self.path is None or not os.path.exists(self.path):
            self._clear()
            return
        try:
            with self._connected() as database:
                self._catch_up(database)
        except (sqlite3.Error, ValueError, EOFError, TypeError) as fault:
            self._clear()
            if getattr(fault, "sqlite_errorcode", 0) & 0xFF in _OUT_OF_REACH:
                # It may be sound, and it alone knows which outputs are ours to remove.
                hint = f"Run again. If it fails again, delete {os.path.dirname(self.path)}, which costs one full build."
                message = f"the build state cannot be opened: {fault}"
                raise BuildError(error(self.path, "file-error", message, hint=hint)) from fault
            message = f"the build state cannot be read ({fault}), so everything is built again"
            self.notices.append(note(self.path, "state-damaged", message))
            if self.writable:
                remove_file(self.path + "-journal")
                remove_file(self.path)

    def commit(self) -> None:
        """Write the changes. If that fails the build goes on, and the next one does its work again."""
        changes = {name: entries for name, entries in self._changes.items() if entries}
        if self.path is None or not self.writable or not changes:
            return
        try:
            with self._connected(create=True) as database:
                self._append(database, changes)
                texts = [(digest, text.encode("utf-8", "surrogatepass")) for digest, text in self._texts.items()]
                database.executemany("INSERT OR IGNORE INTO texts VALUES (?, ?)", texts)
        except (sqlite3.Error, OSError) as fault:
            self.writable, self._last = False, (0, -1)
            message = f"the build state cannot be saved ({fault}), so the next build will repeat this one"
            self.notices.append(note(self.path, "state-unsaved", message))
        self._changes.clear()
        self._texts.clear()

    @property
    def is_untidy(self) -> bool:
        """Whether reading the log costs much more than reading what still holds of it."""
        return self._rows > _MAX_ROWS or self._entries > 1000 + 1.5 * sum(map(len, self._tables.values()))

    def compact(self, live_texts: set[str]) -> None:
        """Replace the log with one row."""
        self.commit()
        if not self.writable:
            return
        with contextlib.suppress(sqlite3.Error, OSError, ValueError), self._connected() as database:
            self._catch_up(database)
            database.execute("DELETE FROM log")
            self._rows = self._entries = 0
            self._append(database, dict(self._tables))
            dead = [row for row in database.execute("SELECT digest FROM texts") if row[0] not in live_texts]
            database.executemany("DELETE FROM texts WHERE digest = ?", dead)

    def table_names(self) -> list[str]:
        return list(self._tables)

    @contextlib.contextmanager
    def _connected(self, create: bool = False) -> Iterator[sqlite3.Connection]:
        """A connection is never left open: a forked worker would inherit it, and Windows could not delete the file."""
        if self.path is None or not (create or os.path.exists(self.path)):
            raise FileNotFoundError(self.path)
        with contextlib.closing(sqlite3.connect(self.path)) as database:
            # A kill cannot tear a transaction. A power cut can, and then a checksum fails.
            database.execute("PRAGMA synchronous = OFF")
            if create and not self._rows:
                database.executescript(f"BEGIN; {_SCHEMA} COMMIT;")
            with database:
                yield database

    def _catch_up(self, database: sqlite3.Connection) -> None:
        version = database.execute("PRAGMA user_version").fetchone()[0]
        if version == 0 and not database.execute("SELECT 1 FROM sqlite_master").fetchone():
            self._clear()
            return
        if version != FORMAT:
            raise ValueError("another version of modbuild wrote it")
        if not database.execute("SELECT 1 FROM log WHERE id = ? AND crc = ?", self._last).fetchone():
            self._clear()
        for row, crc, blob in database.execute("SELECT * FROM log WHERE id > ? ORDER BY id", self._last[:1]):
            if zlib.crc32(blob) != crc:
                raise ValueError("a checksum is wrong")
            for name, (entries, dropped) in marshal.loads(blob).items():
                table = self._tables[name]
                table.update(entries)
                for key in dropped:
                    table.pop(key, None)
                self._entries += len(entries)
            self._last = (row, crc)
            self._rows += 1

    def _append(self, database: sqlite3.Connection, changes: dict[str, dict[Any, Any]]) -> None:
        row = {name: (entries, [key for key in entries if entries[key] is None]) for name, entries in changes.items()}
        blob = marshal.dumps(row)
        crc = zlib.crc32(blob)
        added = database.execute("INSERT INTO log (crc, changes) VALUES (?, ?)", (crc, blob)).lastrowid or 0
        if added == self._last[0] + 1:  # otherwise there are rows of someone else's still to be read
            self._last = (added, crc)
        self._rows += 1
        self._entries += sum(map(len, changes.values()))

    def _clear(self) -> None:
        for table in self._tables.values():
            table.clear()
        self._changes.clear()
        self._last = (0, 0)
        self._rows = self._entries = 0
