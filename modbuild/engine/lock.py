"""Makes two runs on one project take turns.

The lock is an exclusive transaction on an empty SQLite file: the system drops it when its holder dies, it works on
every platform, and SQLite is loaded already, where a locking library would add a sixth to a build with nothing to do.
"""

import contextlib
import os
import sqlite3
import threading
from collections.abc import Callable, Iterator

from modbuild.diagnostics import Diagnostic, note

_held: set[tuple[str, int, int]] = set()


@contextlib.contextmanager
def locked(path: str, announce: Callable[[Diagnostic], None]) -> Iterator[None]:
    """Hold the lock file `path`, waiting for it if need be. A thread may take a lock that it holds."""
    key = (path, os.getpid(), threading.get_ident())
    if key in _held:
        yield
        return
    try:
        connection = _acquire(path, announce)
    except sqlite3.DatabaseError:
        # Something has written over the file, so nobody can be holding it.
        with open(path, "wb"):
            connection = _acquire(path, announce)
    _held.add(key)
    try:
        with contextlib.suppress(OSError), open(path + "-holder", "w", encoding="ascii") as holder:
            holder.write(str(os.getpid()))
        yield
    finally:
        _held.discard(key)
        connection.close()


def _acquire(path: str, announce: Callable[[Diagnostic], None]) -> sqlite3.Connection:
    connection = sqlite3.connect(path, timeout=0.2, isolation_level=None)
    try:
        if not _try(connection):
            announce(note(path, "waiting", f"waiting for another modbuild ({_holder(path)}), which has this project"))
            while not _try(connection):
                pass
    except BaseException:
        connection.close()
        raise
    return connection


def _try(connection: sqlite3.Connection) -> bool:
    try:
        connection.execute("PRAGMA journal_mode = OFF")
        connection.execute("BEGIN EXCLUSIVE")
    except sqlite3.OperationalError as fault:
        if fault.sqlite_errorcode != sqlite3.SQLITE_BUSY:
            raise OSError(str(fault)) from fault
        return False
    return True


def _holder(path: str) -> str:
    try:
        with open(path + "-holder", encoding="ascii") as holder:
            return f"process {int(holder.read())}"
    except (OSError, ValueError):
        return "process unknown"
