"""Objects for a binary map."""

import json

from modbuild.modfile.merges.formats import Map
from tests.modfile.installs import merged

EMPTY = b"SGB1\x0c\0\0\0\0\0\0\0"
_FLAGS = "ActivateAtRange Active AllowMovementReaction CausesOcculsion Clutter Collision FlipHorizontal FlipVertical"
_MORE_FLAGS = "IgnoreGridManager Invert CreatesShadows DrawVfxOnTop StopsLight UseBoundsForSortArea"
_NUMBERS = "ActivationRange Ambient Angle AttachToID Hue Saturation Value OffsetZ ParallaxAmount Scale SkewAngle"


def thing(number, **fields):
    return {
        **dict.fromkeys(f"{_FLAGS} {_MORE_FLAGS}".split(), False),
        **dict.fromkeys(f"{_NUMBERS} SkewScale SortIndex Tallness".split(), 0),
        "Id": number,
        "Name": "Urn",
        "Comments": None,
        "HelpTextID": None,
        "DataType": "Obstacle",
        "AttachedIDs": [7],
        "GroupNames": ["Standing"],
        "Points": [{"X": 1, "Y": 2}],
        "Color": dict.fromkeys("RGBA", 255),
        "Location": {"X": 0.5, "Y": -3},
        **fields,
    }


def a_map(*things):
    """The bytes of a map. A number stands for a plain object with that Id."""
    return merged(
        Map(), EMPTY, json.dumps({"_append": [each if type(each) is dict else thing(each) for each in things]})
    )
