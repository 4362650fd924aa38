"""A .ppj's XML as plain values, each with its place in the file.

Importing lxml takes longer than the rest of a build that has nothing to do, so the tree is kept in the build state.
"""

import codecs
import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from modbuild.diagnostics import BuildError, error
from modbuild.files.disk import Disk
from modbuild.files.text import decode

MAX_BYTES = 8 * 1024 * 1024
MAX_DEPTH = 32
MAX_PARTS = 100_000
"""Elements and attributes."""

_DECLARATION = r"<\?xml\s[^<>]*>"
_UNPARSED = r"(?s)<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)"
_TAG = r"""<[^\s/>!?]+(?:[^>"']|"[^"]*"|'[^']*')*+>"""
_ATTRIBUTE = r"""(?<![^\s"'])([^\s="']++)\s*+=\s*+(?:"[^"]*"|'[^']*')"""


class Written(NamedTuple):
    """Some text of the project, and where it stands."""

    text: str
    line: int = 1
    column: int = 1


class Element(NamedTuple):
    tag: str
    content: Written
    """Its own text, trimmed, at the place of its opening tag."""
    attributes: dict[str, Written]
    children: list["Element"]


def read_document(path: str, disk: Disk) -> Element:
    """Raises `BuildError` or `OSError`."""
    return _revive(json.loads(disk.derive(path, "ppj", lambda data: json.dumps(parse_document(data, path)))))


def parse_document(data: bytes, path: str) -> Element:
    """The root element. Namespaces are dropped, entities are refused, and nothing but `data` is read."""
    from lxml import etree

    if len(data) > MAX_BYTES:
        message = f"the file is larger than the limit for a project, {MAX_BYTES >> 20} MB"
        raise BuildError(error(path, "too-large", message, hint="List folders instead of single scripts."))
    text = decode(data, path, _code_page(data)).text
    # Pyro cuts comments out before parsing, so real files have ones that XML forbids: nested, or inside a tag.
    blanked = re.sub(_UNPARSED, lambda found: re.sub(".", " ", found[0]), text)
    if (at := blanked.find("<!ENTITY")) >= 0:
        hint = "Use <Variables> for text that is repeated."
        raise BuildError(
            error(path, "bad-xml", "entities are not allowed", line=text.count("\n", 0, at) + 1, hint=hint)
        )
    if blanked.count("<") - blanked.count("</") + blanked.count("=") > MAX_PARTS:
        message = f"the file has more elements and attributes than the limit, {MAX_PARTS}"
        raise BuildError(error(path, "too-large", message, hint="List folders instead of single scripts."))
    cut = re.sub(_UNPARSED, _without_comment, text)
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False, remove_pis=True)
    try:
        root = etree.fromstring(cut.encode("utf-8", "replace"), parser)
    except etree.XMLSyntaxError as fault:
        raise _syntax_error(path, text, fault.msg, *fault.position) from None
    return _convert(root, _places(blanked), path, 1)


def _code_page(data: bytes) -> str:
    """The declared encoding, for a file that turns out not to be Unicode."""
    declared = re.match(rb"""\s*<\?xml[^>]{1,80}encoding\s*=\s*["']([\w-]+)""", data)
    try:
        name = codecs.lookup(declared[1].decode()).name if declared else ""
    except LookupError:
        name = ""
    return name if re.fullmatch(r"cp(125\d|866|874|932|949|950)|iso8859-\d+|koi8-.|gb.*|shift_jis", name) else "cp1252"


def _without_comment(found: re.Match[str]) -> str:
    """Comments and the declaration go, since the text is decoded already. Their line ends stay."""
    text = found[0]
    if (text.startswith("<!--") and text.endswith("-->")) or re.fullmatch(_DECLARATION, text):
        return "\n" * text.count("\n")
    return text


def _syntax_error(path: str, text: str, message: str, line: int, column: int) -> BuildError:
    lines = text.split("\n")
    line = min(max(line, 1), len(lines))
    hint = "Check the quotes and the closing tags on this line and just above it."
    if not text.strip():
        message, hint = "the file is empty", "`modbuild init` writes a project to start from."
    elif re.search("[\u2018\u2019\u201c\u201d]", lines[line - 1]):
        hint = "This line has curly quotes, as a word processor types them. Use straight ones."
    elif "Unescaped '<'" in message:
        hint = "Replace the placeholder with a real value, or write < as &lt;."
    elif "entity" in message.lower():
        hint = "Write & as &amp;."
    elif "comment" in message.lower():
        line, column = text.count("\n", 0, text.find("<!--", text.rfind("-->") + 1)) + 1, 1
        message, hint = "this comment is never closed", "End it with -->."
    message = re.sub(r", line \d+, column \d+$", "", message).strip().split("\n")[0]
    return BuildError(
        error(path, "bad-xml", f"this is not well-formed XML: {message}", line=line, column=max(column, 1), hint=hint)
    )


def _places(blanked: str) -> Iterator[dict[str, tuple[int, int]]]:
    """For each opening tag, where it (under "") and its attributes start. lxml knows only the line on which it ends."""
    line, line_start, seen = 1, -1, 0

    def place(at: int) -> tuple[int, int]:
        nonlocal line, line_start, seen
        line += blanked.count("\n", seen, at)
        line_start = max(line_start, blanked.rfind("\n", seen, at))
        seen = at
        return line, at - line_start

    attribute = re.compile(_ATTRIBUTE)
    for tag in re.finditer(_TAG, blanked):
        places = {"": place(tag.start())}
        for found in attribute.finditer(blanked, *tag.span()):
            places[found[1]] = place(found.start())
        yield places


def _convert(node: Any, tags: Iterator[dict[str, tuple[int, int]]], path: str, depth: int) -> Element:
    places = next(tags, {"": (node.sourceline, 1)})
    if depth > MAX_DEPTH:
        message = f"elements are nested more deeply than the limit, {MAX_DEPTH}"
        raise BuildError(error(path, "too-deep", message, line=places[""][0], hint="A project needs four levels."))
    # Attributes of other namespaces, such as xsi:schemaLocation, are for editors.
    attributes = {
        name: Written(value, *places.get(name, places[""])) for name, value in node.attrib.items() if name[0] != "{"
    }
    text = (node.text or "") + "".join(child.tail or "" for child in node)
    children = [_convert(child, tags, path, depth + 1) for child in node if isinstance(child.tag, str)]
    return Element(node.tag.rpartition("}")[2], Written(text.strip(), *places[""]), attributes, children)


def _revive(stored: list[Any]) -> Element:
    tag, content, attributes, children = stored
    revived = {name: Written(*value) for name, value in attributes.items()}
    return Element(tag, Written(*content), revived, [_revive(child) for child in children])
