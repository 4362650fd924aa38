"""Worker processes. They are given batches of steps, since a message for each would cost more than a small step.

Neither `multiprocessing.Pool` nor doit's `MRunner` notices a worker that dies, and `ProcessPoolExecutor` then fails
every step in flight. Here the steps of a dead worker are tried again one by one, and only the culprit fails.
"""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Iterator, Sequence
from multiprocessing.connection import wait
from typing import Any, NamedTuple

from modbuild.diagnostics import error
from modbuild.engine.context import Outcome, Recorder, run_step
from modbuild.engine.faults import diagnose
from modbuild.engine.plan import Work
from modbuild.engine.tracked import TrackedProject
from modbuild.files.disk import Disk
from modbuild.files.writes import sweep
from modbuild.model import Options, Project

# Milliseconds of work from which workers repay their start.
_WORTHWHILE = {"fork": 100, "spawn": 800}
# A worker has its next batch in hand, so it does not idle while the main process records the last.
_BATCHES_IN_HAND = 2
_MAX_BATCH_COST = 150
_MAX_WORKERS = 60  # Windows waits on at most 63 handles


def start_method() -> str:
    """Fork is quicker, but safe only on Linux and in a process with one thread."""
    can_fork = sys.platform == "linux" and threading.active_count() == 1
    return os.environ.get("MODBUILD_START_METHOD") or ("fork" if can_fork else "spawn")


def worker_count(jobs: int, works: Sequence[Work]) -> int:
    """How many workers to start: none for a job that is done sooner in this process."""
    if jobs <= 0:
        jobs = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    costs = [work.step.cost for work in works if work.reason and not work.step.always]
    if jobs == 1 or not costs:
        return 0
    saved = sum(costs) - max(costs)
    if saved < _WORTHWHILE.get(start_method(), 0) and not os.environ.get("MODBUILD_ALWAYS_PARALLEL"):
        return 0
    return min(jobs, len(costs), _MAX_WORKERS)


class _Share(NamedTuple):
    """What a worker needs of a project. Fork inherits it; spawn is sent only what is stored of the disk."""

    project: Project
    options: Options
    disk: Disk

    def __reduce__(self) -> tuple[Any, ...]:
        return _received, (self.project, self.options, self.disk.known, self.disk.derived)


def _received(project: Project, options: Options, known: Any, derived: Any) -> _Share:
    disk = Disk()
    disk.known, disk.derived = known, derived
    return _Share(project, options, disk)


class _Worker(NamedTuple):
    process: Any
    pipe: Any
    batches: deque[list[Work]]


