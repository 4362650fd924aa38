"""Fetching a masterlist from a git repository. It happens only on request, never in a build."""

import os
import subprocess
import tempfile

from modbuild.diagnostics import BuildError, error
from modbuild.files.disk import Disk
from modbuild.files.writes import write_file
from modbuild.loadorder.masterlist import Entry, parse_masterlist
from modbuild.loadorder.settings import Settings, boss_setting

TIMEOUT_SECONDS = 300


def repository_of(settings: Settings, disk: Disk) -> str:
    """The one in BOSS.ini, or else the BOSS team's."""
    game = settings.layout.game
    return boss_setting(settings.boss_dir, f"s{game}RepoURL", disk) or f"https://github.com/boss-developers/{game}.git"


def fetch_masterlist(url: str, path: str) -> bool:
    """Replace `path` with the repository's masterlist.txt, keeping the old one as `.bak`. False if it is the same."""
    with tempfile.TemporaryDirectory(prefix="modbuild-", ignore_cleanup_errors=True) as clone:
        _git(url, path, "clone", "--quiet", "--bare", "--depth=1", "--", url, clone)
        data = _git(url, path, "--git-dir", clone, "cat-file", "blob", "HEAD:masterlist.txt")
    masterlist = parse_masterlist(data, f"{url}/masterlist.txt")
    errors = [fault for fault in masterlist.faults if fault.severity == "error"]
    if errors or not any(isinstance(item, Entry) for item in masterlist.items):
        cause = f"line {errors[0].line}: {errors[0].message}" if errors else "it lists no plugin"
        raise _failure(path, f"the masterlist at {url} cannot be used: {cause}")
    try:
        old = Disk().read(path)
    except FileNotFoundError:
        old = None
    if data == old:
        return False
    if old is not None:
        write_file(path + ".bak", old, durable=True)
    write_file(path, data, durable=True)
    return True


def _git(url: str, path: str, *arguments: str) -> bytes:
    try:
        done = subprocess.run(
            ["git", "-c", "protocol.ext.allow=never", *arguments],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
            env=os.environ | {"GIT_TERMINAL_PROMPT": "0"},
        )
    except FileNotFoundError:
        raise _failure(path, "fetching a masterlist needs git, which is not on the PATH") from None
    except subprocess.TimeoutExpired:
        raise _failure(path, f"{url} did not answer within {TIMEOUT_SECONDS} s") from None
    if done.returncode:
        said = [line for line in done.stderr.decode(errors="replace").splitlines() if line.startswith("fatal:")]
        raise _failure(path, f"cannot fetch masterlist.txt from {url}: {said[0][7:] if said else 'git failed'}")
    return done.stdout


def _failure(path: str, message: str) -> BuildError:
    return BuildError(
        error(
            path, "fetch-failed", message, hint="Nothing was changed. Without --update, the list that is here is used."
        )
    )
