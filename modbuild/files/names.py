"""File names that Windows cannot have. They are refused everywhere, since that is where a mod is played."""
# Hot: compiled with mypyc.

from typing import Final

_DEVICES: Final = {
    "con",
    "prn",
    "aux",
    "nul",
    *(f"{port}{digit}" for port in ("com", "lpt") for digit in "123456789¹²³"),
}
_FORBIDDEN: Final = frozenset('<>:"|?*' + "".join(map(chr, range(32))))


def objection(name: str) -> str:
    """What is wrong with the name of one file or folder, or "" if nothing is."""
    if name.partition(".")[0].rstrip(" ").lower() in _DEVICES:
        return "Windows keeps that name for a device"
    if not _FORBIDDEN.isdisjoint(name):
        return f"Windows allows no {min(_FORBIDDEN.intersection(name))!r} in a name"
    return "Windows drops a dot or a space from the end of a name" if name.endswith((".", " ")) else ""