class Pool:
    """Runs the works that are added to it. Workers start when they are first needed."""

    def __init__(self, projects: Sequence[TrackedProject], size: int, total_cost: int) -> None:
        self._projects = list(projects)
        self._size = size
        self._cost_left = total_cost
        self._workers: list[_Worker] = []
        self._queue: deque[Work] = deque()
        self._queued_cost = 0
        self._suspects: deque[Work] = deque()
        self._done: list[tuple[Work, Outcome]] = []
        self._view = 0

    @property
    def is_busy(self) -> bool:
        return bool(self._queue or self._suspects or self._done or any(worker.batches for worker in self._workers))

    def add(self, work: Work, view: int) -> None:
        """`view` changes whenever earlier looks at the disk have become out of date."""
        self._view = view
        self._queue.append(work)
        self._queued_cost += work.step.cost

    def collect(self, block: bool) -> list[tuple[Work, Outcome]]:
        """Keep the workers fed, and return what has finished. With `block` no more is coming, so wait for something."""
        self._feed(block)
        pipes = {worker.pipe: worker for worker in self._workers if worker.batches}
        for pipe in wait(list(pipes), None if block and not self._done else 0) if pipes else ():
            self._receive(pipes[pipe])
        self._feed(block)
        done, self._done = self._done, []
        return done

    def close(self) -> None:
        for worker in self._workers:
            worker.process.kill()
        for worker in self._workers:
            self._bury(worker)
        self._workers.clear()

    def _feed(self, flush: bool) -> None:
        # Batches shrink towards the end, so that the workers finish together.
        wanted = max(1, min(_MAX_BATCH_COST, self._cost_left // (self._size * 6)))
        while self._suspects or (self._queue and (flush or self._queued_cost >= wanted)):
            worker = min(self._workers, key=lambda worker: len(worker.batches), default=None)
            if (worker is None or worker.batches) and len(self._workers) < self._size:
                try:
                    worker = self._start()
                except Exception as fault:
                    self._give_up(fault)
                    continue
            if worker is None or len(worker.batches) >= _BATCHES_IN_HAND:
                return
            batch = [self._suspects.popleft()] if self._suspects else self._take(wanted)
            worker.batches.append(batch)
            with contextlib.suppress(OSError):  # its death is met when its answer is awaited
                worker.pipe.send((self._view, [(self._projects.index(work.owner), work.index) for work in batch]))

    def _take(self, wanted: int) -> list[Work]:
        batch: list[Work] = []
        cost = 0
        while self._queue and cost < wanted and len(batch) < _MAX_BATCH_COST:
            batch.append(self._queue.popleft())
            cost += batch[-1].step.cost
        self._queued_cost -= cost
        self._cost_left -= cost
        return batch

    def _start(self) -> _Worker:
        context: Any = multiprocessing.get_context(start_method())
        ours, theirs = context.Pipe()
        shares = [_Share(tracked.project, tracked.found.options, tracked.disk) for tracked in self._projects]
        process = context.Process(target=_serve, args=(theirs, shares, self._view))
        with theirs, _interrupts_held():
            process.start()
            self._workers.append(_Worker(process, ours, deque()))
        return self._workers[-1]

    def _give_up(self, fault: Exception) -> None:
        """No worker can be started, most likely because a plugin's object cannot be pickled."""
        for work in (*self._suspects, *self._queue):
            message = f"a worker process cannot be started: {fault}"
            hint = "Build with -j 1. If a plugin is named, its classes must be defined at the top level of a module."
            said = error(work.owner.found.path, "worker-failed", message, hint=hint)
            self._done.append((work, Outcome(False, {}, {}, {}, (said,))))
        self._suspects.clear()
        self._queue.clear()

    def _receive(self, worker: _Worker) -> None:
        try:
            outcomes, lessons = worker.pipe.recv()
        except (EOFError, OSError):
            self._mourn(worker)
            return
        self._done += zip(worker.batches.popleft(), map(Outcome._make, outcomes), strict=True)
        for tracked, (known, derived, texts) in zip(self._projects, lessons, strict=True):
            tracked.disk.new_known.update(known)
            tracked.disk.new_derived.update(derived)
            tracked.texts.update(texts)

    def _mourn(self, worker: _Worker) -> None:
        self._workers.remove(worker)
        self._bury(worker)
        fatal = worker.batches[0]
        if len(fatal) == 1:
            work = worker.batches.popleft()[0]
            message = f"the process that was building '{work.step.name}' died (status {worker.process.exitcode})"
            hint = "It may have run out of memory or been killed. Run again, with -j 1 if it happens twice."
            said = error((*work.step.inputs, work.owner.found.path)[0], "worker-died", message, hint=hint)
            self._done.append((work, Outcome(False, {}, {}, {}, (said,))))
        self._suspects += (work for batch in worker.batches for work in batch)

    @staticmethod
    def _bury(worker: _Worker) -> None:
        worker.process.join()
        worker.pipe.close()
        for folder in {os.path.dirname(path) for batch in worker.batches for w in batch for path in w.step.outputs}:
            sweep(folder, worker.process.pid)


@contextlib.contextmanager
def _interrupts_held() -> Iterator[None]:
    """A worker inherits this, so a Ctrl-C that comes before it can ignore one prints no traceback."""
    if sys.platform == "win32":
        yield
        return
    if start_method() != "fork":
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # its start would undo the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _serve(pipe: Any, shares: list[_Share], view: int) -> None:
    """A worker's life. The main process ends it, and so does the death of the main process."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    gc.disable()
    sent: set[str] = set()
    with contextlib.suppress(EOFError, OSError):
        while True:
            latest, places = pipe.recv()
            if latest != view:
                view = latest
                for share in shares:
                    share.disk.refresh()
            texts: list[dict[str, str]] = [{} for _ in shares]
            outcomes = [_run(shares[project], index, texts[project]) for project, index in places]
            lessons = []
            for number, (share, used) in enumerate(zip(shares, texts, strict=True)):
                fresh = {digest: text for digest, text in used.items() if f"{number} {digest}" not in sent}
                sent.update(f"{number} {digest}" for digest in fresh)
                lessons.append((share.disk.new_known, share.disk.new_derived, fresh))
                share.disk.new_known, share.disk.new_derived = {}, {}
            try:
                pipe.send((outcomes, lessons))
            except OSError:
                raise
            except Exception as fault:  # what a builder returned cannot be pickled
                failed = Outcome(False, {}, {}, {}, tuple(diagnose(fault, shares[places[0][0]].project.path)))
                pipe.send(([failed] * len(places), lessons))


def _run(share: _Share, index: int, texts: dict[str, str]) -> tuple[Any, ...]:
    project = share.project
    context = Recorder(share.disk, share.options, texts, staged=True)
    return tuple(run_step(project.builder, project.steps[index], context, project.path, project.in_place))


def _die_with_parent() -> None:
    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)
