"""Counts a run's file operations, and makes one of them go wrong.

An audit hook sees every open, rename, removal and listing, whoever makes it. Writes, syncs and SQLite's statements
raise no audit event, so those are wrapped.
"""

import builtins
import contextlib
import errno
import os
import sqlite3
import sys
from unittest import mock

_EVENTS = {"open", "os.rename", "os.remove", "os.mkdir", "os.rmdir", "os.listdir", "os.scandir", "os.utime"}
_EVENTS |= {"os.chmod", "os.link", "os.truncate", "sqlite3.connect"}
_NEED_SPACE = {"create", "write", "sync", "os.mkdir", "os.link", "sqlite3.write"}
_active = []


def _audit(event, arguments):
    if _active and event in _EVENTS:
        creates = event == "open" and arguments[2] & (os.O_CREAT | os.O_TRUNC)
        _active[0].meet("create" if creates else event, *arguments[: 2 if event in ("os.rename", "os.link") else 1])


sys.addaudithook(_audit)


class Sabotage:
    """Operation number `at` below `root` meets a fault:

    once    an I/O error, and then all is well
    full    the disk is full from then on
    denied  that file is refused from then on, as when it is read-only or the game holds it
    kill    the process dies
    """

    def __init__(self, root, fault=None, at=-1):
        self.root, self.fault, self.at = str(root), fault, at
        self.operations = []
        self._denied = None

    def applies(self, fault, at):
        return fault != "full" or self.operations[at][0] in _NEED_SPACE

    def meet(self, operation, *paths):
        paths = [os.path.abspath(path) for path in paths if isinstance(path, str | os.PathLike)]
        if not paths or not paths[-1].startswith(self.root):
            return
        number = len(self.operations)
        self.operations.append((operation, paths[-1]))
        if number == self.at:
            if self.fault == "kill":
                os._exit(9)
            self._denied = paths[-1]
        if self.fault == "once" and number == self.at:
            self._fail(operation, errno.EIO, paths[0])
        if self.fault == "full" and number >= self.at and operation in _NEED_SPACE:
            self._fail(operation, errno.ENOSPC, paths[0])
        if self.fault == "denied" and self._denied in paths:
            self._fail(operation, errno.EACCES, paths[0])

    @contextlib.contextmanager
    def applied(self):
        meet, real_open, real_connect = self.meet, builtins.open, sqlite3.connect
        real_create, real_write, paths = os.open, os.write, {}

        def opened(path, mode="r", *arguments, **options):
            file = real_open(path, mode, *arguments, **options)
            return file if set(mode) <= set("rbt") else _Tearing(file, paths.get(path, path), meet)

        def created(path, *arguments, **options):
            handle = real_create(path, *arguments, **options)
            paths[handle] = path
            return handle

        def write(handle, data):
            written = real_write(handle, data[: len(data) // 2])
            meet("write", paths.get(handle))
            return written + real_write(handle, data[written:])

        class Connection(sqlite3.Connection):
            def __init__(self, path, *arguments, **options):
                super().__init__(path, *arguments, **options)
                self.path = path

            def execute(self, statement, *arguments):
                meet("sqlite3.write" if statement.startswith(("INSERT", "DELETE")) else "sqlite3.read", self.path)
                return super().execute(statement, *arguments)

        def sync(handle):
            meet("sync", paths.get(handle))  # a real one would only slow the thousands of runs

        with (
            mock.patch("builtins.open", opened),
            mock.patch("os.open", created),
            mock.patch("os.write", write),
            mock.patch("os.fsync", sync),
            mock.patch("sqlite3.connect", lambda *given, **more: real_connect(*given, factory=Connection, **more)),
            mock.patch("time.sleep"),
        ):
            _active.append(self)
            try:
                yield self
            finally:
                _active.clear()

    @staticmethod
    def _fail(operation, code, path):
        if operation.startswith("sqlite3"):
            fault = sqlite3.OperationalError(os.strerror(code))
            fault.sqlite_errorcode = sqlite3.SQLITE_FULL if code == errno.ENOSPC else sqlite3.SQLITE_IOERR
            raise fault
        raise OSError(code, os.strerror(code), *[path] * (operation not in ("write", "sync")))


class _Tearing:
    """A file whose writes can stop half way."""

    def __init__(self, file, path, meet):
        self._file, self._path, self._meet = file, path, meet

    def write(self, data):
        self._file.write(data[: len(data) // 2])
        self._file.flush()
        self._meet("write", self._path)
        self._file.write(data[len(data) // 2 :])
        return len(data)

    def __getattr__(self, name):
        return getattr(self._file, name)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._file.close()
