"""The disk as one run sees it: each file and folder is looked at once, and all that was looked at is remembered.

A file is known by the digest of its bytes. Reading is skipped when its signature (size, modification time, change time
and inode) is the one stored with a digest. A signature is stored only once the file's times are too old for another
save to share them, so an edit that keeps the size and the modification time is still noticed.
"""
# Hot: compiled with mypyc.

import errno
import os
import sys
from collections.abc import Callable
from hashlib import sha256
from stat import S_ISREG
from time import time_ns
from typing import BinaryIO, Final

from modbuild.files.writes import TEMPORARY_SUFFIX

ABSENT: Final = ""
"""The digest of a file that is not there, or cannot be read."""
STATE_FOLDER: Final = ".modbuild"
MAX_READ_BYTES: Final = 256 * 1024 * 1024

_CHUNK: Final = 1024 * 1024
_MAX_HASHED_BYTES: Final = 8 * 1024 * 1024 * 1024
"""No game takes a larger file, so one is known by its size and time, and its refusal is quick."""
_MAX_KEPT_BYTES: Final = 1024 * 1024
_SECOND: Final = 1_000_000_000
_READ_FLAGS: Final = os.O_RDONLY | getattr(os, "O_BINARY", 0) | getattr(os, "O_NONBLOCK", 0)


def digest_of(data: bytes) -> str:
    return sha256(data).hexdigest()[:32]


def signature_of(status: os.stat_result) -> object:
    """One number, which is quicker to make, store and compare than the four that it stands for."""
    return hash((status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino))


def is_settled(status: os.stat_result, now: int) -> bool:
    """Whether any save after `now` must give the file other times. FAT counts in two seconds, exFAT in 10 ms."""
    modified: int = status.st_mtime_ns
    changed: int = status.st_ctime_ns
    tick = 3 * _SECOND if modified % _SECOND == 0 else _SECOND // 20
    return now - changed > tick and abs(now - modified) > tick


def _in_name_order(names: list[str]) -> list[str]:
    by_key = {name.upper(): name for name in names}
    if len(by_key) < len(names):
        return sorted(sorted(names), key=str.upper)
    return [by_key[key] for key in sorted(by_key)]


class Listing:
    """A folder's entries, with links followed. An absent folder has none. Our own state and scratch are left out."""

    def __init__(self, path: str, exists: bool, files: list[str], folders: list[str]) -> None:
        self.path = path
        self.exists = exists
        self.files = _in_name_order(files)
        """Names in the order in which NTFS lists them, which ignores case."""
        self.folders = _in_name_order(folders)
        self._spellings: dict[str, str] | None = None

    def spellings(self, name: str) -> list[str]:
        """The entries called `name` in any letter case. More than one cannot be told apart on Windows."""
        if self._spellings is None:
            self._spellings = {}
            for entry in self.files + self.folders:
                key = entry.lower()
                earlier = self._spellings.get(key)
                self._spellings[key] = entry if earlier is None else f"{earlier}/{entry}"
        found = self._spellings.get(name.lower())
        return [] if found is None else found.split("/")

    def find(self, name: str) -> str | None:
        """The entry called `name`, in that spelling if there is one and otherwise in any case."""
        found = self.spellings(name)
        if not found:
            return None
        return name if name in found else found[0]


