import json
from typing import NamedTuple

import pytest

from modbuild.cli.main import program, run
from tests.kinds import Papyrus


class Done(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        (line,) = self.out.splitlines()
        return json.loads(line)


@pytest.fixture
def cli(workspace, monkeypatch, capsys):
    """The program, in this process, started in the workspace."""
    monkeypatch.chdir(workspace.root)
    return lambda *arguments: Done(run(program, list(arguments), "modbuild"), *capsys.readouterr())


@pytest.fixture
def inn(workspace):
    return Papyrus(workspace.root).create()
