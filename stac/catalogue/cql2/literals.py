"""CQL2 text, and the literal values in a filter."""

import math
import re
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from typing import Any

import shapely
import shapely.geometry

from isolume.core.errors import InvalidParameterError
from isolume.stac.catalogue import values
from isolume.stac.catalogue.extents import bbox_geometry, geojson_geometry, parse_time
from isolume.stac.outline_limits import check_outline

LONGEST_TEXT = 200_000
DEEPEST = 20
MAX_TERMS = 200

_EARLIEST, _LATEST = datetime.min.replace(tzinfo=UTC), datetime.max.replace(tzinfo=UTC)
_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")
_POSITION = re.compile(r"(?<=[(,])\s*-?[\d.]+(?:\s+-?[\d.]+){0,2}\s*(?=[,)])")
_OPERATOR = re.compile(r"and|or|not|is|like|in|between|div|[-+*/%^=<>|]", re.IGNORECASE)


def refuse(message: str) -> InvalidParameterError:
    return InvalidParameterError(message, "filter")


def parse_text(text: str) -> Any:
    """CQL2 text as CQL2 JSON."""
    import cql2

    if len(text) > LONGEST_TEXT or not values.is_storable(text):
        raise refuse(f"expected plain text of at most {LONGEST_TEXT:,} characters")
    # The parser recurses in native code, where too deep an expression would end the whole process.
    bare, depth = _QUOTED.sub("''", text), 0
    for bracket in re.findall(r"[()\[\]]", bare):
        depth += 1 if bracket in "([" else -1
        if depth > DEEPEST:
            raise refuse(f"is nested more than {DEEPEST} deep")
    if len(_OPERATOR.findall(_POSITION.sub("", bare))) > 5 * MAX_TERMS:
        raise refuse(f"has more than {MAX_TERMS} terms; IN (…) takes a long list")
    try:
        return cql2.parse_text(text).to_json()
    except Exception as error:
        place = re.search(r"--> \d+:(\d+)", str(error))
        where = f" at character {place[1]}" if place else ""
        raise refuse(f"not CQL2 text{where}. An example: eo:cloud_cover < 10 AND platform = 'landsat-8'") from None


def property_name(node: Any) -> str | None:
    if isinstance(node, dict) and isinstance(node.get("property"), str):
        return text(node["property"]).removeprefix("properties.")
    return None


def text(node: Any) -> str:
    if not isinstance(node, str) or not values.is_storable(node):
        raise refuse(f"expected text, got {node!r:.60}")
    return node


def period(node: Any) -> tuple[datetime, datetime]:
    """The first and last moment of a timestamp, a date or an interval. A date is the whole day, in UTC."""
    if isinstance(node, dict) and isinstance(node.get("interval"), list) and len(node["interval"]) == 2:
        start, end = node["interval"]
        return _EARLIEST if start == ".." else period(start)[0], _LATEST if end == ".." else period(end)[1]
    given: Any = node.get("timestamp", node.get("date")) if isinstance(node, dict) else node
    try:
        moment = parse_time(given)
        return moment, (moment + timedelta(days=1, microseconds=-1) if len(given) <= 10 else moment)
    except (ValueError, AttributeError, OverflowError):
        raise refuse(f"expected a date or an RFC 3339 time, got {node!r:.60}") from None


def encoded(node: Any) -> tuple[str, str]:
    """The lowest and highest indexed value that equals a literal."""
    if isinstance(node, dict) and ("timestamp" in node or "date" in node):
        start, end = period(node)
        return values.encode(start if start == end else start.date().isoformat()), values.encode(end)
    if isinstance(node, str | int) or (isinstance(node, float) and math.isfinite(node)):
        value = values.encode(text(node) if isinstance(node, str) else node)
        return value, value
    raise refuse(f"a property is compared with a number, text, a boolean or a time, not with {node!r:.60}")


def geometry(node: Any) -> shapely.Geometry:
    try:
        if isinstance(node, dict) and "bbox" in node and "type" not in node:
            return checked_bbox(node["bbox"])
        with suppress(shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError):
            check_outline(shapely.geometry.shape(node), "filter")  # what is not GeoJSON is refused next
        return geojson_geometry(node)
    except ValueError as error:
        raise refuse(str(error)) from None


def checked_bbox(bbox: Any) -> shapely.Geometry:
    is_box = isinstance(bbox, list | tuple) and len(bbox) in (4, 6)
    if not is_box or not all(isinstance(number, int | float) and abs(number) < 1e9 for number in bbox):
        raise ValueError("a bbox is four finite numbers: west, south, east, north")
    if bbox[1] > bbox[len(bbox) // 2 + 1]:
        raise ValueError("the south of a bbox must not exceed its north")
    return bbox_geometry(bbox)
