"""The code in docs/writing-a-merge-format.md, run as its reader would run it."""

import os
import re
import subprocess
import sys
import tomllib

FILES = re.compile(r"^`([\w.]+)`:\n\n```\w+\n(.*?)^```", re.MULTILINE | re.DOTALL)


def test_the_guides_plugin_is_found_and_passes_the_guides_tests(workspace, samples, monkeypatch):
    files = dict(FILES.findall((samples.parent / "docs/writing-a-merge-format.md").read_text("utf-8")))
    settings = tomllib.loads(files["pyproject.toml"])
    project = settings["project"]
    ((name, module),) = project["entry-points"]["modbuild"].items()
    assert settings["tool"]["setuptools"]["py-modules"] == [module]
    # What pip would add, without a network or a change to this environment.
    files["props.dist-info/METADATA"] = f"Name: {project['name']}\nVersion: {project['version']}\n"
    files["props.dist-info/entry_points.txt"] = f"[modbuild]\n{name} = {module}\n"
    workspace.write(files)
    monkeypatch.setenv("PYTHONPATH", str(workspace.root), prepend=os.pathsep)

    assert "modbuild-props 1.0\n  modfile command: Props" in workspace.cli("plugins").stdout
    done = subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=workspace.root, capture_output=True, text=True)
    assert "2 passed" in done.stdout
