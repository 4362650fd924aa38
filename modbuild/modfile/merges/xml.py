"""The XML merge. Elements pair up by their position among the siblings that have the same tag."""

import re
from collections.abc import Hashable

from modbuild.diagnostics import BuildError
from modbuild.interfaces.merge import Patch, Source
from modbuild.modfile.merges.xml_tree import Attribute, Element, check, decode_xml, line_of, parse

Key = tuple[Hashable, ...]

_KEYWORDS = ("_delete", "_replace")
_FALSE = (None, "0", "false", "False")
_INDENT = re.compile(r"(?:\r\n?|\n)[ \t]*\Z")


class Document:
    def __init__(self, base: Source) -> None:
        self._text = decode_xml(base)
        self._root, self._after = parse(self._text.raw, base)

    def merge(self, patch: Patch) -> None:
        root, portable = self._read(patch)
        self._children(self._root, root, patch, ())
        if not portable:
            self._verify(patch)

    def add(self, patch: Patch) -> None:
        root, portable = self._read(patch)
        for child in root.children:
            _append(self._root, child)
        if not portable:
            self._verify(patch)

    def dump(self) -> bytes:
        text = self._written()
        try:
            return self._text.encode(text)
        except UnicodeEncodeError:
            return self._text.mark + text.encode(self._text.encoding, "xmlcharrefreplace")

    def _written(self) -> str:
        return "".join([*self._root.pieces(), self._after])

    def _read(self, patch: Patch) -> tuple[Element, bool]:
        """The patch's root, and whether its text is sure to mean the same in another file."""
        text = decode_xml(patch).text.replace("\n", self._text.newline)
        root = parse(text, patch)[0]
        if not root.children and root.attributes and root.parsed.tag != self._root.parsed.tag:
            message = "the outermost element stands for the game's root, and has nothing in it, so nothing changes"
            hint = "Put it inside an element like the outermost one of the game's file."
            patch.warn("empty-patch", message, line=line_of(root), hint=hint)
        for name, attribute in root.attributes.items():
            if name.startswith("xmlns:") and text.count(name.removeprefix("xmlns:") + ":"):
                self._root.attributes.setdefault(name, attribute)
        return root, "xmlns:" not in text and "<!DOCTYPE" not in text

    def _verify(self, patch: Patch) -> None:
        try:
            check(self._written(), patch)
        except BuildError as fault:
            hint = "An entity or a namespace that the patch declares does not go into the game's file with it."
            raise patch.error(f"after this patch, {fault.diagnostics[0].message}", hint=hint) from None

    def _children(self, base: Element, changes: Element, patch: Patch, key: Key) -> None:
        for tag, elements in changes.by_tag.items():
            partners = base.by_tag.get(tag, [])
            count = len(partners)
            for position, element in enumerate(elements):
                if position < count:
                    self._pair(partners[position], element, patch, (*key, tag, partners[position].serial))
                    continue
                if _flag(element, "_delete") or _flag(element, "_replace"):
                    message = f"the game has no <{tag}> number {position + 1} here, so this one is added as it is"
                    patch.warn("no-partner", message, line=line_of(element))
                _append(base, element)
            if any(_flag(element, "_delete") for element in elements):
                base.by_tag[tag] = [element for element in base.by_tag[tag] if not element.deleted]

    def _pair(self, base: Element, changes: Element, patch: Patch, key: Key) -> None:
        line = line_of(changes)
        if _flag(changes, "_delete"):
            patch.sets(key, None, line=line)
            base.deleted = True
            base.lead[-1] = _INDENT.sub("", base.lead[-1])
            return
        replace = _flag(changes, "_replace")
        attributes = base.attributes
        lead = next(reversed(attributes.values())).lead if attributes else " "
        if replace:
            for name in attributes.keys() - changes.attributes.keys():
                patch.sets((*key, name), None, line=line)
                del attributes[name]
        for name, attribute in changes.attributes.items():
            if name.lower() in _KEYWORDS and name not in _KEYWORDS:
                message = f"'{name}' is not a keyword, so it goes into the game as data"
                patch.warn("not-a-keyword", message, line=line, hint=f"Write it as '{name.lower()}'.")
            if not (replace and name == "_replace"):
                patch.sets((*key, name), attribute.quoted[1:-1], line=line)
                attributes.setdefault(name, Attribute(lead, "=", "")).quoted = attribute.quoted
        if not (_is_blank(base.text) and _is_blank(changes.text)):
            words = [piece for piece in changes.text if not _is_comment(piece)]
            patch.sets((*key, "#text"), "".join(words), line=line)
            if "".join(words) != "".join(piece for piece in base.text if not _is_comment(piece)):
                base.text[:] = [*filter(_is_comment, base.text), *words, ""]
        if not replace:
            self._children(base, changes, patch, key)


def _append(parent: Element, child: Element) -> None:
    """Add an element after the last child, on a line of its own if that has one."""
    written = "".join((parent.children[-1] if parent.children else child).lead)
    closing = _INDENT.search(parent.tail[-1]) if parent.tail else None
    indent = _INDENT.search(written) or _INDENT.search("".join(child.lead))
    comments = [piece + (indent[0] if indent else "") for piece in child.lead if _is_comment(piece)]
    kept = parent.tail
    if closing:
        kept, parent.tail = [*kept[:-1], kept[-1][: closing.start()]], [closing[0]]
    else:
        outer = _INDENT.search("".join(parent.lead)) if indent and not parent.children else None
        parent.tail = [outer[0]] if outer else []
    child.lead = [*kept, indent[0] if indent else "", *comments]
    parent.adopt(child)


def _flag(element: Element, name: str) -> bool:
    return element.parsed.get(name) not in _FALSE


def _is_comment(piece: str) -> bool:
    return piece.startswith(("<!--", "<?"))


def _is_blank(pieces: list[str]) -> bool:
    return all(_is_comment(piece) or not piece.strip() for piece in pieces)
