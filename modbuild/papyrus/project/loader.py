"""From a project file, the user's choices and this machine to a `Project`."""

import os
import time
from typing import TYPE_CHECKING, Any, TypeVar, cast

from modbuild.diagnostics import BuildError, error, has_errors, nearest
from modbuild.files.disk import Disk
from modbuild.games.catalog import game_named
from modbuild.games.settings import cache_folder, user_settings
from modbuild.interfaces.compiler import AsmMode, CompileSettings
from modbuild.interfaces.project import Extensions
from modbuild.model import Options, Project, Step
from modbuild.papyrus.builtin import BuiltinCompiler
from modbuild.papyrus.flags import parse_flags
from modbuild.papyrus.project.anonymous import Anonymous
from modbuild.papyrus.project.builder import ProjectBuilder
from modbuild.papyrus.project.choices import read_choices
from modbuild.papyrus.project.document import Written, read_document
from modbuild.papyrus.project.events import SHELL_SIGN, plain_text
from modbuild.papyrus.project.faults import Faults
from modbuild.papyrus.project.layouts import LAYOUTS, STANDARD_FLAGS, base_sources, has_base_scripts, unpack_hint
from modbuild.papyrus.project.places import Places, is_url, split
from modbuild.papyrus.project.ppj import Command, Folder, ProjectFile, understand
from modbuild.papyrus.project.slips import slip
from modbuild.papyrus.project.sources import Sources
from modbuild.papyrus.scripts import ScriptBuilder, script_steps

if TYPE_CHECKING:
    from collections.abc import Mapping

    from modbuild.papyrus.project.packages import Packer
    from modbuild.papyrus.project.remotes import Remotes

_Extension = TypeVar("_Extension")

# Pyro's built-in variables for its path options, and our names for those options.
_OPTION_VARIABLES = {
    "O_COMPILER_PATH": "compiler_path",
    "O_FLAGS_PATH": "flags",
    "O_OUTPUT_PATH": "output",
    "O_PACKAGE_PATH": "package_path",
    "O_REGISTRY_PATH": "registry_path",
    "O_REMOTE_TEMP_PATH": "remote_temp_path",
    "O_ZIP_OUTPUT_PATH": "zip_output_path",
}


def load_project(path: str, options: Options, disk: Disk, extensions: Extensions) -> Project:
    """`path` is a .ppj, or as the official compiler has it, one script or a folder of them."""
    try:
        return _Loader(path, options, disk, extensions).project()
    except OSError as fault:
        message = f"cannot read it: {fault.strerror or fault}"
        hint = "Check that it is there, and that you may read it."
        raise BuildError(error(str(fault.filename or path), "unreadable", message, hint=hint)) from None


