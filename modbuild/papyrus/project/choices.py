"""What the user chose outside the project file, checked: modbuild.toml can hold a value of any type."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from modbuild.diagnostics import BuildError, error
from modbuild.model import Options
from modbuild.papyrus.project.places import is_foreign
from modbuild.papyrus.project.ppj import ASM_MODES, COMPRESSIONS


@dataclass(frozen=True)
class Choices:
    """Paths are absolute. A switch or a text that was not given is absent."""

    imports: tuple[str, ...]
    maps: Mapping[str, str]
    variables: Mapping[str, str]
    switches: Mapping[str, bool]
    texts: Mapping[str, str]


_SWITCHES = ("optimize", "release", "final", "package", "zip", "events", "update_remotes", "offline", "recurse")
_PATHS = ("output", "compiler_path", "package_path", "zip_output_path", "remote_temp_path")
_WORDS = {"asm": ASM_MODES, "zip_compression": COMPRESSIONS}
_TEXTS = ("flags", "compiler", "archive_format", "registry_path", *_PATHS, *_WORDS)


def read_choices(options: Options, project: str) -> Choices:
    """Raises `BuildError`."""
    given = {key: value for key, value in options.settings.items() if value is not None}
    base = options.base or os.path.dirname(project)

    def wrong(key: str, wanted: str) -> BuildError:
        path = os.path.join(options.base, "modbuild.toml") if options.base else project
        message = f"'{key.replace('_', '-')}' must be {wanted}, not {given[key]!r}"
        return BuildError(error(path, "bad-value", message, hint="Correct it, or leave it out."))

    def absolute(path: str) -> str:
        if is_foreign(path):
            return path
        return os.path.normpath(os.path.join(base, os.path.expanduser(path.replace("\\", "/"))))

    def strings(key: str, wanted: str, value: Any) -> list[str]:
        values = value if isinstance(value, list | tuple) else [value]
        if not all(isinstance(item, str | os.PathLike) for item in values):
            raise wrong(key, wanted)
        return list(map(os.fspath, values))

    def pairs(key: str) -> dict[str, str]:
        wanted, value = 'a table of text, or a list such as ["A=B"]', given.get(key, ())
        if isinstance(value, Mapping):
            return dict(zip(value, strings(key, wanted, list(value.values())), strict=True))
        split = [item.partition("=") for item in strings(key, wanted, value)]
        if not all(left and equals for left, equals, _ in split):
            raise wrong(key, wanted)
        return {left: right for left, _, right in split}

    switches = {key: given[key] for key in _SWITCHES if key in given}
    for key, value in switches.items():
        if not isinstance(value, bool):
            raise wrong(key, "true or false")
    texts = {}
    for key in _TEXTS:
        if key in given:
            (text,) = strings(key, "text", [given[key]])
            if key in _WORDS and (text := text.lower()) not in _WORDS[key]:
                raise wrong(key, "one of " + ", ".join(_WORDS[key]))
            is_path = key in _PATHS or (key == "flags" and ("/" in text or "\\" in text))
            texts[key] = absolute(text) if is_path else text
    imports = strings("imports", "a list of folders", given.get("imports", ()))
    maps = {prefix: absolute(folder) for prefix, folder in pairs("map").items()}
    return Choices(tuple(map(absolute, imports)), maps, pairs("var"), switches, texts)
