"""doit's runner, for our tasks: doit's dispatcher says what may run, and this hands it to the workers in batches."""

from collections import deque
from typing import Any

from doit.control import TaskControl
from doit.exceptions import InvalidTask, TaskFailed
from doit.reporter import ZeroReporter
from doit.runner import FAILURE, Runner

from modbuild.engine.build import Build
from modbuild.engine.context import Outcome
from modbuild.engine.plan import Work
from modbuild.engine.tasks import BuildTask, Role, build_tasks
from modbuild.engine.workers import Pool, worker_count

_TASKS_BETWEEN_POLLS = 32


def run_build(build: Build) -> None:
    """Run the works of a build through doit, with no dodo.py."""
    StepRunner(None, ZeroReporter(None, {}), builds=[build]).run_tasks(_dispatcher(build))


def _dispatcher(build: Build) -> Any:
    control = TaskControl(list(build_tasks("mods", build)))
    control.process(["mods"])
    return control.task_dispatcher()


class StepRunner(Runner):  # type: ignore[misc]
    """A user's own tasks are run as stock doit runs them, in this process, while the workers get on with ours."""

    def __init__(self, *arguments: Any, builds: list[Build], jobs: int = 0) -> None:
        """`builds` may grow during the run, as doit creates delayed tasks."""
        super().__init__(*arguments)
        self._builds = builds
        self._jobs = jobs
        self._pools: dict[Build, Pool | None] = {}
        self._in_flight: dict[Work, Any] = {}
        self._settled: deque[Any] = deque()
        """Nodes that the dispatcher has yet to hear of."""

    def run_tasks(self, dispatcher: Any) -> None:
        try:
            self._drive(dispatcher)
            for build in self._builds:
                while not self._stop_running and build.recover():
                    self._close_pools()
                    self._drive(_dispatcher(build))
        finally:
            self._close_pools()
        for build in self._builds:
            build.conclude()

    def _drive(self, dispatcher: Any) -> None:
        self._settled.clear()
        count = 0
        while not self._stop_running:
            try:
                node = dispatcher.generator.send(self._settled.popleft() if self._settled else None)
            except StopIteration:
                break
            if isinstance(node, str):  # "hold on": every task that is left waits for another
                if not self._settled and not self._collect(block=True):
                    raise InvalidTask("Some tasks wait for each other.")
            elif isinstance(node.task, BuildTask):
                self._take(node)
                count += 1
                if count % _TASKS_BETWEEN_POLLS == 0:
                    self._collect(block=False)
            else:
                self._take_foreign(node, dispatcher.tasks)
        while self._collect(block=True):
            pass

    def _take_foreign(self, node: Any, tasks: dict[str, Any]) -> None:
        for build in self._builds:
            build.save()  # the task may take long, or be the one that is killed
        if self.select_task(node, tasks):
            self.process_task_result(node, self.execute_task(node.task))
        self._settled.append(node)

    def _take(self, node: Any) -> None:
        task = node.task
        build, work = task.build, task.work
        self.reporter.get_status(task)
        if node.ignored_deps or (self.dep_manager and self.dep_manager.status_is_ignore(task)):
            self.reporter.skip_ignore(task)
            self._settle(node, "ignore")
        elif work is None:
            self._finish(node, not node.bad_deps and build.is_sound(getattr(task, "owner", None)))
        elif node.bad_deps and (work.reason or task.role is Role.RUN):
            build.blocked(work)
            self._finish(node, False)
        elif not (work.outcome is not None if task.role is Role.COMMIT else build.must_run(work)):
            self.reporter.skip_uptodate(task)
            self._settle(node, "up-to-date")
        else:
            self._execute(node, build, work)

    def _execute(self, node: Any, build: Build, work: Work) -> None:
        node.run_status = "run"
        self.reporter.execute_task(node.task)
        if node.task.role is Role.COMMIT:
            self._finish(node, build.commit(work))
        elif not work.step.always and (pool := self._pool(build)):
            self._in_flight[work] = node
            pool.add(work, build.looked_again)
        else:
            if work.step.always or work.step.cost > 100:
                build.save()
            self._finish(node, build.ran(work, build.run_here(work)))

    def _pool(self, build: Build) -> Pool | None:
        if build not in self._pools:
            jobs = self._jobs or max(tracked.found.options.jobs for tracked in build.projects)
            size = worker_count(jobs, build.works)
            cost = sum(work.step.cost for work in build.works if work.reason)
            self._pools[build] = Pool(build.projects, size, cost) if size else None
        return self._pools[build]

    def _collect(self, block: bool) -> bool:
        """Take in what the workers have finished. False if they had nothing in hand."""
        busy = [(build, pool) for build, pool in self._pools.items() if pool and pool.is_busy]
        for build, pool in busy:
            done: list[tuple[Work, Outcome]] = pool.collect(block)
            for work, outcome in done:
                self._finish(self._in_flight.pop(work), build.ran(work, outcome))
        return bool(busy)

    def _finish(self, node: Any, ok: bool) -> None:
        """A failed step stops only what waits for it, whether or not doit was given `--continue`."""
        if ok:
            self.reporter.add_success(node.task)
        else:
            self.final_result = max(self.final_result, FAILURE)  # type: ignore[has-type]
            self.reporter.add_failure(node.task, TaskFailed("see the diagnostics", report=False))
        self._settle(node, "successful" if ok else "failure")

    def _settle(self, node: Any, status: str) -> None:
        node.run_status = status
        self._settled.append(node)

    def _close_pools(self) -> None:
        for pool in self._pools.values():
            if pool:
                pool.close()
        self._pools.clear()
