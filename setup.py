"""Compiles the hot modules with mypyc. With no C compiler, or with MODBUILD_PURE=1, the same code installs as it is."""

import os
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

MARK = "\n# Hot: compiled with mypyc.\n"


class AllOrNothing(build_ext):
    """The compiled modules share one library, so a failure in any of them must leave none behind."""

    def build_extensions(self) -> None:
        if self.compiler.compiler_type == "unix":
            for extension in self.extensions:
                # A function that the library exports may be replaced at load time, so it is never inlined.
                extension.extra_compile_args = [*extension.extra_compile_args, "-fvisibility=hidden"]
        super().build_extensions()

    def run(self) -> None:
        try:
            super().run()
        except (BaseError, CCompilerError, OSError) as error:
            print(f"modbuild: installing uncompiled, since the C compiler failed: {error}", file=sys.stderr)
            for extension in self.extensions:
                Path(self.get_ext_fullpath(extension.name)).unlink(missing_ok=True)
            self.extensions = []


def extensions() -> list[object]:
    # In an editable install a compiled module would hide every later edit to its source.
    if os.environ.get("MODBUILD_PURE") or "editable_wheel" in sys.argv or sys.implementation.name != "cpython":
        return []
    from mypyc.build import mypycify

    hot = sorted(path.as_posix() for path in Path("modbuild").rglob("*.py") if MARK in path.read_text("utf-8"))
    # The build environment has none of our dependencies, and CI checks the types of the rest.
    checks = ["--config-file=", "--ignore-missing-imports", "--follow-imports=silent"]
    return list(mypycify([*checks, *hot], opt_level="2", debug_level="0", group_name="modbuild.native"))


setup(ext_modules=extensions(), cmdclass={"build_ext": AllOrNothing})
