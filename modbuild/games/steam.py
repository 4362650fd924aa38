"""Steam's libraries, and the games and Proton prefixes in them."""

import os
from typing import Any

from modbuild.games import windows

_HOMES = (
    "~/.steam/steam",
    "~/.local/share/Steam",
    "~/.var/app/com.valvesoftware.Steam/.local/share/Steam",
    "~/snap/steam/common/.local/share/Steam",
    "~/Library/Application Support/Steam",
)


def libraries() -> list[str]:
    """Every folder that has a `steamapps`, Steam's own first."""
    homes = [windows.user_value(r"Valve\Steam", "SteamPath"), windows.machine_value(r"Valve\Steam", "InstallPath")]
    if data_home := os.environ.get("XDG_DATA_HOME"):
        homes.append(os.path.join(data_home, "Steam"))
    homes += map(os.path.expanduser, _HOMES)
    found = []
    for home in dict.fromkeys(os.path.realpath(home) for home in homes if home and os.path.isdir(home)):
        found.append(home)
        for place in ("steamapps", "config"):
            for key, entry in _read(os.path.join(home, place, "libraryfolders.vdf")).items():
                # Until 2021 an entry was the path itself.
                path = entry.get("path") if isinstance(entry, dict) else entry
                if key.isdigit() and isinstance(path, str):
                    found.append(os.path.normpath(path))
    return list(dict.fromkeys(found))


def app_folder(library: str, app: int) -> str | None:
    name = _read(os.path.join(library, "steamapps", f"appmanifest_{app}.acf")).get("installdir")
    return os.path.join(library, "steamapps", "common", name) if name and isinstance(name, str) else None


def proton_prefix(library: str, app: int) -> str | None:
    prefix = os.path.join(library, "steamapps", "compatdata", str(app), "pfx")
    return prefix if os.path.isdir(prefix) else None


def _read(path: str) -> dict[str, Any]:
    """The one section of a file of Steam's. It is not ours to mend, so a damaged one counts as empty."""
    try:
        with open(path, encoding="utf-8-sig", errors="replace") as file:
            import vdf

            section = next(iter(vdf.load(file).values()), None)
    except (OSError, SyntaxError, ValueError):
        return {}
    return section if isinstance(section, dict) else {}
