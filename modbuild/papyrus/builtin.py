"""Our own compiler, as a plugin would bring it. The compiler proper is imported when the first script needs it."""

from functools import cache
from types import ModuleType

from modbuild.builder import Context
from modbuild.diagnostics import BuildError
from modbuild.interfaces.compiler import Compiler, CompileSettings, Script


class BuiltinCompiler(Compiler):
    name = "builtin"

    def compile(self, script: Script, settings: CompileSettings, context: Context) -> bytes | None:
        result = _job().compile_in_build(script, settings, context)
        if result.diagnostics:
            context.report(*result.diagnostics)
        compiled: bytes | None = result.pex
        return compiled

    def analyse(self, script: Script, settings: CompileSettings, context: Context) -> bool:
        """Record what the script depends on, for another compiler. False if it could not be understood."""
        try:
            result = _job().compile_in_build(script, settings, context)
        except BuildError:
            return False
        if context.options.check:
            context.report(*(found for found in result.diagnostics if found.severity == "warning"))
        return result.pex is not None


@cache
def _job() -> ModuleType:
    from modbuild.papyrus import job

    return job
