"""Writes that leave a file whole, old or new, whenever the process dies: fill a neighbour, then rename it."""
# Hot: compiled with mypyc.

import contextlib
import errno
import os
import stat
import sys
import time
from collections.abc import Callable
from typing import IO, Final

Content = bytes | Callable[[IO[bytes]], object]
"""A file's bytes, or a function that writes them."""

TEMPORARY_SUFFIX: Final = ".modbuild-tmp"

_CREATE_FLAGS: Final = os.O_RDWR | os.O_CREAT | os.O_TRUNC | getattr(os, "O_BINARY", 0)
# A virus scanner or an indexer on Windows holds a new file for a moment. A game holds one until it exits.
_RETRY_SECONDS = (0.01, 0.05, 0.2)


def write_file(path: str, data: bytes, *, durable: bool = False) -> None:
    """Replace `path`, making its folder if need be. With `durable` it also survives a power cut."""
    move_into_place(fill_temporary(path, data, durable=durable), path, durable=durable)


def fill_temporary(path: str, content: Content, *, durable: bool = False) -> str:
    """Fill a temporary file beside `path`, and return its name. A failure leaves nothing."""
    if durable and os.path.exists(path) and not os.path.isfile(path):
        raise OSError(errno.EISDIR, "it is not an ordinary file", path)  # a rename would replace even a device
    # The name does not grow with the target's, which may already be as long as the file system allows.
    temporary = f"{path[: path.rfind(os.sep) + 1]}.{os.getpid()}-{hash(path) & 0xFFFFFFFFFFFF}{TEMPORARY_SUFFIX}"
    try:
        handle = _create(temporary)
        try:
            if callable(content):
                with open(handle, "w+b", closefd=False) as file:
                    content(file)
            else:  # a file object would cost as much as the write
                written = os.write(handle, content)
                while written < len(content):
                    written += os.write(handle, content[written:])
            if durable:
                _copy_permissions(path, handle)
                os.fsync(handle)
        finally:
            os.close(handle)
    except BaseException as fault:
        discard(temporary)
        if isinstance(fault, OSError) and fault.filename in (None, temporary):
            fault.filename = path
        raise
    return temporary


def move_into_place(temporary: str, path: str, *, durable: bool = False) -> None:
    """Rename a filled temporary file over `path`, or discard it and raise."""
    try:
        _insist(lambda: os.replace(temporary, path), path)
    except OSError as fault:
        discard(temporary)
        fault.filename, fault.filename2 = path, None
        raise
    if durable:
        sync_folder(os.path.dirname(path))


def remove_file(path: str) -> bool:
    """Delete a file, even a read-only one. False if it was not there."""
    try:
        _insist(lambda: os.unlink(path), path)
    except (FileNotFoundError, NotADirectoryError):
        return False
    return True


def discard(temporary: str) -> None:
    """Delete a temporary file if possible. One that stays is swept up by the next run."""
    with contextlib.suppress(OSError):
        os.unlink(temporary)


def sweep(folder: str, process: int | None = None) -> None:
    """Delete the temporary files that a killed run, or one process of it, left in a folder."""
    start = "" if process is None else f".{process}-"
    with contextlib.suppress(OSError):
        for name in os.listdir(folder):
            if name.endswith(TEMPORARY_SUFFIX) and name.startswith(start):
                discard(os.path.join(folder, name))


def sync_folder(folder: str) -> None:
    """Make a rename durable. Windows cannot open a folder and some file systems refuse; they order renames anyway."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            handle = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(handle)
            finally:
                os.close(handle)


def _create(path: str) -> int:
    try:
        return os.open(path, _CREATE_FLAGS, 0o666)
    except FileNotFoundError:
        os.makedirs(os.path.dirname(path), exist_ok=True)
        return os.open(path, _CREATE_FLAGS, 0o666)


def _copy_permissions(path: str, handle: int) -> None:
    """On Windows that would only be the read-only flag, which stands in the way of every later change."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.fchmod(handle, os.stat(path).st_mode & 0o777)


def _insist(change: Callable[[], None], path: str) -> None:
    """Windows refuses to replace or delete a file that is read-only, or that another program has open."""
    for pause in _RETRY_SECONDS:
        try:
            return change()
        except PermissionError:
            with contextlib.suppress(OSError):
                os.chmod(path, os.stat(path).st_mode | stat.S_IWRITE)
            time.sleep(pause)
    return change()
