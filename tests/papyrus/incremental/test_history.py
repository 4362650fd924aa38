"""After any history of edits, a build leaves what a clean build of the same files would."""

import multiprocessing
import os
import random
import shutil

import pytest

import modbuild
from modbuild.papyrus.builtin import BuiltinCompiler
from tests.papyrus.incremental.histories import History

SEEDS = int(os.environ.get("MODBUILD_FUZZ") or 1)


class SavingCompiler(BuiltinCompiler):
    """Stands for an editor: once it has compiled a script, it makes the save that waits in `after-SCRIPT`."""

    name = "saving"

    def compile(self, script, settings, context):
        compiled = super().compile(script, settings, context)
        root = os.path.dirname(settings.output)
        waiting = os.path.join(root, f"after-{script.name}")
        if os.path.isdir(waiting):
            shutil.copytree(waiting, root, dirs_exist_ok=True)
            shutil.rmtree(waiting)
        return compiled


class Editor:
    @modbuild.hookimpl
    def modbuild_compilers(self):
        return [SavingCompiler()]


def outcome(root, **options):
    result = modbuild.build(root, plugins=[Editor()], compiler="saving", **options)
    files = {path.relative_to(root): path.read_bytes() for path in root.glob("Scripts/**/*") if path.is_file()}
    said = sorted(found.one_line().replace(str(root), "") for found in result.diagnostics)
    return result.ok, files, said


def clean_outcome(root):
    copy = root.with_name("clean")
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(root, copy, ignore=shutil.ignore_patterns("Scripts", ".modbuild"))
    return outcome(copy, jobs=1)


def save_during_a_build(history, **options):
    """Save the source of a script, or of one that it uses, just after its compile has read it."""
    root, waiting = history.root, history.root / "after-Barkeep"
    name = history.random.choice(["Source/Barkeep.psc", "Source/Till.psc", "Base/Tools.psc"])
    history.save("Source/Barkeep.psc")
    history.refill(name)
    first = (root / name).read_bytes()
    history.refill(name)
    (waiting / name).parent.mkdir(parents=True)
    (root / name).rename(waiting / name)
    (root / name).write_bytes(first)
    history.log.append(("save during the build", name))
    outcome(root, force=True, **options)
    assert not waiting.exists()


@pytest.mark.parametrize("game", ["sse", "fo4", "starfield"])
@pytest.mark.parametrize(("workers", "builds"), [("one", 30), ("fork", 8), ("spawn", 3)])
def test_every_build_of_a_random_history_matches_a_clean_build(workspace, monkeypatch, game, workers, builds):
    options = {"jobs": 1}
    if workers != "one":
        if workers not in multiprocessing.get_all_start_methods():
            pytest.skip(f"this system has no {workers}")
        monkeypatch.setenv("MODBUILD_START_METHOD", workers)
        monkeypatch.setenv("MODBUILD_ALWAYS_PARALLEL", "1")
        options = {"jobs": 2}
    for seed in range(SEEDS):
        root = workspace.root / str(seed) / "mod"
        history = History(root, game, random.Random(f"{game} {workers} {seed}"))
        ok, _, said = outcome(root, **options)
        assert ok, said
        for number in range(builds):
            damaged = [history.edit() for _ in range(history.random.randint(1, 3))]
            if number % 5 == 1:
                save_during_a_build(history, **options)
            assert outcome(root, **options) == clean_outcome(root), f"seed {seed}: {history.log}"
            for path in filter(None, damaged):
                if path.exists():
                    path.write_bytes(path.read_bytes()[::-1])
                    assert outcome(root, **options) == clean_outcome(root), f"seed {seed}: {history.log}"
