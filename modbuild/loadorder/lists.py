"""Reads a sort's two lists, and decides which of their faults stop it."""

import os
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from modbuild.diagnostics import BuildError, Diagnostic, error, has_errors, warning
from modbuild.files.disk import Disk
from modbuild.loadorder.installation import Installation
from modbuild.loadorder.lines import CodePageOf
from modbuild.loadorder.masterlist import Masterlist, parse_masterlist
from modbuild.loadorder.settings import LANGUAGES, Settings
from modbuild.loadorder.userlist import Userlist, parse_userlist

Read = Callable[[str], bytes]


class Lists(NamedTuple):
    masterlist: Masterlist
    userlist: Userlist
    warnings: list[Diagnostic]
    remarks: list[str]
    """For the log's summary."""


def read_lists(settings: Settings, game: Installation, read: Read, *, keep_going: bool) -> Lists:
    """A revert wants the lists only for the log's messages, so nothing in them may stand in its way."""
    code_page_of = partial(game.code_page_of, usual=LANGUAGES[settings.language])
    try:
        masterlist = _masterlist(settings.masterlist, game.disk, read, code_page_of)
    except (BuildError, OSError):
        if not settings.revert:
            raise
        masterlist = Masterlist(settings.masterlist, [], [], [], [])
    without = Lists(masterlist, Userlist(settings.userlist, [], []), [], [])
    if not masterlist.items and not settings.revert:
        hint = "If its download failed, fetch it again with --update."
        without.warnings.append(warning(masterlist.path, "empty-masterlist", "this lists no plugin", hint=hint))
    try:
        userlist = _userlist(settings, game.disk, read, code_page_of)
    except (BuildError, OSError) as fault:
        if settings.revert:
            return without
        if not keep_going or not isinstance(fault, BuildError):
            raise
        for each in fault.diagnostics:
            message = f"{each.message}; sorted without the userlist"
            without.warnings.append(warning(each.path, each.code, message, line=each.line, hint=each.hint))
            without.remarks.append(f"The userlist was not used. Line {each.line}: {each.message}.")
        return without
    return Lists(masterlist, userlist, without.warnings + userlist.faults, [])


def _masterlist(path: str, disk: Disk, read: Read, code_page_of: CodePageOf) -> Masterlist:
    try:
        masterlist = parse_masterlist(read(path), path, code_page_of)
    except FileNotFoundError:
        hint = _doubled_extension(path, disk) or "Name one with --masterlist, or fetch one with --update."
        raise BuildError(error(path, "no-masterlist", "there is no masterlist here", hint=hint)) from None
    if has_errors(masterlist.faults):
        raise BuildError(*(fault for fault in masterlist.faults if fault.severity == "error"))
    return masterlist


def _userlist(settings: Settings, disk: Disk, read: Read, code_page_of: CodePageOf) -> Userlist:
    path = settings.userlist
    try:
        userlist = parse_userlist(read(path), path, code_page_of) if path else Userlist(path, [], [])
    except FileNotFoundError:
        if not settings.creates_userlist:
            hint = _doubled_extension(path, disk) or "Check its path, or sort without one."
            raise BuildError(error(path, "no-userlist", "there is no userlist here", hint=hint)) from None
        userlist = Userlist(path, [], [])
    if has_errors(userlist.faults):
        raise BuildError(*userlist.faults)
    if path and not userlist.rules and (hint := _doubled_extension(path, disk)):
        userlist.faults.append(warning(path, "doubled-extension", f"this userlist has no rules. {hint}"))
    return userlist


def _doubled_extension(path: str, disk: Disk) -> str:
    folder, name = os.path.split(path)
    found = disk.listing(folder).find(name + ".txt")
    return f"There is a '{found}' beside it: Windows hides the second extension. Rename it." if found else ""
