"""A mod in a throwaway folder, told in a few words."""

import os
import sys

import pytest

from modbuild import api
from modbuild.files.disk import Disk
from modbuild.papyrus.project.loader import load_project
from modbuild.registry import Registry

SOURCE = "<Folders><Folder>Source</Folder></Folders>"
posix_only = pytest.mark.skipif(os.name == "nt", reason="it is about systems other than Windows")


def project(*lines, **attributes):
    """The text of a .ppj. Its root element is line 1, and `lines` follow from line 2."""
    given = {"Game": "sse", "Output": "out"} | attributes
    written = "".join(f' {name}="{value}"' for name, value in given.items() if value is not None)
    return "\n".join([f'<PapyrusProject xmlns="PapyrusProject.xsd"{written}>', *lines, "</PapyrusProject>\n"])


def block(tag, *texts):
    return f"<{tag}s>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + f"</{tag}s>"


def variables(**values):
    return "<Variables>" + "".join(f'<Variable Name="{n}" Value="{v}"/>' for n, v in values.items()) + "</Variables>"


def faults(result, severity="error"):
    return [(said.code, said.line) for said in result.diagnostics if said.severity == severity]


def told(result):
    return "\n".join(said.one_line() for said in result.diagnostics)


class Mod:
    def __init__(self, workspace):
        self.workspace = workspace
        self.root = workspace.root
        self.write, self.edit, self.cli = workspace.write, workspace.edit, workspace.cli

    def project(self, *lines, **attributes):
        self.write({"Mod.ppj": project(*lines, **attributes)})

    def scripts(self, folder, *names):
        """Empty scripts, each at the path that its name calls for."""
        self.write({f"{folder}/{name.replace(':', '/')}.psc": f"ScriptName {name}\n" for name in names})

    def program(self, name, code):
        """A Python script that runs as a program."""
        if os.name == "nt":
            pytest.skip("the stand-in is started through its first line")
        self.write({name: f"#!{sys.executable} -IS\n{code}"})
        (self.root / name).chmod(0o755)
        return self.root / name

    def load(self, path="Mod.ppj", **options):
        (request,) = api.requests([self.root / path], options)
        return load_project(request.path, request.options, Disk(), Registry(self.workspace.plugins))

    def build(self, **options):
        return self.workspace.build("Mod.ppj", **options)

    def built(self, **options):
        """What a build, which must succeed, made."""
        result = self.build(**options)
        assert result.ok, told(result)
        return sorted(self.relative(result.built))

    def imports(self, **options):
        loaded = self.load(**options)
        assert not faults(loaded), told(loaded)
        return self.relative(loaded.summary["imports"])

    def relative(self, paths):
        return [os.path.relpath(path, self.root).replace(os.sep, "/") for path in paths]

    def settings(self, text):
        self.write({"../config/settings.toml": text})


@pytest.fixture
def mod(workspace, monkeypatch):
    """It has the script `Source/Till.psc`, and the machine has no game."""
    for name in ("HOME", "USERPROFILE", "XDG_DATA_HOME"):
        monkeypatch.setenv(name, str(workspace.root.parent / "home"))
    monkeypatch.setattr("modbuild.games.windows._winreg", lambda: None)
    mod = Mod(workspace)
    mod.scripts("Source", "Till")
    return mod
