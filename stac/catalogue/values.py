"""A property's value as one piece of text that sorts as the value does.

The first letter gives the type, so one index serves every property, on SQLite and PostgreSQL alike, and a number
is never compared with text.
"""

import math
import re
import struct
from datetime import datetime
from typing import Any

from isolume.stac.catalogue.extents import parse_time

ELEMENT, BOOLEAN, NUMBER, TEXT, OTHER = "a", "b", "n", "s", "x"
"""A list is OTHER, and each text in it an ELEMENT too. Elements come first, so that sorting can skip them."""

# PostgreSQL indexes at most 2,700 bytes a row.
LONGEST_NAME, LONGEST_TEXT = 100, 500

_TIMESTAMP = re.compile(r"\d{4}-\d\d-\d\d[Tt ]\d\d:\d\d:\d\d(\.\d+)?([Zz]|[+-]\d\d:\d\d)")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")


def is_storable(text: str) -> bool:
    """False for text that a database would refuse, and that therefore names nothing in it."""
    return not _UNSTORABLE.search(text)


def as_timestamp(text: str) -> datetime | None:
    try:
        return parse_time(text) if _TIMESTAMP.fullmatch(text) else None
    except (ValueError, OverflowError):
        return None


def encode(value: bool | float | str | datetime) -> str:
    if isinstance(value, bool):
        return f"{BOOLEAN}{value:d}"
    if isinstance(value, str):
        value = as_timestamp(value) or value
    if isinstance(value, datetime):  # in UTC
        return TEXT + value.isoformat(timespec="microseconds").replace("+00:00", "Z")
    if isinstance(value, str):
        return TEXT + value
    # IEEE 754 numbers sort as their bits do, once the sign bit is flipped and negative ones are inverted.
    (bits,) = struct.unpack(">Q", struct.pack(">d", max(-1e308, min(value, 1e308)) + 0.0))
    return f"{NUMBER}{bits ^ (0xFFFF_FFFF_FFFF_FFFF if bits >> 63 else 1 << 63):016x}"


def entries(value: Any) -> set[str]:
    """All that the index holds of a value: nothing of null."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return set()
    if isinstance(value, int | float) or _is_short_text(value):
        return {encode(value)}
    elements = value if isinstance(value, list | tuple) else []
    return {OTHER, *(ELEMENT + element for element in elements if _is_short_text(element))}


def type_name(value: Any) -> str | None:
    """The JSON Schema type, or `date-time`, of a value that a filter can compare."""
    if isinstance(value, str):
        return "date-time" if _TIMESTAMP.fullmatch(value) else "string"
    if isinstance(value, int | float):
        return "boolean" if isinstance(value, bool) else "number"
    return "array" if isinstance(value, list | tuple) and any(isinstance(entry, str) for entry in value) else None


def _is_short_text(value: Any) -> bool:
    return isinstance(value, str) and len(value) <= LONGEST_TEXT and is_storable(value)
