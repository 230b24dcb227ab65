"""Item search. SQL narrows by collection, id, time and bounds; shapely then tests the true footprints."""

import base64
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import shapely
from shapely.geometry import shape
from sqlalchemy import ColumnElement, Connection, and_, func, or_, select

from isolume.core.errors import InvalidParameterError
from isolume.stac.catalogue.extents import bbox_geometry, format_time, parse_time
from isolume.stac.catalogue.tables import items

_MAX_PARTS = 8  # of a geometry, each with its own bounds in the query


@dataclass(frozen=True, kw_only=True)
class Search:
    """What to find. Results come newest first; `token` is the `next_token` of the page before."""

    collections: Sequence[str] | None = None
    ids: Sequence[str] | None = None
    bbox: Sequence[float] | None = None
    intersects: Mapping[str, Any] | None = None
    start: datetime | None = None
    end: datetime | None = None
    limit: int = 10
    token: str | None = None


@dataclass(frozen=True)
class Page:
    """Items in stored form. `matched` is None where only testing every footprint could tell."""

    items: list[dict[str, Any]]
    next_token: str | None
    matched: int | None


def find(connection: Connection, search: Search) -> Page:
    areas = _areas(search)
    conditions = _conditions(search) + [_near(area) for area in areas]
    position = _decode(search.token) if search.token else None
    found: list[tuple[tuple[datetime, str], dict[str, Any]]] = []
    batch = search.limit + 1
    while len(found) <= search.limit:
        keys = connection.execute(
            select(items.c.start_time, items.c.id)
            .where(*conditions, *_after(position))
            .order_by(items.c.start_time.desc(), items.c.id.desc())
            .limit(batch)
        ).all()
        wanted = select(items.c.id, items.c.document).where(items.c.id.in_([key.id for key in keys]))
        documents = {row.id: row.document for row in connection.execute(wanted)}
        for key in keys:
            position = (key.start_time, key.id)
            if key.id in documents and all(_touches(documents[key.id], area) for area in areas):
                found.append((position, documents[key.id]))
        if len(keys) < batch:
            break
        batch = min(batch * 4, 2000)

    page = found[: search.limit]
    token = _encode(page[-1][0]) if len(found) > search.limit else None
    matched = None
    if not token and not search.token:
        matched = len(page)
    elif not areas:
        matched = connection.scalar(select(func.count()).select_from(items).where(*conditions))
    return Page([document for _, document in page], token, matched)


def _areas(search: Search) -> list[shapely.Geometry]:
    if search.bbox and not all(map(math.isfinite, search.bbox)):
        raise InvalidParameterError("expected finite numbers", "bbox")
    areas = [bbox_geometry(search.bbox)] if search.bbox else []
    if search.intersects:
        try:
            areas.append(shapely.make_valid(shape(search.intersects)))
        except (shapely.errors.ShapelyError, ValueError, TypeError, KeyError, AttributeError):
            raise InvalidParameterError("expected a GeoJSON geometry", "intersects") from None
    shapely.prepare(areas)
    return areas


def _conditions(search: Search) -> list[ColumnElement[bool]]:
    conditions: list[ColumnElement[bool]] = []
    if search.collections:
        conditions.append(items.c.collection.in_(search.collections))
    if search.ids:
        conditions.append(items.c.id.in_(search.ids))
    if search.start:
        conditions.append(items.c.end_time >= search.start)
    if search.end:
        conditions.append(items.c.start_time <= search.end)
    return conditions


def _near(area: shapely.Geometry) -> ColumnElement[bool]:
    parts = shapely.get_parts(area)
    boxes = [part.bounds for part in parts] if 0 < len(parts) <= _MAX_PARTS else [area.bounds]
    return or_(
        *(
            and_(
                items.c.south <= north,
                items.c.north >= south,
                or_(*(and_(items.c.west <= east + turn, items.c.east >= west + turn) for turn in (0, 360))),
            )
            for west, south, east, north in boxes
        )
    )


def _touches(item: Mapping[str, Any], area: shapely.Geometry) -> bool:
    return area.intersects(shape(item["geometry"]) if item.get("geometry") else bbox_geometry(item["bbox"]))


def _after(position: tuple[datetime, str] | None) -> list[ColumnElement[bool]]:
    if position is None:
        return []
    moment, item_id = position
    return [items.c.start_time <= moment, or_(items.c.start_time < moment, items.c.id < item_id)]


def _encode(position: tuple[datetime, str]) -> str:
    return base64.urlsafe_b64encode(f"{format_time(position[0])} {position[1]}".encode()).decode()


def _decode(token: str) -> tuple[datetime, str]:
    try:
        moment, item_id = base64.urlsafe_b64decode(token).decode().split(" ", 1)
        return parse_time(moment), item_id
    except (ValueError, OverflowError):
        raise InvalidParameterError("not a token from a `next` link of this catalogue", "token") from None
