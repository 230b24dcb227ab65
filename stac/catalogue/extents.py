"""Where and when an item lies, and the extent of a collection of them."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import shapely
from shapely.geometry import shape

type Bounds = tuple[float, float, float, float]
"""West, south, east, north in degrees. East is beyond 180 where the box crosses the antimeridian."""

WORLD = [-180.0, -90.0, 180.0, 90.0]


def parse_time(value: str) -> datetime:
    """An RFC 3339 time. One with no zone is taken as UTC."""
    moment = datetime.fromisoformat(value.upper())
    return moment.astimezone(UTC) if moment.tzinfo else moment.replace(tzinfo=UTC)


def format_time(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat().replace("+00:00", "Z")


def unwrap(bbox: Sequence[float]) -> Bounds:
    """The bounds of a GeoJSON bbox of four or six numbers."""
    half = len(bbox) // 2
    west, south, east, north = bbox[0], bbox[1], bbox[half], bbox[half + 1]
    return west, south, east + 360 if east < west else east, north


def bbox_geometry(bbox: Sequence[float]) -> shapely.Geometry:
    """A bbox as a geometry, in two parts if it crosses the antimeridian."""
    west, south, east, north = unwrap(bbox)
    spans = [(west, east)] if east <= 180 else [(west, 180), (-180, east - 360)]
    # The hull is a point or a line where the box has no area; a flat polygon would be invalid.
    return shapely.union_all([shapely.box(left, south, right, north).convex_hull for left, right in spans])


def item_bounds(item: Mapping[str, Any]) -> Bounds | None:
    if item.get("bbox"):
        return unwrap(item["bbox"])
    return shape(item["geometry"]).bounds if item.get("geometry") else None


def item_period(item: Mapping[str, Any]) -> tuple[datetime, datetime]:
    """The first and last moment of an item; now, if it names none."""
    properties = item.get("properties", {})
    named = [properties.get(key) for key in ("start_datetime", "datetime", "end_datetime")]
    moments = [parse_time(value) for value in named if value] or [datetime.now(UTC)]
    return min(moments), max(moments)


def widen(extent: Mapping[str, Any] | None, items: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """A STAC extent that covers `extent` and `items`."""
    boxes = [bounds for item in items if (bounds := item_bounds(item))]
    moments = [moment for item in items for moment in item_period(item)]
    interval: list[str | None] = [format_time(min(moments)), format_time(max(moments))]
    if extent:
        boxes.append(unwrap(extent["spatial"]["bbox"][0]))
        start, end = extent["temporal"]["interval"][0]
        interval = [  # an open end stays open
            start and format_time(min(parse_time(start), *moments)),
            end and format_time(max(parse_time(end), *moments)),
        ]
    return {"spatial": {"bbox": [_union(boxes) if boxes else WORLD]}, "temporal": {"interval": [interval]}}


def _union(boxes: Sequence[Bounds]) -> list[float]:
    south, north = min(box[1] for box in boxes), max(box[3] for box in boxes)
    west, east = min(box[0] for box in boxes), max(box[2] for box in boxes)
    if east > 180:  # measure from Greenwich eastwards, where the antimeridian is no edge
        spans = [(box[0] % 360, box[0] % 360 + box[2] - box[0]) for box in boxes]
        west, east = min(span[0] for span in spans), max(span[1] for span in spans)
        west, east = (west, east - 360) if east - west < 360 else (-180.0, 180.0)
    return [west, south, east, north]
