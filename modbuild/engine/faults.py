"""Turns an exception into diagnostics, so that the user never sees a traceback."""

import errno
import os
import sys

from modbuild.diagnostics import BuildError, Diagnostic, error

_HINTS = {
    errno.ENOSPC: "Free some space on that disk, and run again.",
    errno.EACCES: "Close the game or any program that has the file open, check that you may change it, and run again.",
    errno.ENOENT: "Check the path. If the file was being saved just then, run again.",
    errno.ENAMETOOLONG: "Move the project to a folder with a shorter path.",
    errno.EROFS: "The disk is read-only. Build somewhere else.",
}
_HINTS[errno.EPERM] = _HINTS[errno.EBUSY] = _HINTS[errno.EACCES]


def diagnose(fault: BaseException, path: str) -> list[Diagnostic]:
    """What to tell the user. `path` is blamed when the exception names no file."""
    if os.environ.get("MODBUILD_TRACEBACK") and not isinstance(fault, BuildError):
        import traceback

        traceback.print_exception(fault)
    if isinstance(fault, BuildError):
        return list(fault.diagnostics) or [error(path, "failed", "the step failed")]
    if isinstance(fault, OSError):
        named = fault.filename2 or fault.filename
        file = os.path.abspath(os.fsdecode(named)) if isinstance(named, str | bytes | os.PathLike) else path
        hint = _HINTS.get(fault.errno or 0, "Mend the cause, and run again.")
        return [error(file, "file-error", f"cannot use this file: {fault.strerror or fault}", hint=hint)]
    plugin = _foreign_module(fault)
    code, culprit = ("plugin-failed", f"the plugin {plugin}") if plugin else ("internal-error", "modbuild")
    hint = "Please report this to its authors. MODBUILD_TRACEBACK=1 shows where it happened."
    return [error(path, code, f"{culprit} failed: {type(fault).__name__}: {fault}", hint=hint)]


def _foreign_module(fault: BaseException) -> str | None:
    """The first module on the way to the fault that is not ours and uses modbuild: a plugin, not a library."""
    trace = fault.__traceback__
    while trace is not None:
        names = trace.tb_frame.f_globals
        package = str(names.get("__name__", "modbuild")).partition(".")[0]
        if package != "modbuild" and package not in sys.stdlib_module_names:
            origins = (getattr(value, "__module__", None) or getattr(value, "__name__", "") for value in names.values())
            if any(str(origin).partition(".")[0] == "modbuild" for origin in origins):
                return package
        trace = trace.tb_next
    return None
