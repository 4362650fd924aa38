"""The built-in modfile commands. Every run imports this module, so each format's real code is imported late."""

from math import inf
from typing import Any

from modbuild.interfaces.merge import MergeFormat, Patch, Source


class _Spliced(MergeFormat):
    """A format whose document keeps the file's own bytes around whatever is changed."""

    def merge(self, document: Any, patch: Patch) -> Any:
        document.merge(patch)
        return document

    def dump(self, document: Any) -> bytes:
        data: bytes = document.dump()
        return data


class Import(_Spliced):
    """Adds an import of a Lua file to the end of a script."""

    command = "Import"
    comment = "-- {}"
    creates = True
    reads_patch = False

    def load(self, base: Source) -> Any:
        from modbuild.modfile.merges.lua import Script

        return Script(base)


class TopImport(Import):
    """Adds an import of a Lua file to the start of a script."""

    command = "Top Import"

    def merge(self, document: Any, patch: Patch) -> Any:
        document.prepend(patch)
        return document

    def rank(self, priority: int, position: int) -> tuple[float, ...]:
        # Each goes above those before it, so the one that is to be highest comes last.
        return (-priority, -position - 1)


class Replace(MergeFormat):
    """Copies a file over the target."""

    command = "Replace"
    replaces = True


class Sjson(_Spliced):
    """Merges SJSON, the data format of Hades."""

    command = "SJSON"
    comment = "/* {} */"

    def load(self, base: Source) -> Any:
        from modbuild.modfile.merges.sjson import Document

        return Document(base)


class Xml(_Spliced):
    """Merges XML, element by element."""

    command = "XML"
    comment = "<!-- {} -->"

    def load(self, base: Source) -> Any:
        from modbuild.modfile.merges.xml import Document

        return Document(base)


class AddXml(Xml):
    """Adds elements to the end of an XML file."""

    command = "Add XML"

    def merge(self, document: Any, patch: Patch) -> Any:
        document.add(patch)
        return document


class Csv(_Spliced):
    """Changes cells and rows of a table."""

    command = "CSV"
    comment = "{}"

    def load(self, base: Source) -> Any:
        from modbuild.modfile.merges.csv import Table

        return Table(base)


class Map(_Spliced):
    """Adds, removes and changes the objects of a binary map."""

    command = "Map"
    comment = "{}"

    def load(self, base: Source) -> Any:
        from modbuild.modfile.merges.map import Things

        return Things(base)

    def rank(self, priority: int, position: int) -> tuple[float, ...]:
        return (inf, priority, position)


BUILT_IN = (Import(), TopImport(), Replace(), Sjson(), Xml(), AddXml(), Csv(), Map())
