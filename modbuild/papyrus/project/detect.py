"""Which game a project is for, when nobody says."""

import os
from collections.abc import Iterator, Sequence

from modbuild.files.disk import Disk
from modbuild.files.text import decode
from modbuild.games.catalog import game_named
from modbuild.games.installs import game_in
from modbuild.papyrus.project.layouts import LAYOUTS, STANDARD_FLAGS
from modbuild.papyrus.project.places import Places, game_named_by, split

# Base scripts that came in with each game, newest game first.
_LANDMARKS = {"SpaceshipReference.psc": "starfield", "ScriptObject.psc": "fo4"}


def guess_game(project: str, flags: str, paths: Sequence[str], game_dir: str | None, places: Places) -> str | None:
    """`paths` are the imports, folders and output as written. `places` knows no game yet."""
    clues = _clues(project, flags, paths, game_dir, places)
    return next((game for game in clues if game in LAYOUTS), None)


def _clues(
    project: str, flags: str, paths: Sequence[str], game_dir: str | None, places: Places
) -> Iterator[str | None]:
    """The surest first."""
    disk = places.disk
    yield from map(game_named_by, (*paths, flags))
    installed = game_in(game_dir, disk) if game_dir else None
    stem = game_named(os.path.splitext(os.path.basename(project))[0])
    others = (installed, stem.name if stem else None)
    by_flags = STANDARD_FLAGS.get("".join(split(flags)[-1:]).lower())
    if by_flags:
        # The two Skyrims share a flags file.
        yield from (game for game in others if game in LAYOUTS and LAYOUTS[game].flags == LAYOUTS[by_flags].flags)
        yield by_flags
    yield installed
    folders = [folder for path in paths if (folder := places.find(path).path)]
    for name, game in (*STANDARD_FLAGS.items(), *_LANDMARKS.items()):
        if any(disk.listing(folder).find(name) for folder in folders):
            yield game
    yield others[1]
    if flags:
        yield from (_by_contents(disk.resolve(folder, flags), disk) for folder in (*folders, places.folder))
    if any(disk.listing(folder).find("Form.psc") for folder in folders):
        yield "sse"


def _by_contents(flags: str, disk: Disk) -> str | None:
    if not disk.is_file(flags):
        return None
    text = decode(disk.read(flags), flags).text.lower()
    return "fo4" if "structvar" in text or "collapsedonref" in text else None
