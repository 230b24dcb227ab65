"""Reading and adding items and collections, all in stored form (see `isolume.stac.links`)."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from itertools import batched
from typing import Any

from sqlalchemy import Connection, insert, select, update

from isolume.stac.catalogue import tables
from isolume.stac.catalogue.database import Database
from isolume.stac.catalogue.extents import item_bounds, item_period, widen
from isolume.stac.catalogue.search import Page, Search, find
from isolume.stac.links import collection_href

type Document = dict[str, Any]


class Catalogue:
    """The STAC items of one database. An item's id is unique across collections."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def get_item(self, item_id: str) -> Document | None:
        with self.database.connect() as connection:
            return connection.scalar(select(tables.items.c.document).where(tables.items.c.id == item_id))

    def has_item(self, item_id: str) -> bool:
        with self.database.connect() as connection:
            return bool(_present(connection, [item_id]))

    def get_collection(self, collection_id: str, connection: Connection | None = None) -> Document | None:
        """The collection. Pass the `connection` of a write transaction to see what that has added."""
        query = select(tables.collections.c.document).where(tables.collections.c.id == collection_id)
        if connection is not None:
            return connection.scalar(query)
        with self.database.connect() as reading:
            return reading.scalar(query)

    def collections(self) -> list[Document]:
        with self.database.connect() as connection:
            query = select(tables.collections.c.document).order_by(tables.collections.c.id)
            return list(connection.scalars(query))

    def search(self, search: Search | None = None) -> Page:
        with self.database.connect() as connection:
            return find(connection, search or Search())

    def add_items(
        self, connection: Connection, items: Iterable[Mapping[str, Any]], *, job_id: str | None = None
    ) -> None:
        """Add items inside `Database.begin`, and create or widen their collections.

        An id that is already in the catalogue is left as it is.
        """
        new: dict[str, Mapping[str, Any]] = {}
        for item in items:
            new.setdefault(item["id"], item)
        for item_id in _present(connection, list(new)):
            del new[item_id]
        by_collection: dict[str, list[Mapping[str, Any]]] = {}
        for item in new.values():
            by_collection.setdefault(item["collection"], []).append(item)
        for collection_id, members in by_collection.items():
            self._cover(connection, collection_id, members)
            connection.execute(insert(tables.items), [_row(item, job_id) for item in members])

    def _cover(self, connection: Connection, collection_id: str, items: Sequence[Mapping[str, Any]]) -> None:
        table = tables.collections
        if document := self.get_collection(collection_id, connection):
            document["extent"] = widen(document["extent"], items)
            connection.execute(update(table).where(table.c.id == collection_id).values(document=document))
            return
        document = {
            "type": "Collection",
            "stac_version": "1.1.0",
            "id": collection_id,
            "title": collection_id,
            "description": f"Items that isolume catalogued under {collection_id}.",
            "license": "other",
            "extent": widen(None, items),
            "links": [{"rel": "self", "href": collection_href(collection_id), "type": "application/json"}],
        }
        connection.execute(insert(table).values(id=collection_id, document=document))


def _present(connection: Connection, item_ids: Sequence[str]) -> list[str]:
    column = tables.items.c.id
    queries = (select(column).where(column.in_(batch)) for batch in batched(item_ids, 500))
    return [item_id for query in queries for item_id in connection.scalars(query)]


def _row(item: Mapping[str, Any], job_id: str | None) -> dict[str, Any]:
    start, end = item_period(item)
    return {
        "id": item["id"],
        "collection": item["collection"],
        "start_time": start,
        "end_time": end,
        **dict(zip(("west", "south", "east", "north"), item_bounds(item) or (None,) * 4, strict=True)),
        "created": datetime.now(UTC),
        "job_id": job_id,
        "document": dict(item),
    }
