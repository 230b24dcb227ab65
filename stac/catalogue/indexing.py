"""The rows by which an item is found."""

from collections.abc import Mapping, Sequence
from itertools import batched
from typing import Any

from sqlalchemy import Connection, func, insert, select

from isolume.stac.catalogue import values
from isolume.stac.catalogue.extents import footprint_bounds, item_footprint, item_period, parse_time
from isolume.stac.catalogue.schema import item_index, item_properties, queryables
from isolume.stac.items.links import ASSETS, COLLECTIONS

# Searchable like properties, though they are read from an item's links and assets.
DERIVED_FROM = "isolume:derived_from"
READS_FILES_OF = "isolume:reads_files_of"


def parent_ids(item: Mapping[str, Any]) -> list[str]:
    """The items of this catalogue that `item` was derived from."""
    hrefs = [link["href"] for link in item.get("links", []) if link.get("rel") == "derived_from"]
    return [href.rpartition("/")[2] for href in hrefs if href.startswith(COLLECTIONS)]


def index_items(connection: Connection, collection_id: str, items: Sequence[Mapping[str, Any]]) -> None:
    first = (connection.scalar(select(func.max(item_index.c.serial))) or 0) + 1  # writers take turns
    rows, properties, types = [], [], set()
    for serial, item in enumerate(items, first):
        rows.append(_row(serial, item))
        for name, value in _properties(item).items():
            if len(name) <= values.LONGEST_NAME and values.is_storable(name):
                properties += [{"serial": serial, "name": name, "value": entry} for entry in values.entries(value)]
                types.add((name, values.type_name(value)))
    connection.execute(insert(item_index), rows)
    if connection.dialect.name != "sqlite":  # where `executemany` is one round trip for each row
        for batch in batched(properties, 1000):
            connection.execute(insert(item_properties).returning(item_properties.c.serial), batch)
    elif properties:
        connection.execute(insert(item_properties), properties)

    known = select(queryables.c.name, queryables.c.type).where(queryables.c.collection == collection_id)
    types -= {(name, kind) for name, kind in connection.execute(known)}
    if new := [{"collection": collection_id, "name": name, "type": kind} for name, kind in types if kind]:
        connection.execute(insert(queryables), new)


def _properties(item: Mapping[str, Any]) -> dict[str, Any]:
    hrefs = [asset["href"] for asset in item.get("assets", {}).values()]
    holders = {href.removeprefix(ASSETS).partition("/")[0] for href in hrefs if href.startswith(ASSETS)}
    found = {DERIVED_FROM: parent_ids(item) or None, READS_FILES_OF: list(holders - {item["id"]}) or None}
    return {**item.get("properties", {}), **found}


def _row(serial: int, item: Mapping[str, Any]) -> dict[str, Any]:
    start, end = item_period(item)
    moment = item.get("properties", {}).get("datetime")
    footprint = item_footprint(item)
    bounds = (None,) * 4 if footprint is None else footprint_bounds(footprint)
    return {
        "serial": serial,
        "id": item["id"],
        "collection": item["collection"],
        "moment": parse_time(moment) if moment else start,
        "start_time": start,
        "end_time": end,
        **dict(zip(("west", "south", "east", "north"), bounds, strict=True)),
        "footprint": None if footprint is None else footprint.wkb,
    }
