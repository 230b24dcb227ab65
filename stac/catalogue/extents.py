"""Where and when an item lies, and the extent of a collection of them."""

from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import shape

type Bounds = tuple[float, float, float, float]
"""West, south, east, north in degrees. East is beyond 180 where the box crosses the antimeridian."""

WORLD = (-180.0, -90.0, 180.0, 90.0)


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


def geojson_geometry(geojson: Mapping[str, Any]) -> shapely.Geometry:
    """A valid, flat geometry. Raises ValueError for anything that is not GeoJSON."""
    try:
        geometry = shapely.force_2d(shape(geojson))
        if not np.isfinite(shapely.get_coordinates(geometry)).all():
            raise ValueError
        return geometry if geometry.is_valid else shapely.make_valid(geometry)
    except (shapely.errors.ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError):
        raise ValueError("expected a GeoJSON geometry") from None


def item_footprint(item: Mapping[str, Any]) -> shapely.Geometry | None:
    """The ground that an item covers, within ±180°.

    GeoJSON asks for a footprint to be cut at the antimeridian. One that runs on beyond 180°, or whose bbox
    says that its ring jumps across, is cut here.
    """
    bbox = item.get("bbox")
    if not item.get("geometry"):
        return bbox_geometry(bbox) if bbox else None
    geometry = geojson_geometry(item["geometry"])
    if geometry.is_empty:
        return None
    if bbox and unwrap(bbox)[2] > 180 and item["geometry"]["type"] == "Polygon":
        eastwards = shapely.transform(shape(item["geometry"]), lambda xy: xy + (xy[:, :1] < 0) * [360, 0])
        geometry = shapely.make_valid(eastwards)
    if geometry.bounds[0] >= -180 and geometry.bounds[2] <= 180:
        return geometry
    return shapely.union_all([translate(geometry, turn) & shapely.box(*WORLD) for turn in (-360, 0, 360)])


def footprint_bounds(footprint: shapely.Geometry) -> Bounds:
    """The narrower of the box across Greenwich and the box across the antimeridian."""
    west, south, east, north = footprint.bounds
    if east - west > 180:
        parts = shapely.bounds(shapely.get_parts(footprint))[:, ::2]
        parts += 360 * (parts[:, :1] < 0)
        if np.nanmax(parts) - np.nanmin(parts) < east - west and np.nanmin(parts) <= 180:
            return float(np.nanmin(parts)), south, float(np.nanmax(parts)), north
    return west, south, east, north


def item_bounds(item: Mapping[str, Any]) -> Bounds | None:
    footprint = item_footprint(item)
    return None if footprint is None else footprint_bounds(footprint)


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
    return {"spatial": {"bbox": [_union(boxes) if boxes else list(WORLD)]}, "temporal": {"interval": [interval]}}


def _union(boxes: Sequence[Bounds]) -> list[float]:
    south, north = min(box[1] for box in boxes), max(box[3] for box in boxes)
    west, east = min(box[0] for box in boxes), max(box[2] for box in boxes)
    if east > 180:  # measure from Greenwich eastwards, where the antimeridian is no edge
        spans = [(box[0] % 360, box[0] % 360 + box[2] - box[0]) for box in boxes]
        west, east = min(span[0] for span in spans), max(span[1] for span in spans)
        west, east = (west, east - 360) if east - west < 360 else (-180.0, 180.0)
    return [west, south, east, north]
