"""Commands that are carried out as the Mod Importer would, but can hardly be what their author meant."""

import os

from modbuild.modfile.layout import CONTENT

IMPORTS = ("Import", "Top Import")
_SCRIPTS = ("", ".lua", ".txt")


def wrong_target(command: str, source: str, target: str, is_default: bool) -> tuple[str, str] | None:
    """A message and a hint, if a `To` seems to be missing or mistaken."""
    ours, theirs = (os.path.splitext(name)[1].lower() for name in (source, target))
    if target.lower().startswith(CONTENT.lower() + "/"):
        return f"this goes into {CONTENT}/{target}", f"'To' starts inside {CONTENT}, so leave that out of its path."
    if command in IMPORTS:
        if theirs not in _SCRIPTS:
            hint = "A 'To' holds until the next one. Put the import above it, or give it its own."
            return f"this adds a line of Lua to {target}, which is not a script", hint
    elif is_default and ours not in (theirs, *_SCRIPTS):
        return f"'{command}' has no 'To', so {source} goes into the script {target}", "Put a 'To' above it."
    return None
