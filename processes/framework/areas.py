"""The forms of the `aoi` input. The command line, the server and Python all come through here."""

import base64
import json
import re
from collections.abc import Mapping
from typing import Any

MAX_INLINE_VERTICES = 200_000
"""Of an `aoi` that is given inline. A file may hold more."""

_NUMBER = r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?"
_NUMBERS_AND_CRS = re.compile(rf"[(\[]?\s*({_NUMBER}(?:[,;\s]+{_NUMBER})+)\s*[)\]]?(?:[,;\s]+([A-Za-z]+:\S+))?")
_QUALIFIERS = {"value", "mediaType", "encoding", "schema", "format"}
_MAX_BBOX_TEXT = 400


def plain_area(value: Any) -> Any:
    """Return a bbox as a list, or as `{"bbox": […], "crs": …}`; anything else as a document or a reference.

    Raises ValueError for a malformed bbox, and for a geometry with too many vertices.
    """
    value = _unwrapped(value)
    if isinstance(value, str):
        value = _from_text(value)
    if hasattr(value, "tolist"):  # a numpy array
        value = value.tolist()
    if isinstance(value, list | tuple):
        return _bbox(value)
    if is_bbox_object(value):
        numbers = _bbox(_from_text(value["bbox"]) if isinstance(value["bbox"], str) else value["bbox"])
        return numbers if value.get("crs") is None else {"bbox": numbers, "crs": value["crs"]}
    if _count_vertices(value) > MAX_INLINE_VERTICES:
        raise ValueError(
            f"it has more than {MAX_INLINE_VERTICES:,} vertices, the limit for an area given inline. Simplify it, or "
            "give it as a file"
        )
    return value


def is_bbox_object(value: Any) -> bool:
    """Whether it is the bbox object of OGC API - Processes."""
    return isinstance(value, Mapping) and "bbox" in value and value.keys() <= {"bbox", "crs"}


def _unwrapped(value: Any) -> Any:
    """The value inside the standard's `{"value": …, "mediaType": …}`."""
    if not (isinstance(value, Mapping) and "value" in value and value.keys() <= _QUALIFIERS):
        return value
    qualifiers = value["format"] if isinstance(value.get("format"), Mapping) else value
    if qualifiers.get("encoding") == "base64" and isinstance(value["value"], str):
        return base64.b64decode(value["value"]).decode("utf-8-sig")
    return value["value"]


def _from_text(text: str) -> Any:
    text = text.strip()
    if len(text) <= _MAX_BBOX_TEXT and (found := _NUMBERS_AND_CRS.fullmatch(text.replace("−", "-"))):
        numbers = [float(part) for part in re.split(r"[,;\s]+", found[1])]
        return {"bbox": numbers, "crs": found[2]} if found[2] else numbers
    if text.startswith("{") and len(text) <= 50 * _MAX_BBOX_TEXT:
        try:
            return document if is_bbox_object(document := json.loads(text)) else text
        except (ValueError, RecursionError):
            pass  # the reader of shapes says what is wrong with it
    return text


def _bbox(numbers: Any) -> list[float]:
    is_list = isinstance(numbers, list | tuple) and len(numbers) in (4, 6)
    if not is_list or not all(isinstance(number, int | float) and abs(number) < 1e300 for number in numbers):
        raise ValueError("a bbox is four numbers: west, south, east, north")
    return list(numbers)


def _count_vertices(value: Any) -> int:
    """Count the positions of a GeoJSON object, or the pairs of numbers in a text, and stop just past the limit."""
    if isinstance(value, str):
        # In GeoJSON each position has a bracket. In KML a space follows it, and in WKT a comma.
        spaces = sum(map(value.count, " \n"))
        return value.count("[") if value.startswith("{") else min(value.count(","), spaces)
    count, pending = 0, [value]
    while pending and count <= MAX_INLINE_VERTICES:
        entry = pending.pop()
        if isinstance(entry, Mapping):
            pending += entry.values()
        elif isinstance(entry, list | tuple) and entry:
            if isinstance(entry[0], int | float):
                count += 1
            else:
                pending += entry
    return count
