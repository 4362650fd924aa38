"""The pytest fixture `workspace`: a throwaway folder in which to write a project and build it."""

import os
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

import modbuild

if TYPE_CHECKING:
    from modbuild.model import BuildResult


class Workspace:
    """Paths are relative to `root`. Whatever is added to `plugins` takes part in `build` and `clean`."""

    def __init__(self, root: Path) -> None:
        self.root = root
        self.plugins: list[object] = []

    def write(self, files: Mapping[str, str | bytes]) -> None:
        """Write files and their folders. Text is saved as UTF-8, with its line ends as they are."""
        for name, content in files.items():
            path = self.root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)

    def edit(self, name: str, old: str, new: str) -> None:
        """Replace text that the file must hold."""
        content = (self.root / name).read_bytes()
        assert old.encode() in content, f"{name} does not hold {old!r}"
        self.write({name: content.replace(old.encode(), new.encode())})

    def build(self, path: str = ".", **options: Any) -> "BuildResult":
        return modbuild.build(self.root / path, plugins=self.plugins, **options)

    def clean(self, path: str = ".", **options: Any) -> "BuildResult":
        return modbuild.clean(self.root / path, plugins=self.plugins, **options)

    def cli(self, *arguments: str | os.PathLike[str]) -> subprocess.CompletedProcess[str]:
        """Run the real program in `root`. It sees only installed plugins."""
        return subprocess.run(
            [sys.executable, "-m", "modbuild", *(os.fspath(argument) for argument in arguments)],
            cwd=self.root,
            env={"PYTHONIOENCODING": "utf-8"} | dict(os.environ),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=300,
        )


@pytest.fixture
def workspace(tmp_path_factory: pytest.TempPathFactory, monkeypatch: pytest.MonkeyPatch) -> Workspace:
    """An empty folder. The user's own settings and cache are out of reach."""
    home = tmp_path_factory.mktemp("modbuild").resolve()
    monkeypatch.setenv("MODBUILD_CONFIG_DIR", str(home / "config"))
    monkeypatch.setenv("MODBUILD_CACHE_DIR", str(home / "cache"))
    (home / "work").mkdir()
    return Workspace(home / "work")
