"""XML as a tree that remembers its text.

lxml judges whether a file is well formed and says what its values are. It cannot write a file back as it was (the games
put each attribute on a line of its own), so the text that it has passed is cut at its tags and edited in place.
"""

import codecs
import re
from collections.abc import Iterator

from lxml import etree

from modbuild.files.text import Text, decode
from modbuild.interfaces.merge import Source

MAX_NESTING = 100

_MARKUP = re.compile(
    r"""<!--.*?--> | <\?.*?\?> | <!\[CDATA\[.*?]]>
      | <!DOCTYPE(?:[^\["'>]++|"[^"]*+"|'[^']*+'|\[(?:<!--.*?-->|<\?.*?\?>|"[^"]*+"|'[^']*+'|[^\]])*+])*+>
      | (?P<close></[^>]*+>)
      | <(?P<tag>[^ \t\r\n/>]++)(?P<attributes>(?:[ \t\r\n]++[^=/>]++=\s*+(?:"[^"]*+"|'[^']*+'))*+)(?P<end>\s*+/?>)""",
    re.VERBOSE | re.DOTALL,
)
_ATTRIBUTE = re.compile(r"""([ \t\r\n]+)([^ \t\r\n=]+)(\s*=\s*)("[^"]*"|'[^']*')""")
_DECLARED = re.compile(rb"""<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_POSITION = re.compile(r",? line \d+, column \d+$")


class Attribute:
    __slots__ = ("equals", "lead", "quoted")

    def __init__(self, lead: str, equals: str, quoted: str) -> None:
        self.lead, self.equals, self.quoted = lead, equals, quoted


class Element:
    """Written as `lead`, the start tag, the children, `tail` and the end tag."""

    def __init__(self, tag: str, attributes: str, end: str, lead: list[str], parsed: etree._Element) -> None:
        self.tag = tag
        self.end = end
        """The start tag's last characters, such as ` />`."""
        self.lead = lead
        """The text and the comments between it and the tag before it."""
        self.parsed = parsed
        """As lxml read it, before any patch."""
        self.children: list[Element] = []
        self.tail: list[str] = []
        self.close = ""
        self.deleted = False
        self.by_tag: dict[str, list[Element]] = {}
        """The children that are not deleted."""
        self.serial = 0
        """Its position among the elements of its tag when it was added, which later deletions do not change."""
        self._serials: dict[str, int] = {}
        self._written = attributes
        self._attributes: dict[str, Attribute] | None = None

    @property
    def attributes(self) -> dict[str, Attribute]:
        if self._attributes is None:
            found = _ATTRIBUTE.findall(self._written)
            self._attributes = {name: Attribute(lead, equals, quoted) for lead, name, equals, quoted in found}
        return self._attributes

    @property
    def text(self) -> list[str]:
        """The text and the comments before its first child."""
        return self.children[0].lead if self.children else self.tail

    def adopt(self, child: "Element") -> None:
        child.serial = self._serials.get(child.tag, 0)
        self._serials[child.tag] = child.serial + 1
        self.children.append(child)
        self.by_tag.setdefault(child.tag, []).append(child)

    def pieces(self) -> Iterator[str]:
        yield from self.lead
        if self.deleted:
            return
        yield "<" + self.tag
        if self._attributes is None:
            yield self._written
        else:
            yield from (each.lead + name + each.equals + each.quoted for name, each in self._attributes.items())
        gained_content = not self.close and (self.children or any(self.tail))
        yield self.end[:-2].rstrip(" ") + ">" if gained_content else self.end
        for child in self.children:
            yield from child.pieces()
        yield from self.tail
        yield f"</{self.tag}>" if gained_content else self.close


def decode_xml(source: Source) -> Text:
    """The file's text. If it is not Unicode, its declaration names the code page."""
    declared = _DECLARED.match(source.data)
    if declared and not declared[1].lower().startswith(b"utf"):
        name = declared[1].decode()
        try:
            code_page = codecs.lookup(name).name
            if "<?xml".encode(code_page) == b"<?xml":
                text = decode(source.data, source.path, code_page)
                return Text(text.raw, code_page) if source.data.isascii() else text
        except (LookupError, ValueError):
            raise source.error(f"the declared encoding '{name}' is unknown", hint="Save it as UTF-8.") from None
    return source.decoded


def check(text: str, source: Source) -> etree._Element:
    """The root as lxml reads it, fetching and expanding nothing. Raises `BuildError` unless it is well formed."""
    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False, no_network=True, load_dtd=False)
    try:
        data = text.replace("\r\n", "\n").replace("\r", "\n").encode("utf-8", "replace")
        return etree.fromstring(data, parser)
    except etree.XMLSyntaxError as fault:
        line, column = max(fault.lineno or 1, 1), max(fault.position[1], 1)
        message = "the XML is not well formed: " + " ".join(_POSITION.sub("", fault.msg or "it is empty").split())
        if re.search("=\\s*[\u201c\u201d\u201e]", "".join(data.decode().split("\n")[line - 1 : line])):
            message += " (the line has curly quotes, from a word processor)"
        raise source.error(message, line=line, column=column) from None


def parse(text: str, source: Source) -> tuple[Element, str]:
    """The root, whose `lead` is all that comes before it, and all that comes after it."""
    parsed = check(text, source).iter(etree.Element)
    open_: list[Element] = []
    between: list[str] = []
    at = 0
    for found in _MARKUP.finditer(text):
        between.append(text[at : found.start()])
        at = found.end()
        if found["tag"]:
            element = Element(found["tag"], found["attributes"], found["end"], between, next(parsed))
            if len(open_) >= MAX_NESTING:
                raise source.error(f"elements are nested deeper than the limit, {MAX_NESTING}", line=line_of(element))
            if open_:
                open_[-1].adopt(element)
            if not element.end.endswith("/>"):
                open_.append(element)
        elif found["close"]:
            element = open_.pop()
            element.tail, element.close = between, found[0]
        else:
            between.append(found[0])
            continue
        if not open_:
            return element, text[at:]
        between = []
    raise source.error("the XML has no root element")


def line_of(element: Element) -> int:
    line = element.parsed.sourceline
    return line if isinstance(line, int) else 1
