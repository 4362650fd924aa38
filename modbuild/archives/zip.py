"""Zip files that are the same wherever and whenever they are made: no times, owners or permissions go in."""

import os
import shutil
import zipfile
from collections.abc import Sequence
from typing import IO

from modbuild.interfaces.archive import ArchiveSettings, Member

_EARLIEST_TIME = (1980, 1, 1, 0, 0, 0)
_UNIX = 3
_PLAIN_FILE = 0o100644 << 16


def write(file: IO[bytes], members: Sequence[Member], settings: ArchiveSettings) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        for member in members:
            entry = zipfile.ZipInfo(member.name, _EARLIEST_TIME)
            entry.create_system, entry.external_attr = _UNIX, _PLAIN_FILE
            entry.compress_type = zipfile.ZIP_DEFLATED if settings.compress else zipfile.ZIP_STORED
            # The size decides whether the entry needs the 64-bit form.
            entry.file_size = os.path.getsize(member.source)
            with open(member.source, "rb") as source, archive.open(entry, "w") as target:
                shutil.copyfileobj(source, target)
