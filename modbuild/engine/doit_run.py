"""One `doit run` of a dodo.py that has our tasks, and perhaps the user's own around them."""

import contextlib
import fnmatch
import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from doit.action import PythonAction
from doit.control import TaskControl
from doit.runner import FAILURE
from doit.task import Stream, Task

from modbuild.engine.api import without_collector
from modbuild.engine.build import Build
from modbuild.engine.dodo import TaskSource, source_of
from modbuild.engine.runner import StepRunner
from modbuild.engine.tasks import path_key, project_task_name, step_task_name


class DoitRun:
    """`command` is doit's `run`, with its tasks loaded, and `params` are its options."""

    def __init__(self, command: Any, params: Mapping[str, Any]) -> None:
        self.builds: list[Build] = []
        self.tasks: Iterable[Task] = ()
        self._command = command
        self._params = params
        self._locks = contextlib.ExitStack()
        self._task_list: list[Task] = list(command.task_list)
        self._selected: list[str] | None = command.sel_tasks and list(command.sel_tasks)

    def run(self) -> int:
        """doit's exit status."""
        params = self._params
        PythonAction.pm_pdb = params["pdb"]
        for task in list(self._task_list):
            if source := source_of(task):
                self._prepare(task, source)
        control = TaskControl(self._task_list, auto_delayed_regex=params["auto_delayed_regex"])
        control.process(self._selected)
        self.tasks = control.tasks.values()
        if params["single"]:
            for task in map(control.tasks.get, control.selected_tasks):
                for alone in map(control.tasks.get, task.task_dep) if task.has_subtask else [task]:
                    alone.task_dep = []
        with contextlib.ExitStack() as stack:
            stream = Stream(params["verbosity"], params["force_verbosity"])
            arguments = (
                self._command.dep_manager,
                self._reporter(stack),
                params["continue_"],
                params["always"],
                stream,
            )
            runner = StepRunner(*arguments, jobs=params["num_process"], builds=self.builds)
            with self._locks:
                status: int = runner.run_all(control.task_dispatcher())
        for build in self.builds:
            result = build.result()
            build.progress.conclude(result)
            status = status if result.ok else max(status, FAILURE)
        return status

    def _prepare(self, delayed: Task, source: TaskSource) -> None:
        """Give doit a stand-in for each of our tasks that is asked for, by its name, by a pattern or by its output."""
        own = [task for task in self._task_list if source_of(task) is None]
        wanted = _Wanted(source, {task.name for task in self._task_list})
        if self._selected:
            self._selected = [name for word in self._selected for name in wanted.by_word(word)]
        made = {path_key(path) for task in own for path in task.targets}
        for task in own:
            for name in [*task.task_dep, *task.setup_tasks, *task.wild_dep]:
                wanted.by_name(name)
            if task.name not in source.after:
                makers = {wanted.by_file(path) for path in task.file_dep if path_key(path) not in made}
                task.task_dep += sorted(name for name in makers if name and name not in task.task_dep)

        def create() -> Iterator[Task]:
            with without_collector():
                build, tasks = source.start(wanted.names, self._params["always"], self._locks)
            self.builds.append(build)
            yield from tasks

        delayed.loader.creator, delayed.loader.basename = create, source.name
        delayed.task_dep += source.after
        self._task_list += [
            Task(name, None, task_dep=source.after, loader=delayed.loader) for name in sorted(wanted.names)
        ]

    def _reporter(self, stack: contextlib.ExitStack) -> Any:
        reporter, outfile = self._params["reporter"], self._params["outfile"]
        if isinstance(reporter, str):
            reporter = self._command.reporters[reporter]
        if isinstance(outfile, str):
            outfile = stack.enter_context(open(outfile, "w", encoding="utf-8"))  # noqa: SIM115
        options = {"failure_verbosity": self._params["failure_verbosity"]}
        return reporter(outfile, options) if isinstance(reporter, type) else reporter


class _Wanted:
    """The tasks of one source that something asks for. The projects are read only if a name will not do."""

    def __init__(self, source: TaskSource, taken: set[str]) -> None:
        self.names: set[str] = set()
        self._source = source
        self._taken = taken
        self._all: list[str] = []
        self._makers: dict[str, str] | None = None

    def by_word(self, word: str) -> list[str]:
        """What a word of the command line stands for."""
        if word in self._taken or word.startswith("-") or self.by_name(word):
            return [word]
        return [self.by_file(word, must_be_known=True) or word]

    def by_name(self, name: str) -> bool:
        if "*" in name:
            self._look()
            self.names.update(fnmatch.filter(self._all, name))
        elif name.startswith(f"{self._source.name}:"):
            self.names.add(name)
        else:
            return False
        return True

    def by_file(self, path: str, must_be_known: bool = False) -> str | None:
        name = self._look().get(path_key(path))
        if name is not None:
            self.names.add(name)
        elif self._source.after and not must_be_known and not os.path.exists(path):
            return self._source.name  # it may come of a source that is yet to be generated
        return name

    def _look(self) -> dict[str, str]:
        if self._makers is None:
            self._makers = {}
            for tracked in self._source.look().projects:
                self._all.append(project_task_name(self._source.name, tracked))
                for step in tracked.project.steps:
                    self._all.append(step_task_name(self._source.name, tracked, step))
                    self._makers.update(dict.fromkeys(map(path_key, step.outputs), self._all[-1]))
        return self._makers
