"""The assembly listing (.pas) of a compiled script.

It is always made from the bytes of the .pex, so what `Asm="Keep"` writes is what `modbuild disasm` prints.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from modbuild.diagnostics import BuildError, error
from modbuild.papyrus.pex import model, opcodes
from modbuild.papyrus.pex.literals import quoted, spell
from modbuild.papyrus.pex.model import Function, Group, Instruction, Object, PexFile, Property, Variable
from modbuild.papyrus.pex.reader import read_pex

MAX_LISTING_BYTES = 64 * 1024 * 1024

_JUMPS = (opcodes.JMP, opcodes.JMPT, opcodes.JMPF)
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f\x7f]")

Lines = Iterator[str]


def disassemble(data: bytes, path: str) -> bytes:
    """The listing, in which strings keep their bytes. Raises `BuildError`, blaming `path`."""
    listing = bytearray()
    for line in _file(read_pex(data, path), path):
        # Someone else's file must not be able to send commands to a terminal.
        listing += _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", line.rstrip(" ")).encode("latin-1") + b"\n"
        _check_size(len(listing), path)
    return bytes(listing)


def _check_size(size: int, path: str) -> None:
    if size > MAX_LISTING_BYTES:
        message = f"the listing is larger than the limit, {MAX_LISTING_BYTES >> 20} MB"
        raise BuildError(error(path, "bad-pex", message, hint="No compiler makes such a file; it is probably damaged."))


def _block(directive: str, title: str, *parts: Iterable[str]) -> Lines:
    yield f".{directive} {title}"
    for line in chain(*parts):
        yield "  " + line
    yield f".end{directive[0].upper()}{directive[1:]}"


def _table(directive: str, entries: Iterable[Iterable[str]]) -> Lines:
    return _block(directive, "", chain.from_iterable(entries))


def _file(file: PexFile, path: str) -> Lines:
    # One instruction can name a long string many times over, so measure before any line is put together.
    code = (step for script in file.objects for function in _functions(script) for step in function.code)
    _check_size(sum(len(operand.text) for step in code for operand in step.operands), path)
    header = [
        f".source {quoted(file.source)}",
        f".modifyTime {file.source_time}",
        f".compileTime {file.compile_time}",
        f".user {quoted(file.user)}",
        f".computer {quoted(file.machine)}",
    ]
    yield from _block("info", "", header)
    yield from _block("userFlagsRef", "", (f".flag {name} {bit}" for name, bit in file.flags))
    yield from _table("objectTable", (_object(script, file.layout) for script in file.objects))


def _functions(script: Object) -> Iterator[Function]:
    for member in script.properties:
        yield from filter(None, (member.getter, member.setter))
    for state in script.states:
        yield from state.functions


def _object(script: Object, layout: model.Layout) -> Lines:
    structs = (
        _block("struct", record.name, *(_variable(member, True) for member in record.members))
        for record in script.structs
    )
    states = (_block("state", state.name, *map(_function, state.functions)) for state in script.states)
    return _block(
        "object",
        f"{script.name} {script.parent}".strip() + (" const" if script.is_const else ""),
        _described(script.flags, script.doc),
        [f".autoState {script.auto_state}"],
        _table("structTable", structs) if layout.structs else (),
        _table("variableTable", (_variable(variable, False) for variable in script.variables)),
        _block("guardTable", "", (f".guard {guard}" for guard in script.guards)) if layout.guards else (),
        _table("propertyTable", map(_property, script.properties)),
        _table("propertyGroupTable", map(_group, script.groups)) if layout.structs else (),
        _table("stateTable", states),
    )


def _described(flags: int, doc: str) -> Lines:
    yield f".userFlags {flags}"
    yield f".docString {quoted(doc)}"


def _variable(variable: Variable, has_doc: bool) -> Lines:
    title = f"{variable.name} {variable.type}" + (" const" if variable.is_const else "")
    described = _described(variable.flags, variable.doc) if has_doc else [f".userFlags {variable.flags}"]
    yield from _block("variable", title, described, [f".initialValue {spell(variable.value)}"])


def _property(member: Property) -> Lines:
    title, described = f"{member.name} {member.type}", _described(member.flags, member.doc)
    if member.access & model.AUTOMATIC:
        return _block("property", title + " auto", described, [f".autoVar {member.variable}"])
    return _block("property", title, described, *map(_function, filter(None, (member.getter, member.setter))))


def _group(group: Group) -> Lines:
    members = (f".property {name}" for name in group.properties)
    return _block("propertyGroup", group.name, _described(group.flags, group.doc), members)


def _function(function: Function) -> Lines:
    yield from _block(
        "function",
        function.name + (" native" if function.is_native else "") + (" static" if function.is_global else ""),
        _described(function.flags, function.doc),
        [f".return {function.returns}"],
        _block("paramTable", "", (f".param {slot.name} {slot.type}" for slot in function.parameters)),
        _block("localTable", "", (f".local {slot.name} {slot.type}" for slot in function.locals)),
        _block("code", "", _code(function.code)),
    )


def _code(code: list[Instruction]) -> Lines:
    targets = {
        at: at + step.operands[-1].integer
        for at, step in enumerate(code)
        if step.opcode in _JUMPS and step.operands[-1].tag == model.TAG_INT
    }
    places = sorted({target for target in targets.values() if 0 <= target <= len(code)})
    labels = {place: f"label{number}" for number, place in enumerate(places)}
    for at, step in enumerate(code):
        if at in labels:
            yield labels[at] + ":"
        operands = [spell(operand) for operand in step.operands]
        if targets.get(at) in labels:
            operands[-1] = labels[targets[at]]
        yield " ".join([opcodes.NAMES[step.opcode], *operands]) + (f" ;@line {step.line}" if step.line else "")
    if len(code) in labels:
        yield labels[len(code)] + ":"
