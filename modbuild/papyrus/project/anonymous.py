"""Other compilers stamp a .pex with the time, the user, the machine and the source's path. This takes them out."""

import struct

from modbuild.builder import Context
from modbuild.diagnostics import BuildError, error
from modbuild.interfaces.compiler import Compiler, CompileSettings, Script

_BYTE_ORDERS = {b"\xfa\x57\xc0\xde": ">", b"\xde\xc0\x57\xfa": "<"}
_TIME_AT, _TIME_BYTES = 8, 8


class Anonymous(Compiler):
    """A compiler, with its output made the same on every machine."""

    def __init__(self, compiler: Compiler) -> None:
        self.name = compiler.name
        self._compiler = compiler

    def compile(self, script: Script, settings: CompileSettings, context: Context) -> bytes | None:
        compiled = self._compiler.compile(script, settings, context)
        try:
            return compiled and anonymize(compiled, script.name)
        except struct.error:
            message = f"the compiler '{self.name}' wrote a .pex that is cut short"
            hint = "Try again, or choose another with --compiler."
            raise BuildError(error(script.source, "compiler-failed", message, hint=hint)) from None


def anonymize(pex: bytes, name: str) -> bytes:
    """Only the header and the debug time change. A layout that we do not know is left alone. Raises `struct.error`."""
    order = _BYTE_ORDERS.get(pex[:4])
    if order is None:
        return pex
    count = struct.Struct(order + "H")

    def after_texts(at: int, texts: int) -> int:
        for _ in range(texts):
            at += count.size + count.unpack_from(pex, at)[0]
        return at

    table = after_texts(_TIME_AT + _TIME_BYTES, 3)
    debug = after_texts(table + count.size, count.unpack_from(pex, table)[0])
    has_debug, _ = struct.unpack_from(order + "?Q", pex, debug)
    body = pex[table : debug + 1] + bytes(_TIME_BYTES) + pex[debug + 1 + _TIME_BYTES :] if has_debug else pex[table:]
    source = (name.replace(":", "\\") + ".psc").encode("utf-8", "replace")
    return pex[:_TIME_AT] + bytes(_TIME_BYTES) + count.pack(len(source)) + source + count.pack(0) * 2 + body
