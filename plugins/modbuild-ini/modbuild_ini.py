"""The modfile command `INI`. Only the lines that a patch names are changed."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import modbuild

DELETE = "_delete"

_HEADER = re.compile(r"\s*\[([^\]]*)\]\s*(?:[;#].*)?")
_COMMENT = re.compile(r"\s*(?:[;#]|\Z)")
_SETTING = re.compile(r"(\s*+)([^=]++)=")
_QUOTED = re.compile(r'"[^"]*"')
_REMARK = re.compile(r"(?<=\s);|(?<=\s)#(?=\s)")


@dataclass
class Setting:
    """One line, cut so that its parts can be joined again."""

    indent: str
    key: str
    equals: str
    value: str
    rest: str
    """Blanks and a comment."""
    line: int
    deleted: bool = False

    def __str__(self) -> str:
        return self.indent + self.key + self.equals + self.value + self.rest


@dataclass
class Section:
    """What stands above the first header is a section with no name."""

    name: str
    lines: list[str | Setting]
    """From its header to its last setting."""
    after: list[str] = field(default_factory=list)
    """The blank lines and comments below, which lead to the next section."""

    def settings(self) -> list[Setting]:
        return [line for line in self.lines if isinstance(line, Setting) and not line.deleted]


class Document:
    """A file's sections. A name or a key may come twice, and letter case does not count, as on Windows."""

    def __init__(self, source: modbuild.Source, strict: bool) -> None:
        self.sections = [Section("", [])]
        self.by_name = {"": self.sections[:]}
        self.by_key: dict[tuple[str, str], list[Setting]] = {}
        self.style = Setting("", "", "=", "", "", 0)
        """A line whose layout new ones follow."""
        self.ending = "\n" if source.text[-1:] in "\n" else ""
        for number, line in enumerate(source.text.removesuffix("\n").split("\n") if source.text else [], 1):
            section = self.sections[-1]
            if header := _HEADER.fullmatch(line):
                self._open(header[1].strip(), line)
            elif not _COMMENT.match(line) and (setting := _setting(line, number)):
                section.lines += section.after
                section.after = []
                self._add(section, setting)
                self.style = setting if setting.value else self.style
            elif _COMMENT.match(line) or not strict:
                section.after.append(line)
            else:
                raise source.error(
                    "expected 'key=value' or '[section]'", line=number, hint="A comment starts with ';'."
                )

    def set(self, name: str, new: Setting) -> None:
        existing = self.by_key.get((name.lower(), new.key.lower()), [])
        for setting in existing:
            setting.value, setting.deleted = new.value, new.value == DELETE
        if new.value == DELETE:
            existing.clear()
        elif not existing:
            if name.lower() not in self.by_name:
                last = self.sections[-1]
                if any(str(line).strip() for line in (last.after or last.lines)[-1:]):
                    last.after.append("")
                self._open(name, f"[{name}]")
            section = self.by_name[name.lower()][-1]
            above = section.lines[-1] if section.lines else None
            style = above if isinstance(above, Setting) and above.value else self.style
            self._add(section, Setting(style.indent, new.key, style.equals, new.value, "", 0))

    def __str__(self) -> str:
        lines = [line for section in self.sections for line in (*section.lines, *section.after)]
        kept = [str(line) for line in lines if isinstance(line, str) or not line.deleted]
        return "\n".join(kept) + (self.ending if kept else "")

    def _open(self, name: str, header: str) -> None:
        self.sections.append(Section(name, [header]))
        self.by_name.setdefault(name.lower(), []).append(self.sections[-1])

    def _add(self, section: Section, setting: Setting) -> None:
        section.lines.append(setting)
        self.by_key.setdefault((section.name.lower(), setting.key.lower()), []).append(setting)


class Ini(modbuild.MergeFormat):
    """Sets, adds and removes the keys of an INI file."""

    command = "INI"
    comment = "; {}"

    def load(self, base: modbuild.Source) -> Document:
        return Document(base, strict=False)

    def merge(self, document: Document, patch: modbuild.Patch) -> Document:
        for section in Document(patch, strict=True).sections:
            for setting in section.settings():
                key = f"[{section.name}] {setting.key}" if section.name else setting.key
                patch.sets((key.lower(),), setting.value, line=setting.line)
                document.set(section.name, setting)
        return document

    def dump(self, document: Document) -> str:
        return str(document)


@modbuild.hookimpl
def modbuild_merge_formats() -> Iterable[modbuild.MergeFormat]:
    return [Ini()]


def _setting(line: str, number: int) -> Setting | None:
    found = _SETTING.match(line)
    if found is None:
        return None
    key = found[2].rstrip()
    start = len(line) - len(line[found.end() :].lstrip())
    quoted = _QUOTED.match(line, start)
    remark = _REMARK.search(line, quoted.end() if quoted else start)
    value = line[start : remark.start() if remark else None].rstrip()
    if remark and not value:
        start = found.end()  # a new value must not touch the comment
    return Setting(found[1], key, line[found.start(2) + len(key) : start], value, line[start + len(value) :], number)