class _Loader:
    def __init__(self, path: str, options: Options, disk: Disk, extensions: Extensions) -> None:
        self.path = path
        self.options = options
        self.disk = disk
        self.extensions = extensions
        self.faults = Faults(path)
        self.folder = path if disk.is_folder(path) else os.path.dirname(path)
        self.is_ppj = self.folder != path and not path.lower().endswith(".psc")
        self.choices = read_choices(options, path)
        self.user = user_settings(disk)
        self.faults.add(*self.user.warnings)
        self.file = self.read()
        self.check_variables()
        self.game = self.choose_game()
        # The commands of a file that was misread might not be the ones that its author meant.
        self.events: dict[str, list[Command]] = {}
        for event, command in () if has_errors(self.faults.all()) else self.file.events:
            self.events.setdefault(event, []).append(command)
        self.places = self.places_for(self.game)
        self.remotes = self.find_remotes()

    def project(self) -> Project:
        file, texts = self.file, self.choices.texts
        imports = self.imports()
        sources = self.sources(imports)
        install = self.places.install
        base = base_sources(self.game, install.folder, self.disk) if install else []
        searched = tuple(dict.fromkeys((*sources.imports, *base)))
        if install and not base and sources.scripts:
            self.check_base_scripts(install.folder, searched)
        written_output = self.given("output") or file.output or file.root._replace(text=os.getcwd())
        output = self.places.output_folder(written_output, "-o")
        settings = CompileSettings(
            game=self.game,
            imports=searched,
            output=output or written_output.text,
            flags=self.flags(searched),
            optimize="optimize" in file.switches,
            release="release" in file.switches,
            final="final" in file.switches,
            asm=cast(AsmMode, file.asm),
            game_dir=install.folder if install else None,
            program=texts.get("compiler_path"),
        )
        compiler = self.extension("compiler", texts.get("compiler", "builtin"), self.extensions.compilers)
        steps: list[Step] = []
        packer = None
        if output is not None and compiler is not None:
            steps = script_steps(sources.scripts, settings, compiler, self.extensions.stamp(compiler))
            packer = self.packer(steps, output)
            steps += self.later_steps(steps, packer)
        if compiler is not None and not isinstance(compiler, BuiltinCompiler):
            compiler = Anonymous(compiler)
        scripts = ScriptBuilder(settings, compiler or BuiltinCompiler())
        builder = ProjectBuilder(self.path, scripts, self.events, self.remotes, packer)
        summary = self.summary(settings, sources, packer)
        return Project(self.path, builder, tuple(steps), self.faults.all(), summary, variant=self.variant(settings))

    def read(self) -> ProjectFile:
        switches, texts = self.choices.switches, self.choices.texts
        if not self.is_ppj:
            folders = (Folder(Written(self.path), switches.get("recurse", True)),) if self.path == self.folder else ()
            on = frozenset(name for name in ("optimize", "release", "final") if switches.get(name))
            return ProjectFile(Written(""), asm=texts.get("asm", "discard"), switches=on, folders=folders)
        built_in = {
            "UNIXTIME": os.environ.get("SOURCE_DATE_EPOCH") or str(int(time.time())),
            "PROJECT_PATH": self.folder,
            "PROGRAM_PATH": self.folder,
            "O_INPUT_PATH": self.path,
            "O_GAME_PATH": self.options.game_dir or "",
            **dict.fromkeys(("O_BSARCH_PATH", "O_COMPILER_CONFIG_PATH", "O_LOG_PATH", "O_TEMP_PATH"), ""),
            **{variable: texts.get(key, "") for variable, key in _OPTION_VARIABLES.items()},
        }
        fixed = {**built_in, **self.user.variables, **self.choices.variables}
        return understand(
            read_document(self.path, self.disk), fixed, switches, self.faults, SHELL_SIGN, texts.get("asm")
        )

    def check_variables(self) -> None:
        """One that is like none of this project's may be meant for another project of the same build."""
        for name in self.choices.variables:
            if name not in self.file.variables and (meant := nearest(name, sorted(self.file.variables))):
                message = f"the project has no variable '{name}' for --var to set"
                self.faults.warning(self.file.root, "unknown-variable", message, f"Did you mean '{meant}'?")

    def choose_game(self) -> str:
        file = self.file
        named = file.root._replace(text=self.options.game) if self.options.game else file.game
        hint = f"Pass --game, or set Game in the project, to one of: {', '.join(LAYOUTS)}."
        if named is not None:
            game = game_named(named.text)
            if game is not None and game.name in LAYOUTS:
                return game.name
            self.faults.error(named, "unknown-game", f"'{named.text}' is not a game with Papyrus scripts", hint)
        from modbuild.papyrus.project.detect import guess_game

        flags = self.given("flags") or file.flags or file.root
        written = (*file.imports, *(folder.path for folder in file.folders), *filter(None, [file.output]))
        paths = [*self.choices.imports, *(path.text for path in written if not is_url(path.text))]
        guess = guess_game(self.path, flags.text, paths, self.options.game_dir, self.places_for(None))
        if guess is None and named is None:
            message = "nothing tells which game this is for, so it is built for Skyrim Special Edition"
            self.faults.warning(file.root, "assumed-game", message, hint)
        return guess or "sse"

    def places_for(self, game: str | None) -> Places:
        game_dir = self.options.game_dir
        if game and not game_dir and "registry_path" in self.choices.texts:
            from modbuild.games.windows import value_at

            game_dir = value_at(self.choices.texts["registry_path"])
        return Places(self.folder, game, game_dir, self.choices.maps, self.user, self.disk, self.faults)

    def find_remotes(self) -> "Remotes | None":
        written = (*self.file.imports, *(folder.path for folder in self.file.folders))
        addresses = [path for path in written if is_url(path.text) and self.places.mapped(path.text) is None]
        if not addresses:
            return None
        from modbuild.papyrus.project.remotes import Remotes

        switches = self.choices.switches
        cache = self.choices.texts.get("remote_temp_path") or os.path.join(cache_folder(), "remotes")
        offline = self.options.offline or switches.get("offline", False)
        if switches.get("update_remotes") and offline:
            message = "--update-remotes does nothing in a run that may not fetch"
            self.faults.warning(
                addresses[0], "not-updated", message, "Use it with `modbuild build`, without --offline."
            )
        return Remotes(self.path, addresses, cache, switches.get("update_remotes", False), offline)

    def imports(self) -> list[str]:
        found = []
        install = self.places.install
        if install is not None and not self.disk.is_folder(install.folder):
            message = f"the game's folder from {install.source}, {install.folder}, is not there"
            self.faults.warning(self.file.root, "missing-game", message, "`modbuild doctor` shows what was found.")
        for written in (*(self.file.root._replace(text=path) for path in self.choices.imports), *self.file.imports):
            if self.remotes is not None and written in self.remotes.addresses:
                found.append(self.remotes.folder(written, self.disk, self.faults))
            else:
                found.append(self.places.existing_folder(written, "import"))
        return [folder for folder in found if folder is not None]

    def check_base_scripts(self, game_dir: str, searched: tuple[str, ...]) -> None:
        """A game comes without them, and the compiler would only ask for the game again."""
        is_game = self.disk.listing(game_dir).find("Data") is not None
        if is_game and not has_base_scripts(searched, self.disk) and not has_errors(self.faults.all()):
            message = f"the game's base scripts are neither in {game_dir} nor in an import"
            self.faults.warning(self.file.root, "missing-base-scripts", message, unpack_hint(self.game, game_dir))

    def sources(self, imports: list[str]) -> Sources:
        file = self.file
        sources = Sources(imports, self.game, self.places)
        for written, recurse in file.folders:
            if self.remotes is not None and written in self.remotes.addresses:
                folder = self.remotes.folder(written, self.disk, self.faults)
            else:
                folder = sources.locate_folder(written)
            if folder is not None:
                sources.add_folder(folder, recurse, written)
        for written in file.scripts:
            sources.add_script(written)
        if not self.is_ppj and not file.folders:
            sources.add_file(self.path, file.root)
        # Pyro's users also keep projects that only package.
        if not sources.scripts and not (file.packages and not file.folders) and not has_errors(self.faults.all()):
            hint = "Name the folder that holds the .psc files in <Folders>, or the scripts in <Scripts>."
            at = file.folders[0].path if file.folders else file.root
            self.faults.error(at, "no-scripts", "the project has no scripts", hint)
        return sources

    def flags(self, imports: tuple[str, ...]) -> str | None:
        """The flags file, or None for the game's standard flags."""
        written = self.given("flags") or self.file.flags
        if written is None:
            return None
        place = self.places.find(written.text)
        parts = split(written.text)
        bare = (self.disk.resolve(folder, written.text) for folder in imports if len(parts) == 1 and not place.by)
        path = next((path for path in (*bare, place.path) if path and self.disk.is_file(path)), None)
        if path is not None:
            try:
                parse_flags(self.disk.read(path), path)
            except BuildError as fault:
                self.faults.add(*fault.diagnostics)
        elif len(parts) == 1 and parts[0].lower() not in STANDARD_FLAGS:
            message = f"cannot find the flags file '{written.text}': looked in {', '.join((*imports, self.folder))}"
            name = written.text if written.text.lower().endswith(".flg") else written.text + ".flg"
            hints = (slip(name, os.path.join(folder, name), self.disk) for folder in (*imports, self.folder))
            hint = next(filter(None, hints), "Give its path and extension, or leave it out for the game's own.")
            self.faults.error(written, "missing-flags", message, hint)
        elif "".join(parts[-1:]).lower() not in STANDARD_FLAGS:
            self.places.report_missing(written, place, "flags file")
        return path

    def packer(self, scripts: list[Step], output: str) -> "Packer | None":
        if not self.file.packages:
            return None
        from modbuild.papyrus.project.members import Archive
        from modbuild.papyrus.project.packages import Packer, locate

        texts = self.choices.texts
        archives: list[Archive] = []
        formats = {}
        for package in self.file.packages:
            name = "zip" if package.is_zip else texts.get("archive_format", LAYOUTS[self.game].archive)
            package = package._replace(
                output=self.given("zip_output_path" if package.is_zip else "package_path") or package.output,
                compression=texts.get("zip_compression", package.compression) if package.is_zip else "deflate",
            )
            kind = self.extension("archive format", name, self.extensions.archive_formats)
            if kind is not None and (archive := locate(package, kind, archives, self.places)):
                archives.append(archive)
                formats[kind.name] = kind
        # With -o, the patterns still speak of the project's own Output, and must not find an old build there.
        own = self.places.find(self.file.output.text, for_reading=False).path if self.file.output else None
        expected = own or output
        compiled = {expected + path[len(output) :]: path for step in scripts for path in step.outputs}
        return Packer(self.path, self.game, tuple(archives), formats, compiled, expected)

    def later_steps(self, scripts: list[Step], packer: "Packer | None") -> list[Step]:
        """What follows the scripts, in Pyro's order. An event waits for all before it, and all after it wait for it."""
        steps: list[Step] = []
        waiting = [step.name for step in scripts] if self.events else []
        gate: tuple[str, ...] = ()
        order = ("PostCompile", "PreAnonymize", "PostAnonymize", "PrePackage", "PostPackage", "PreZip", "PostZip")
        for event in (f"{name}Event" for name in (*order, "PostBuild")):
            if event in self.events:
                steps.append(Step(event, after=(*gate, *waiting), always=True))
                gate, waiting = (event,), []
            for index, archive in enumerate(packer.archives) if packer else ():
                if packer and event == ("PreZipEvent" if archive.is_zip else "PrePackageEvent"):
                    stamp = self.extensions.stamp(packer.formats[archive.format])
                    steps.append(packer.step(index, stamp, gate))
                    waiting.append(steps[-1].name)
        return steps

    def variant(self, settings: CompileSettings) -> str:
        if not self.is_ppj:
            return f"{os.path.basename(self.path)} to {settings.output}"
        return settings.output if "output" in self.choices.texts or self.file.output is None else ""

    def summary(self, settings: CompileSettings, sources: Sources, packer: "Packer | None") -> dict[str, Any]:
        return {
            "game": settings.game,
            "game_dir": settings.game_dir,
            "output": settings.output,
            "flags": settings.flags,
            "optimize": settings.optimize,
            "release": settings.release,
            "final": settings.final,
            "asm": settings.asm,
            "compiler": self.choices.texts.get("compiler", "builtin"),
            "imports": list(settings.imports),
            "mappings": [{"from": text, "to": to.path, "by": to.by} for text, to in self.places.mappings.items()],
            "scripts": [script.name for script in sources.scripts],
            "archives": [archive.path for archive in packer.archives] if packer else [],
            "events": [{"event": event, "command": plain_text(command)} for event, command in self.file.events],
        }

    def given(self, key: str) -> Written | None:
        """An option, blamed on the root element if it turns out wrong."""
        return self.file.root._replace(text=self.choices.texts[key]) if key in self.choices.texts else None

    def extension(self, what: str, name: str, known: "Mapping[str, _Extension]") -> _Extension | None:
        found = next((value for key, value in known.items() if key.lower() == name.lower()), None)
        if found is None:
            meant = nearest(name, known)
            hint = (
                f"Did you mean '{meant}'?" if meant else f"Install the plugin that adds it. Here: {', '.join(known)}."
            )
            self.faults.error(self.file.root, "unknown-" + what.replace(" ", "-"), f"unknown {what} '{name}'", hint)
        return found
