"""Values as Papyrus text, for listings and interfaces."""

import math
import struct

from modbuild.papyrus.pex import model
from modbuild.papyrus.pex.model import Value


def spell(value: Value) -> str:
    if value.tag == model.TAG_NONE:
        return "None"
    if value.tag == model.TAG_STRING:
        return quoted(value.text)
    if value.tag == model.TAG_INT:
        return str(value.integer)
    if value.tag == model.TAG_FLOAT:
        return _shortest(value.real)
    if value.tag == model.TAG_BOOL:
        return "True" if value.integer else "False"
    return value.text


def quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n").replace("\t", "\\t") + '"'


def single(real: float) -> float:
    """The nearest 32-bit float, or infinity if there is none."""
    try:
        rounded: float = struct.unpack("<f", struct.pack("<f", real))[0]
    except OverflowError:
        return math.copysign(math.inf, real)
    return rounded


def _shortest(real: float) -> str:
    """The fewest decimals that give the same 32-bit float. Papyrus has no exponents."""
    if not math.isfinite(real):
        return str(real)
    decimals = 1
    while single(float(text := f"{real:.{decimals}f}")) != single(real):
        decimals += 1
    return text
