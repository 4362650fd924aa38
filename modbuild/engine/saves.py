"""Waits for files to change, through watchdog."""

import contextlib
import errno
import os
import queue
import time
from collections.abc import Iterable

from watchdog import events
from watchdog.observers import Observer
from watchdog.observers.api import BaseObserver, ObservedWatch
from watchdog.observers.polling import PollingObserver

from modbuild.diagnostics import note
from modbuild.engine.followed import Followed, Root
from modbuild.engine.tracked import Announce
from modbuild.files.disk import STATE_FOLDER, Disk
from modbuild.files.writes import TEMPORARY_SUFFIX

_POLL_SECONDS = 0.5
# A save is over once there has been no event for this long; longer, while a file is empty or has been moved aside.
_QUIET_SECONDS = 0.003
_MIDWAY_QUIET_SECONDS = 0.06
_MAX_BURST_SECONDS = 0.5
# Without opening and closing, which our own reads would cause.
_EVENTS: list[type[events.FileSystemEvent]] = [
    events.FileCreatedEvent,
    events.FileModifiedEvent,
    events.FileAttribEvent,
    events.FileMovedEvent,
    events.FileDeletedEvent,
    events.DirCreatedEvent,
    events.DirMovedEvent,
    events.DirDeletedEvent,
    events.EventsLostEvent,
]


class Saves(events.FileSystemEventHandler):
    """No thread is started until the first `follow`, so the first build can still fork its workers."""

    def __init__(self, poll: bool, announce: Announce) -> None:
        self._poll = poll
        self._announce = announce
        self._observer: BaseObserver | None = None
        self._watches: dict[Root, ObservedWatch] = {}
        self._links: dict[str, str] = {}
        self._followed = Followed((), self._links)
        self._paths: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._lost: set[str] = set()

    def dispatch(self, event: events.FileSystemEvent) -> None:
        """Called on watchdog's thread."""
        if isinstance(event, events.DirDeletedEvent):
            self._lost.add(os.fsdecode(event.src_path))
        for path in map(os.fsdecode, filter(None, (event.src_path, event.dest_path))):
            if not path.endswith((TEMPORARY_SUFFIX, STATE_FOLDER)) and f"{STATE_FOLDER}{os.sep}" not in path:
                self._paths.put(path)

    def follow(self, disks: Iterable[Disk]) -> bool:
        """Watch what these disks have seen. True if that takes a new watch, so a save may have been missed."""
        self._followed = Followed(disks, self._links)
        roots = self._followed.roots()
        lost, self._lost = self._lost, set()
        # A folder that was deleted has lost its watch, even if a new one has taken its name and its inode.
        for root in [root for root in self._watches if root not in roots or root.path in lost]:
            assert self._observer is not None
            with contextlib.suppress(KeyError):
                self._observer.unschedule(self._watches.pop(root))
        new = roots - self._watches.keys()
        try:
            for root in new:
                self._watch(root)
        except OSError as fault:
            if self._poll:
                raise
            cause = "the system has run out of watches" if fault.errno in (errno.ENOSPC, errno.EMFILE) else fault
            self._announce(note(os.getcwd(), "polling", f"{cause}, so files are polled instead, which is slower"))
            self.close()
            self._poll = True
            for root in roots:
                self._watch(root)
        return bool(new)

    def wait(self) -> set[str]:
        """Block until a followed path has changed and the save seems to be over. Paths are as builds know them."""
        paths: set[str] = set()
        while not paths:
            paths = self._take(1.0)  # on Windows a wait without an end cannot be interrupted
        end = time.monotonic() + _MAX_BURST_SECONDS
        while time.monotonic() < end:
            more = self._take(_QUIET_SECONDS)
            if not more and any(_is_midway(path) for path in paths if path in self._links):
                more = self._take(_MIDWAY_QUIET_SECONDS)
            if not more:
                break
            paths |= more
        return paths

    def discard(self) -> None:
        """Drop the events so far, because everything is about to be looked at."""
        self._take(0)

    def close(self) -> None:
        if self._observer is not None:
            self._observer.stop()
            self._observer.join()
        self._observer = None
        self._watches.clear()

    def _watch(self, root: Root) -> None:
        if self._observer is None:
            observer = PollingObserver(timeout=_POLL_SECONDS) if self._poll else Observer()
            observer.start()
            self._observer = observer
        # It may have gone again, and the watch above it has seen that.
        with contextlib.suppress(FileNotFoundError, NotADirectoryError, PermissionError):
            self._watches[root] = self._observer.schedule(
                self, root.path, recursive=root.recursive, event_filter=_EVENTS
            )

    def _take(self, seconds: float) -> set[str]:
        paths = set()
        with contextlib.suppress(queue.Empty):
            paths.add(self._paths.get(timeout=seconds))
            while True:
                paths.add(self._paths.get_nowait())
        known = {
            spelling
            for path in paths
            if self._followed.matters(path)
            for spelling in self._followed.spellings(path) or [path]
        }
        for path in known & self._links.keys():
            self._links[path] = os.path.realpath(path) if os.path.islink(path) else path
        return known


def _is_midway(path: str) -> bool:
    try:
        return os.stat(path).st_size == 0
    except OSError:
        return True
