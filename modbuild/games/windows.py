"""Reading SOFTWARE in the Windows registry. On other systems it is empty."""

import contextlib
import importlib
from functools import cache
from typing import Any

# These games' installers are 32-bit programs, whose keys Windows files under WOW6432Node.
_MACHINE_ROOTS = ("SOFTWARE\\WOW6432Node\\", "SOFTWARE\\")
_USER_HIVE = ("HKCU", "HKEY_CURRENT_USER")


def machine_value(key: str, name: str) -> str | None:
    return next(filter(None, (_value("HKEY_LOCAL_MACHINE", root + key, name) for root in _MACHINE_ROOTS)), None)


def user_value(key: str, name: str) -> str | None:
    return _value("HKEY_CURRENT_USER", "SOFTWARE\\" + key, name)


def value_at(path: str) -> str | None:
    """A value by its whole path, such as `HKLM\\SOFTWARE\\Bethesda Softworks\\Fallout4\\Installed Path`."""
    key, _, name = path.replace("/", "\\").rpartition("\\")
    hive, _, below = key.partition("\\")
    if not hive.upper().startswith("HK"):
        hive, below = "HKLM", key
    return _value("HKEY_CURRENT_USER" if hive.upper() in _USER_HIVE else "HKEY_LOCAL_MACHINE", below, name)


def machine_subkeys(key: str) -> list[str]:
    names: list[str] = []
    if winreg := _winreg():
        for root in _MACHINE_ROOTS:
            with contextlib.suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, root + key) as handle:
                names += [winreg.EnumKey(handle, index) for index in range(winreg.QueryInfoKey(handle)[0])]
    return names


def _value(hive: str, key: str, name: str) -> str | None:
    if winreg := _winreg():
        with contextlib.suppress(OSError), winreg.OpenKey(getattr(winreg, hive), key) as handle:
            value = winreg.QueryValueEx(handle, name)[0]
            return value if isinstance(value, str) else None
    return None


@cache
def _winreg() -> Any:
    try:
        return importlib.import_module("winreg")
    except ImportError:
        return None
