"""doit's commands `run`, `forget` and `watch`, which arrive through its entry points.

doit has no setting for the runner, so `run` is replaced. Without our tasks in the dodo.py it is doit's own, and this
module, which every `doit` in the environment imports, loads nothing more of ours.
"""

import os
from typing import TYPE_CHECKING, Any

from doit import cmd_forget, cmd_run

if TYPE_CHECKING:
    from modbuild.engine.doit_run import DoitRun
    from modbuild.engine.watching import Watched

_POLL = {
    "name": "poll",
    "long": "poll",
    "type": bool,
    "default": False,
    "help": "look for changes by polling, as network drives and WSL need",
}


class Run(cmd_run.Run):  # type: ignore[misc]
    def execute(self, params: Any, args: list[str]) -> Any:
        self._params = params
        self.last_run: DoitRun | None = None
        return super().execute(params, args)

    def _execute(self) -> Any:
        if self._is_stock():
            from inspect import signature

            return super()._execute(**{name: self._params[name] for name in signature(super()._execute).parameters})
        from modbuild.engine.doit_run import DoitRun

        self.last_run = DoitRun(self, self._params)
        return self.last_run.run()

    def _is_stock(self) -> bool:
        creators = (task.loader.creator for task in self.task_list if task.loader)
        return not any(getattr(creator, "__module__", "") == "modbuild.engine.dodo" for creator in creators)


class Watch(Run):
    doc_purpose = "run tasks, and run them again whenever a file is saved"
    cmd_options = (*Run.cmd_options, _POLL)

    def execute(self, params: Any, args: list[str]) -> int:
        from modbuild.engine.dodo import TaskSource
        from modbuild.engine.news import LastBuild
        from modbuild.engine.own_inputs import OwnInputs
        from modbuild.engine.report import Progress
        from modbuild.engine.state import make_state_folder
        from modbuild.engine.watching import watch
        from modbuild.files.disk import STATE_FOLDER

        def build() -> "list[Watched]":
            self.dep_manager = None  # each run closes it
            if os.path.basename(folder := os.path.dirname(params["dep_file"])) == STATE_FOLDER:
                make_state_folder(folder)  # the user may delete it at any time
            Run.execute(self, params, args)
            params["always"] = False
            assert self.last_run is not None
            workspaces = [build.workspace for build in self.last_run.builds]
            return [*map(LastBuild, workspaces), self.own_inputs.without(self.last_run.tasks, workspaces)]

        self.loader.setup(params)
        sources = [value for value in self.loader.namespace.values() if isinstance(value, TaskSource)]
        self.own_inputs = OwnInputs()
        watch(build, params["poll"], sources[0].progress if sources else Progress())
        return 0

    def _is_stock(self) -> bool:
        self.own_inputs.note(self.task_list)
        return False


class Forget(cmd_forget.Forget):  # type: ignore[misc]
    def _execute(self, forget_sub: bool, forget_disable_default: bool, forget_all: bool) -> None:
        ours = [task for task in self.task_list if type(task).__module__ == "modbuild.engine.described"]
        if ours and not (self.sel_default_tasks and forget_disable_default and not forget_all):
            from doit.cmd_base import check_tasks_exist, tasks_and_deps_iter

            from modbuild.engine.described import forget

            forget_all = forget_all or self.sel_tasks is None  # doit 0.37 fails if there are no default tasks
            if not forget_all:
                tasks = {task.name: task for task in self.task_list}
                check_tasks_exist(tasks, self.sel_tasks)
                chosen = set(self.sel_tasks)
                if forget_sub:
                    chosen.update(task.name for task in tasks_and_deps_iter(tasks, self.sel_tasks))
                ours = [task for task in ours if task.name in chosen or task.subtask_of in chosen]
            forget(ours)
        super()._execute(forget_sub, forget_disable_default, forget_all)
