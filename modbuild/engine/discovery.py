"""From the paths that the user gave to the projects that they mean."""

import os
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

from modbuild.diagnostics import BuildError, Diagnostic, error
from modbuild.engine.config import FILE_NAME, Config, Entry
from modbuild.engine.faults import diagnose
from modbuild.files.disk import Disk
from modbuild.interfaces.project import ProjectType
from modbuild.model import Options
from modbuild.registry import Registry

T = TypeVar("T")

MAX_DEPTH = 4
_NOT_SEARCHED = frozenset({"node_modules", "__pycache__", "site-packages", "venv"})


class Request(NamedTuple):
    """A project file or a folder to search. With `kind`, the name of a project type, nothing is searched."""

    path: str
    options: Options = Options()
    kind: str | None = None


class Found(NamedTuple):
    """A project that has not been read yet."""

    type: ProjectType
    path: str
    options: Options
    name: str = ""
    """Unique in the workspace. It starts the names of the project's tasks."""


class Discovery:
    """One search. `projects` and `diagnostics` hold what it found."""

    def __init__(self, requests: Iterable[Request], registry: Registry, disk: Disk) -> None:
        self.diagnostics: list[Diagnostic] = []
        self._registry = registry
        self._disk = disk
        found: dict[tuple[str, str], Found] = {}
        for request in requests:
            try:
                for project in self._requested(request):
                    found.setdefault((os.path.normcase(project.path), project.name), project)
            except (BuildError, OSError) as fault:
                self.diagnostics += diagnose(fault, os.path.abspath(request.path))
        self.projects = _with_unique_names(list(found.values()))

    def _requested(self, request: Request) -> list[Found]:
        path = os.path.abspath(request.path)
        if request.kind is not None:
            return [Found(self._registry.project_types[request.kind], path, request.options)]
        if self._disk.stat(path) is None:
            path = self._disk.resolve(os.getcwd(), request.path)
        if self._disk.stat(path) is None:
            folder, name = os.path.split(path)
            saved = (found for end in (".txt", ".xml") for found in self._disk.listing(folder).spellings(name + end))
            hint = _second_extension(saved) or "Name a project file, or a folder that holds one."
            raise BuildError(error(path, "no-project", "there is no such file or folder", hint=hint))
        if self._disk.is_folder(path):
            return self._in_folder(path, request.options)
        if os.path.basename(path).lower() == FILE_NAME:
            return self._configured(self._config(path), request.options)
        return self._named(path, request.options)

    def _in_folder(self, folder: str, options: Options, configs: bool = True) -> list[Found]:
        projects = list(self._search(folder, options, 0, configs))
        if projects:
            return projects
        hint = _second_extension(self._disk.listing(folder).files)
        if not hint and options.game_dir not in (None, folder):
            hint = "--game-dir says where the game is, not what to build. Name the project, or its folder, as well."
        hint = (
            hint or "Name a project file, or run 'modbuild init' to start one. For a load order, run 'modbuild sort'."
        )
        raise BuildError(error(folder, "no-project", "there is no project in this folder or below it", hint=hint))

    def _search(self, folder: str, options: Options, depth: int, configs: bool = True) -> Iterator[Found]:
        listing = self._disk.listing(folder)
        if configs and (name := listing.find(FILE_NAME)):
            yield from self._configured(self._config(os.path.join(folder, name)), options)
            return
        here = [
            Found(kind, path, options)
            for kind in self._registry.project_types.values()
            for path in self._ask(kind, lambda kind: list(kind.find(folder, self._disk)))
        ]
        yield from here
        for name in listing.folders if not here and depth < MAX_DEPTH else ():
            below = os.path.join(folder, name)
            if not name.startswith(".") and name not in _NOT_SEARCHED and os.access(below, os.R_OK):
                yield from self._search(below, options, depth + 1)

    def _configured(self, config: Config, options: Options) -> list[Found]:
        if not config.entries:
            return self._in_folder(config.folder, config.beneath(options), configs=False)
        return [project for entry in config.entries for project in self._entered(config, entry, options)]

    def _entered(self, config: Config, entry: Entry, given: Options) -> list[Found]:
        options = config.beneath(given, entry)
        if entry.kind is not None:
            kind = self._registry.project_types[entry.kind]
            if self._disk.is_folder(entry.path):
                paths = self._ask(kind, lambda kind: list(kind.find(entry.path, self._disk)))
            else:
                paths = []
            projects = [Found(kind, path, options) for path in paths or [entry.path]]
        elif self._disk.is_folder(entry.path):
            # Only a file further down may be followed, or two could lead to each other.
            projects = self._in_folder(entry.path, options, configs=entry.path.startswith(config.folder + os.sep))
        else:
            projects = [self._accepted(entry.path, options)]
        return [project._replace(name=entry.name or project.name) for project in projects]

    def _named(self, path: str, options: Options) -> list[Found]:
        """A project that is named on the command line keeps the options that the nearest modbuild.toml gives it."""
        project = self._accepted(path, options)
        folder = os.path.dirname(path)
        while not self._disk.is_file(os.path.join(folder, FILE_NAME)):
            if folder == os.path.dirname(folder):
                return [project]
            folder = os.path.dirname(folder)
        config = self._config(os.path.join(folder, FILE_NAME))
        entered = [
            found
            for entry in config.entries
            if (project.path + os.sep).startswith(entry.path + os.sep) and entry.kind in (None, project.type.name)
            for found in self._entered(config, entry, options)
            if found.path == project.path
        ]
        return entered or [project._replace(options=config.beneath(options))]

    def _accepted(self, path: str, options: Options) -> Found:
        for kind in self._registry.project_types.values():
            if meant := self._ask(kind, lambda kind: kind.accepts(path, self._disk, options)):
                return Found(kind, meant, options)
        hint = f"The types are {', '.join(sorted(self._registry.project_types))}; a plugin can add more."
        hint = _second_extension([os.path.basename(path)]) or hint
        raise BuildError(error(path, "no-project", "this is not a project file of any known type", hint=hint))

    def _config(self, path: str) -> Config:
        config = Config(path, self._disk, self._registry.project_types)
        self.diagnostics += config.warnings
        return config

    def _ask(self, kind: ProjectType, question: Callable[[ProjectType], T]) -> T:
        try:
            return question(kind)
        except (BuildError, OSError):
            raise
        except Exception as fault:
            raise BuildError(self._registry.blame(kind, fault)) from fault


def _second_extension(names: Iterable[str]) -> str | None:
    """The hint for a project that an editor saved as text."""
    for name in names:
        if name.lower().endswith((".ppj.txt", ".ppj.xml", ".psc.txt", ".toml.txt", ".txt.txt")):
            return f"'{name}' has a second extension, which Windows may be hiding. Rename it."
    return None


def _with_unique_names(projects: list[Found]) -> list[Found]:
    """A project is called after its file or folder, with as many of the folders above as it takes to be unique."""
    stems = [os.path.splitext(project.path)[0].split(os.sep) for project in projects]
    named: dict[str, Found] = {}
    for project, stem in zip(projects, stems, strict=True):
        rivals = [other for other in stems if other != stem]
        length = next((n for n in range(1, len(stem)) if all(other[-n:] != stem[-n:] for other in rivals)), len(stem))
        name = project.name or "/".join(stem[-length:])
        while name in named:
            name += "+"
        named[name] = project._replace(name=name)
    return list(named.values())
