"""Archives of our own, to test and to damage."""

import io
import random

from modbuild.archives import ba2, bsa
from modbuild.archives.index import Source
from modbuild.archives.reading import read_index
from modbuild.files.disk import digest_of
from modbuild.interfaces.archive import ArchiveSettings, Member

WRITERS = {"skyrim": bsa, "sse": bsa, "fo4": ba2, "starfield": ba2}
FILES = {
    "Scripts/Foo.pex": b"compiled " * 50,
    "Scripts/Inn/a.pex": b"compiled " * 50,
    "Scripts/Zebra.pex": b"z",
    "Meshes/Inn/Sign.nif": random.Random(1).randbytes(300),
    "Interface/Translations/inn_english.txt": b"$Inn\tThe Inn\r\n",
}


def pack(folder, files, game):
    members = []
    for number, (name, data) in enumerate(sorted(files.items())):
        (source := folder / f"member{number}").write_bytes(data)
        members.append(Member(name, str(source), digest_of(data)))
    file = io.BytesIO()
    WRITERS[game].write(file, members, ArchiveSettings(str(folder / "Inn.bsa"), game))
    return file.getvalue()


def unpack(archive):
    source = Source(io.BytesIO(archive), "Inn.bsa")
    return {entry.name.lower(): b"".join(source.contents(entry)) for entry in read_index(source).entries}


def lower(files):
    return {name.lower(): data for name, data in files.items()}
