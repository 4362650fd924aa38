"""A project's events: its author's commands, run through the shell in the project's folder."""

import os
import re
import sys
from collections.abc import Sequence

from modbuild.builder import Context
from modbuild.diagnostics import BuildError, error, note
from modbuild.papyrus.project.ppj import Command

SHELL_SIGN = "%" if os.name == "nt" else "$"
"""What starts an environment variable that this system's shell expands by itself."""

_CMD_PROGRAMS = (
    "call|chdir|cls|cmd|copy|del|erase|md|mklink|move|pause|powershell|rd|rem|ren|robocopy|setlocal|start|xcopy"
)
_COMMAND_START = r"(?:^|[&|(])\s*@?"
_CMD_SIGNS = (
    rf"{_COMMAND_START}((?:{_CMD_PROGRAMS})(?=\s|$)|if\s+(?:not\s+)?(?:exist|defined|errorlevel)\b|(?:rmdir|cd)\s+/[sqd]\b)",
    rf"""{_COMMAND_START}("[^"]*\.(?:bat|cmd|exe)"|[^\s"]*\.(?:bat|cmd|exe)(?=\s|$))""",
    r"""(?:^|[\s"'=>])([a-z]:[\\/][^\s"]*|\.{1,2}\\\w[^\s"]*|nul(?=\s|$))""",
    rf"""{_COMMAND_START}(?:mkdir|rmdir)\s+("[^"]*\\[^"]*")""",
    r"(%[a-z_]\w{2,}%)",
)


def run_event(event: str, commands: Sequence[Command], project: str, context: Context) -> None:
    """Run each command in turn, having shown it. Raises `BuildError` at the first that fails."""
    import subprocess

    windows = os.name == "nt"
    for command in () if windows else commands:
        if sign := cmd_sign(plain_text(command)):
            message = f"this {event} command is written for Windows' cmd.exe ({sign}); pass --no-events to skip it"
            raise _failure(project, command, "windows-command", message, f"The command: {plain_text(command)}")
    for command in commands:
        line = shell_line(command, windows)
        at = command.written
        context.report(note(project, "event", f"{event}: {line}", line=at.line, column=at.column))
        sys.stderr.flush()
        try:
            # Its output goes to our stderr, since stdout may be carrying JSON.
            ran = subprocess.run(line, shell=True, cwd=os.path.dirname(project), stdin=subprocess.DEVNULL, stdout=2)
            outcome = f"failed with status {ran.returncode}" if ran.returncode else ""
        except (OSError, ValueError) as fault:
            outcome = f"could not be started ({fault})"
        if outcome:
            hint = "Mend the command, or pass --no-events to build without the project's commands."
            raise _failure(project, command, "event-failed", f"the {event} command {outcome}: {line}", hint)


def plain_text(command: Command) -> str:
    return "".join(text for text, _ in command.pieces)


def cmd_sign(line: str) -> str | None:
    """The part of a command that shows it to be for cmd.exe. A POSIX shell would fail on it, or do something else."""
    unquoted = re.sub(r"""'[^']*'|"[^"]*\"""", '""', line)
    words = (word for word in unquoted.split() if re.search(r"\w\\\w", word))
    for at, sign in enumerate(_CMD_SIGNS):
        if found := re.search(sign, line if at else unquoted, re.IGNORECASE):
            return found[1]
    return next(words, None)


def shell_line(command: Command, windows: bool) -> str:
    """The command with its variables' values kept as text: `Tom & Jerry` must not run Jerry.

    Outside quotes a value's spaces, and any pairs of double quotes in it, still divide and group arguments.
    """
    line, quote = [], ""
    for text, is_value in command.pieces:
        groups = not is_value or windows or (not quote and text.count('"') % 2 == 0)
        escaped = False
        for character in text:
            if (
                not escaped
                and quote in ("", character)
                and character in ('"' if windows or is_value else "\"'")
                and groups
            ):
                quote = "" if quote else character
            elif is_value:
                character = _escape(character, quote, windows)
            escaped = character == "\\" and not (escaped or windows or is_value or quote == "'")
            line.append(character)
    return "".join(line)


def _escape(character: str, quote: str, windows: bool) -> str:
    if character in "\r\n":
        return " "
    if windows:
        return "^" + character if not quote and character in "&|<>^()" else character
    if quote == "'":
        return "'\\''" if character == "'" else character
    return "\\" + character if character in ('\\"$`' if quote else "\\\"$`'&|;<>()*?[]#!{}") else character


def _failure(project: str, command: Command, code: str, message: str, hint: str) -> BuildError:
    at = command.written
    return BuildError(error(project, code, message, line=at.line, column=at.column, hint=hint))