class Disk:
    """Reads files and folders. `Disk()` works by itself; the engine adds what earlier runs learnt."""

    def __init__(self) -> None:
        self.known: dict[str, tuple[object, str]] = {}
        """Path to signature and digest."""
        self.derived: dict[tuple[str, str], tuple[object, str]] = {}
        """Path and label to digest and value."""
        self.new_known: dict[str, tuple[object, str]] = {}
        self.new_derived: dict[tuple[str, str], tuple[object, str]] = {}
        self.digests: dict[str, str] = {}
        self.statuses: dict[str, os.stat_result | None] = {}
        self.listings: dict[str, Listing] = {}
        self.assumed: set[str] = set()
        self.memo: dict[object, object] = {}
        """For what is worked out from the disk as it is seen now. Emptied whenever anything is looked at again."""
        self._settled_listings: dict[str, tuple[object, Listing]] = {}
        self._contents: dict[str, bytes] = {}
        self._kept_bytes = 0

    def read(self, path: str) -> bytes:
        """The file's bytes. From here on `digest` and `derive` speak of these bytes. Raises `OSError`."""
        data = self._contents.get(path)
        if data is None:
            data = self._load(path, True)
            assert data is not None
        return data

    def digest(self, path: str) -> str:
        """What the file holds, in short, or `ABSENT`."""
        digest = self.digests.get(path)
        if digest is not None:
            return digest
        try:
            known = self.known.get(path)
            if known is not None and known[0] == signature_of(os.stat(path)):
                self.digests[path] = known[1]
            else:
                self._load(path, False)
        except (OSError, ValueError):
            self.digests[path] = ABSENT
        return self.digests[path]

    def derive(self, path: str, label: str, compute: Callable[[bytes], str]) -> str:
        """`compute(bytes of the file)`, kept from run to run while the file is unchanged. Raises `OSError`.

        `label` names the computation and everything else that it depends on.
        """
        kept = self.derived.get((path, label))
        if kept is not None and kept[0] == self.digest(path):
            return kept[1]
        data = self.read(path)
        digest = self.digests[path]
        value = compute(data)
        self.derived[path, label] = self.new_derived[path, label] = (digest, value)
        return value

    def skim(self, path: str, label: str, compute: Callable[[BinaryIO], str]) -> str:
        """As `derive`, for a file too large to hash: `compute` gets it open, and its signature says if it changed."""
        status = self.stat(path)
        kept = self.derived.get((path, label))
        if kept is not None and status is not None and kept[0] == signature_of(status):
            return kept[1]
        now = time_ns()
        with open(path, "rb") as file:
            status = os.fstat(file.fileno())
            value = compute(file)
        if is_settled(status, now):
            self.derived[path, label] = self.new_derived[path, label] = (signature_of(status), value)
        return value

    def stat(self, path: str) -> os.stat_result | None:
        """The status of a file or folder, or None if it is not there."""
        if path not in self.statuses:
            try:
                self.statuses[path] = os.stat(path)
            except (OSError, ValueError):
                self.statuses[path] = None
        return self.statuses[path]

    def is_file(self, path: str) -> bool:
        status = self.stat(path)
        return status is not None and S_ISREG(status.st_mode)

    def is_folder(self, path: str) -> bool:
        status = self.stat(path)
        return status is not None and not S_ISREG(status.st_mode) and os.path.isdir(path)

    def listing(self, folder: str) -> Listing:
        """The folder's entries. Under `watch` the same object comes back until they change, so it can key a cache."""
        listing = self.listings.get(folder)
        if listing is None:
            listing = self.listings[folder] = self._list(folder)
        return listing

    def resolve(self, base: str, written: str) -> str:
        """The path that `written` means from the folder `base`, whatever its letter case and its slashes.

        Each part that exists is spelt as on disk; the rest stay as written. `..` is taken as Windows takes it, by name.
        """
        path = os.path.normpath(os.path.join(base, written.replace("\\", "/")))
        if path == base or path.startswith(base + os.sep):
            return self._respell(base, path[len(base) + 1 :])
        # Listing every folder from the root down is slow, and `watch` would follow them all.
        start = path
        while self.stat(start) is None and os.path.dirname(start) != start:
            start = os.path.dirname(start)
        if start == path and sys.platform != "linux":
            start = os.path.dirname(path)
        return self._respell(start, path[len(start) :].lstrip(os.sep))

    def forget(self, path: str) -> None:
        """Look again at a file or folder that has been written, made or removed since this run saw it."""
        self.digests.pop(path, None)
        self._contents.pop(path, None)
        self.assumed.discard(path)
        self.memo.clear()
        while True:
            self.statuses.pop(path, None)
            self._settled_listings.pop(path, None)
            listing = self.listings.pop(path, None)
            parent = os.path.dirname(path)
            if parent == path or (listing is not None and listing.exists):
                return
            path = parent

    def assume(self, path: str, digest: str) -> None:
        """A step has just written the file. Listings stay as they are, or each output would cost a look at a folder."""
        self.digests[path] = digest
        self.assumed.add(path)
        self._contents.pop(path, None)
        self.statuses.pop(path, None)

    def refresh(self) -> None:
        """Look again at everything."""
        self.digests, self.statuses, self.listings, self._contents = {}, {}, {}, {}
        self.assumed, self.memo = set(), {}
        self._kept_bytes = 0

    def _respell(self, folder: str, relative: str) -> str:
        for part in relative.split(os.sep) if relative else []:
            folder = os.path.join(folder, self.listing(folder).find(part) or part)
        return folder

    def _load(self, path: str, whole: bool) -> bytes | None:
        """Read the file and note its digest. Unless it is wanted `whole`, a large one passes through in chunks."""
        self.digests[path] = ABSENT
        now = time_ns()
        handle = os.open(path, _READ_FLAGS)
        try:
            status = os.fstat(handle)
            size: int = status.st_size
            if not S_ISREG(status.st_mode):
                raise OSError(errno.EISDIR, "it is not an ordinary file", path)
            if whole and size > MAX_READ_BYTES:
                raise OSError(errno.EFBIG, f"it is larger than the limit, {MAX_READ_BYTES >> 20} MB", path)
            if size > _MAX_HASHED_BYTES:
                self.digests[path] = digest_of(f"{size} {status.st_mtime_ns}".encode())
                return None
            keep = whole or size <= _CHUNK
            hasher = sha256()
            chunks: list[bytes] = []
            while chunk := os.read(handle, size + 1 if keep else _CHUNK):
                hasher.update(chunk)
                if keep:
                    chunks.append(chunk)
                    if len(chunk) == size:
                        break  # a byte more was asked for, so this is the end
        except OSError as fault:
            fault.filename = path
            raise
        finally:
            os.close(handle)
        digest = self.digests[path] = hasher.hexdigest()[:32]
        if is_settled(status, now):
            entry = (signature_of(status), digest)
            if self.known.get(path) != entry:
                self.known[path] = self.new_known[path] = entry
        if not keep:
            return None
        data = b"".join(chunks)
        # A file is usually read just after it is hashed. Keeping more than the latest few only costs fresh memory.
        if self._kept_bytes > _MAX_KEPT_BYTES:
            self._contents, self._kept_bytes = {}, 0
        self._kept_bytes += size
        self._contents[path] = data
        return data

    def _list(self, folder: str) -> Listing:
        now = time_ns()
        files: list[str] = []
        folders: list[str] = []
        try:
            status = os.stat(folder)
            settled = self._settled_listings.get(folder)
            if settled is not None and settled[0] == signature_of(status):
                return settled[1]
            with os.scandir(folder) as entries:
                for entry in entries:
                    name: str = entry.name
                    if name != STATE_FOLDER and not name.endswith(TEMPORARY_SUFFIX):
                        (folders if _is_folder(entry) else files).append(name)
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return Listing(folder, False, [], [])
        listing = Listing(folder, True, files, folders)
        if is_settled(status, now):
            self._settled_listings[folder] = (signature_of(status), listing)
        return listing


def _is_folder(entry: "os.DirEntry[str]") -> bool:
    try:
        return entry.is_dir()
    except OSError:  # a link that leads to itself
        return False
