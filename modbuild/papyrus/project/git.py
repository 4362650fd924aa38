"""Fetching one folder of one commit with the user's own git, and so with their credentials and proxies.

Nothing is checked out: the scripts are read from the objects, so a repository's links, filters and hooks do nothing.
"""

import io
import os
import re
import subprocess
import tempfile
from typing import NamedTuple
from urllib.parse import parse_qs, unquote, urlsplit

from modbuild.files.writes import TEMPORARY_SUFFIX

TIMEOUT_SECONDS = 600

# What follows a repository in the address of one of its folders, on GitLab, Gitea, GitHub and Bitbucket.
_WEB_PAGES = (
    r"(.+?)/-/tree/(.+)",
    r"(/.+?/.+?)/src/(?:branch|tag|commit)/(.+)",
    r"(/.+?/.+?)/(?:tree|blob)/(.+)",
    r"(/[^/]+/[^/]+)/src/(.+)",
)
# When git runs us from a hook, these would point our git at the user's own repository.
_INHERITED = ("GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_OBJECT_DIRECTORY", "GIT_COMMON_DIR")


class FetchError(Exception):
    def __init__(self, cause: str, hint: str = "Check the address, and that `git clone` can reach it.") -> None:
        super().__init__(cause)
        self.cause = cause
        self.hint = hint


class Address(NamedTuple):
    repository: str
    readings: tuple[tuple[str, str], ...]
    """A revision and a folder. A web page's address has several, since a branch's name may hold slashes."""


def parse_address(text: str) -> Address:
    try:
        url = urlsplit(text)
    except ValueError as fault:
        raise FetchError(str(fault)) from None
    host, path = url.netloc, url.path.rstrip("/")
    revision = parse_qs(url.query).get("ref", [unquote(url.fragment) or "HEAD"])[0]
    if api := re.match(r"(?:/api/v\d)?/repos(?=/)|/2\.0/repositories(?=/)", path if url.scheme != "file" else ""):
        host, path = re.sub(r"(^|@)api\.", r"\1", host), path[api.end() :]
    site = f"{url.scheme}://{host}"
    plain = re.fullmatch(r"(/[^/]+/[^/]+)/contents(/.*)?" if api else r"(.+?\.git)(/(?!tree/).*)?", path)
    if plain:
        return Address(site + plain[1], ((revision, unquote(plain[2] or "").strip("/")),))
    for page in _WEB_PAGES[: -1 if url.scheme == "file" else None]:
        if found := re.fullmatch(page, path):
            parts = unquote(found[2]).split("/")
            cuts = range(1, len(parts) + 1)
            return Address(site + found[1], tuple(("/".join(parts[:at]), "/".join(parts[at:])) for at in cuts))
    return Address(site + path, ((revision, ""),))


def download(text: str, commit: str | None, cache: str) -> str:
    """Put the scripts at `commit`, or at the address's own revision, in `cache/<commit>`. Returns the commit."""
    address = parse_address(text)
    os.makedirs(cache, exist_ok=True)
    with tempfile.TemporaryDirectory(TEMPORARY_SUFFIX, dir=cache, ignore_cleanup_errors=True) as scratch:
        _git(scratch, "init", "--quiet", "--bare", "--template=")
        revision, folder = _reading(address, scratch)
        commit = _fetch(address.repository, commit or revision, scratch)
        tree = os.path.join(scratch, "tree")
        _extract(commit, folder, scratch, tree)
        try:
            os.rename(tree, os.path.join(cache, commit))
        except OSError:
            if not os.path.isdir(os.path.join(cache, commit)):
                raise
    return commit


def _reading(address: Address, scratch: str) -> tuple[str, str]:
    if len(address.readings) > 1:
        listed = _git(scratch, "ls-remote", "--heads", "--tags", "--", address.repository).decode(errors="replace")
        names = {line.split("/", 2)[-1] for line in listed.splitlines()}
        return next((reading for reading in address.readings if reading[0] in names), address.readings[0])
    return address.readings[0]


def _fetch(repository: str, revision: str, scratch: str) -> str:
    if re.search(r"^[-+]|[\s:*]", revision):
        raise FetchError(f"'{revision}' is not the name of a branch, a tag or a commit")
    try:
        _git(scratch, "fetch", "--quiet", "--depth=1", "--", repository, revision)
        revision = "FETCH_HEAD"
    except FetchError:
        if not re.fullmatch("[0-9a-f]{7,64}", revision):
            raise
        # No server gives out a commit by a short id, and some not by a full one.
        _git(scratch, "fetch", "--quiet", "--tags", "--", repository, "+refs/heads/*:refs/heads/*")
    try:
        return _git(scratch, "rev-parse", "--verify", revision + "^{commit}").decode().strip()
    except FetchError:
        hint = "If its history was rewritten, pass --update-remotes."
        raise FetchError(f"the repository has no commit {revision}", hint) from None


def _extract(commit: str, folder: str, scratch: str, tree: str) -> None:
    prefix = folder.lower() + "/" if folder else ""
    wanted = {}
    for row in _git(scratch, "ls-tree", "-r", "-z", commit).decode(errors="replace").split("\0")[:-1]:
        details, _, path = row.partition("\t")
        mode, _, blob = details.split()
        plain = mode.startswith("100") and not re.search(r"[\\:]|(^|/)\.*/", path)
        if plain and path.lower().startswith(prefix) and path.lower().endswith((".psc", ".flg")):
            wanted[path] = blob
    if not wanted:
        raise FetchError(f"it has no scripts in '{folder or '.'}' at {commit[:12]}", "Check the folder in the address.")
    blobs = io.BytesIO(_git(scratch, "cat-file", "--batch", given="\n".join(wanted.values()).encode() + b"\n"))
    for path in wanted:
        # The folder's own name is kept, since it may be a namespace.
        target = os.path.join(tree, *path.split("/")[max(prefix.count("/") - 1, 0) :])
        os.makedirs(os.path.dirname(target), exist_ok=True)
        size = int(blobs.readline().split()[2])
        with open(target, "wb") as file:
            file.write(blobs.read(size + 1)[:size])


def _git(repository: str, *arguments: str, given: bytes = b"") -> bytes:
    environment = {name: value for name, value in os.environ.items() if name not in _INHERITED}
    environment["GIT_TERMINAL_PROMPT"] = "0"
    command = ["git", f"--git-dir={repository}", *arguments]
    try:
        done = subprocess.run(command, input=given, capture_output=True, env=environment, timeout=TIMEOUT_SECONDS)
    except FileNotFoundError:
        raise FetchError("git is not installed", "Install git, or pass --map to use a folder instead.") from None
    except ValueError as fault:
        raise FetchError(str(fault)) from None
    except subprocess.TimeoutExpired:
        raise FetchError(f"git did not finish in {TIMEOUT_SECONDS} seconds") from None
    if done.returncode:
        lines = done.stderr.decode(errors="replace").splitlines() or [f"git ended with status {done.returncode}"]
        cause = next((line for line in lines if line.startswith("fatal: ")), lines[0]).removeprefix("fatal: ")
        raise FetchError(re.sub(r"(https?://)[^/\s]*@", r"\1", cause))
    return done.stdout
