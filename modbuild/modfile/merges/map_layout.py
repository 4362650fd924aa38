"""The binary layout of a `.thing_bin` map: a header, then one record for each object, all little-endian.

A field is kept as the bytes that it had, so one that no patch names is never re-encoded.
"""

import struct
from abc import ABC, abstractmethod
from typing import Any

HEADER = b"SGB1" + struct.pack("<i", 12)
_COUNT = struct.Struct("<I")


class Kind(ABC):
    """A type of field. `end` raises `struct.error` if the data is cut short; `pack`, `ValueError` for a bad value."""

    wanted: str

    @abstractmethod
    def end(self, data: bytes, at: int) -> int: ...

    @abstractmethod
    def pack(self, value: Any) -> bytes: ...


class _Number(Kind):
    def __init__(self, code: str, wanted: str) -> None:
        self.layout = struct.Struct("<" + code)
        self.wanted = wanted

    def end(self, data: bytes, at: int) -> int:
        return at + self.layout.size

    def pack(self, value: Any) -> bytes:
        try:
            return self.layout.pack(value)
        except (struct.error, OverflowError, TypeError):
            raise ValueError from None


class _Choice(Kind):
    def __init__(self, size: int, choices: tuple[Any, ...], wanted: str) -> None:
        self.size, self.choices, self.wanted = size, choices, wanted

    def end(self, data: bytes, at: int) -> int:
        return at + self.size

    def pack(self, value: Any) -> bytes:
        return self.choices.index(value).to_bytes(self.size, "little")


class _Parts(Kind):
    def __init__(self, names: str, part: _Number) -> None:
        self.names, self.part = names, part
        self.wanted = f"an object with {', '.join(names)}, each {part.wanted}"

    def end(self, data: bytes, at: int) -> int:
        return at + len(self.names) * self.part.layout.size

    def pack(self, value: Any) -> bytes:
        if not isinstance(value, dict):
            raise ValueError
        return b"".join(self.part.pack(value.get(name)) for name in self.names)


class _Text(Kind):
    """A flag, and if that is set a length and the bytes."""

    wanted = "a string or null"

    def __init__(self, padding: int = 0) -> None:
        self.padding = padding

    def end(self, data: bytes, at: int) -> int:
        at += self.padding
        if not struct.unpack_from("B", data, at)[0]:
            return at + 1
        length: int = _COUNT.unpack_from(data, at + 1)[0]
        return at + 5 + length

    def pack(self, value: Any) -> bytes:
        if value is not None and not isinstance(value, str):
            raise ValueError
        text = (value or "").encode("utf-8")
        return bytes(self.padding) + (b"\1" + _COUNT.pack(len(text)) + text if text else b"\0")


class _Many(Kind):
    def __init__(self, item: Kind) -> None:
        self.item = item
        self.wanted = f"a list, each item {item.wanted}"

    def end(self, data: bytes, at: int) -> int:
        count = _COUNT.unpack_from(data, at)[0]
        at += 4
        if count > len(data) - at:
            raise struct.error
        for _ in range(count):
            at = self.item.end(data, at)
        return at

    def pack(self, value: Any) -> bytes:
        if not isinstance(value, list):
            raise ValueError
        return _COUNT.pack(len(value)) + b"".join(map(self.item.pack, value))


_TYPES = ("Text", "Obstacle", "Unit", "Prefab", "Weapon", "Unknown", "Projectile", "Count", "Animation", "Component")
_FLAG = _Choice(1, (False, True), "true or false")
_MAYBE = _Choice(4, (True, None, False), "true, false or null")
_FLOAT = _Number("f", "a number")
INTEGER = _Number("i", "a whole number")
_POINT = _Parts("XY", _FLOAT)

CREATED = b"\1"
"""The byte that starts a record."""
FIELDS: dict[str, Kind] = {
    "ActivateAtRange": _FLAG,
    "ActivationRange": _FLOAT,
    "Active": _FLAG,
    "AllowMovementReaction": _FLAG,
    "Ambient": _FLOAT,
    "Angle": _FLOAT,
    "AttachedIDs": _Many(INTEGER),
    "AttachToID": INTEGER,
    "CausesOcculsion": _FLAG,  # so spelt in every patch
    "Clutter": _FLAG,
    "Collision": _FLAG,
    "Color": _Parts("RGBA", _Number("B", "from 0 to 255")),
    "Comments": _Text(),
    "CreatesShadows": _MAYBE,
    "DataType": _Choice(4, _TYPES, f"one of {', '.join(_TYPES)}"),
    "DrawVfxOnTop": _MAYBE,
    "FlipHorizontal": _FLAG,
    "FlipVertical": _FLAG,
    "GroupNames": _Many(_Text(padding=4)),
    "HelpTextID": _Text(),
    "Hue": _FLOAT,
    "Saturation": _FLOAT,
    "Value": _FLOAT,
    "Id": INTEGER,
    "IgnoreGridManager": _FLAG,
    "Invert": _FLAG,
    "Location": _POINT,
    "Name": _Text(),
    "OffsetZ": _FLOAT,
    "ParallaxAmount": _FLOAT,
    "Points": _Many(_POINT),
    "Scale": _FLOAT,
    "SkewAngle": _FLOAT,
    "SkewScale": _FLOAT,
    "SortIndex": INTEGER,
    "StopsLight": _MAYBE,
    "Tallness": _FLOAT,
    "UseBoundsForSortArea": _MAYBE,
}

Record = dict[str, bytes]
"""The bytes of each field, in order, after those of the first byte under the name ""."""


def read(data: bytes) -> list[Record]:
    """The objects of a map. Raises `ValueError` with the reason."""
    if not data.startswith(HEADER):
        raise ValueError("it does not start as a map does, with SGB1 and version 12")
    records = []
    try:
        at = len(HEADER) + 4
        for _ in range(_COUNT.unpack_from(data, len(HEADER))[0]):
            record = {"": data[at : at + 1]}
            at += 1
            for name, kind in FIELDS.items():
                start, at = at, kind.end(data, at)
                record[name] = data[start:at]
            if at > len(data):
                raise struct.error
            records.append(record)
    except struct.error:
        raise ValueError(f"it ends in the middle of object {len(records) + 1}") from None
    return records


def write(records: list[Record]) -> bytes:
    return HEADER + _COUNT.pack(len(records)) + b"".join(b"".join(record.values()) for record in records)
