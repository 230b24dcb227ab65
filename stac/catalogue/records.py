"""Reading and changing items and collections, all in stored form (see `isolume.stac.items.links`)."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import batched
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from isolume.stac.catalogue import dependencies, schema, values
from isolume.stac.catalogue.database import Database
from isolume.stac.catalogue.extents import widen
from isolume.stac.catalogue.indexing import DERIVED_FROM, index_items
from isolume.stac.catalogue.search import Page, Search, find
from isolume.stac.items.links import ASSETS, collection_href

type Document = dict[str, Any]


@dataclass(frozen=True)
class Record:
    """An item, and where it came from. `job_id` is None for one that a client added."""

    document: Document
    job_id: str | None
    owner: str | None

    @property
    def is_source(self) -> bool:
        """Whether it only records an input of a job."""
        return self.job_id is not None and dependencies.is_source_record(self.document)


class Catalogue:
    """The STAC items of one database. An item's id is unique across collections."""

    def __init__(self, database: Database) -> None:
        self.database = database

    def get_item(self, item_id: str) -> Document | None:
        record = self.get_record(item_id)
        return record.document if record else None

    def get_record(self, item_id: str, connection: Connection | None = None) -> Record | None:
        if connection is None:
            with self.database.connect() as reading:
                return self.get_record(item_id, reading)
        if not values.is_storable(item_id):
            return None
        items = schema.items.c
        row = connection.execute(select(items.document, items.job_id, items.owner).where(items.id == item_id)).first()
        return Record(*row) if row else None

    def items_of_job(self, job_id: str) -> list[Document]:
        query = select(schema.items.c.document).where(schema.items.c.job_id == job_id).order_by(schema.items.c.id)
        with self.database.connect() as connection:
            return list(connection.scalars(query))

    def readers_of(self, connection: Connection, item_id: str) -> list[str]:
        """The other items whose assets are files of this one."""
        return dependencies.readers_of(connection, ASSETS + item_id)

    def dependants_of(self, connection: Connection, item_id: str) -> list[str]:
        """The other items that were derived from this one, or read its files."""
        return sorted({*_derived_from(connection, item_id), *self.readers_of(connection, item_id)})

    def has_item(self, item_id: str) -> bool:
        with self.database.connect() as connection:
            return bool(_present(connection, [item_id]))

    def get_collection(self, collection_id: str, connection: Connection | None = None) -> Document | None:
        """The collection. Pass the `connection` of a write transaction to see what that has added."""
        if not values.is_storable(collection_id):
            return None
        query = select(schema.collections.c.document).where(schema.collections.c.id == collection_id)
        if connection is not None:
            return connection.scalar(query)
        with self.database.connect() as reading:
            return reading.scalar(query)

    def collections(self) -> list[Document]:
        with self.database.connect() as connection:
            query = select(schema.collections.c.document).order_by(schema.collections.c.id)
            return list(connection.scalars(query))

    def search(self, search: Search | None = None) -> Page:
        with self.database.connect() as connection:
            return find(connection, search or Search())

    def property_types(self, collection_id: str | None = None) -> dict[str, set[str]]:
        """Each property that items have had, with its types as `values.type_name` gives them."""
        table = schema.queryables.c
        query = select(table.name, table.type).distinct()
        found: dict[str, set[str]] = {}
        with self.database.connect() as connection:
            for name, kind in connection.execute(
                query.where(table.collection == collection_id) if collection_id else query
            ):
                found.setdefault(name, set()).add(kind)
        return dict(sorted(found.items()))

    def add_items(
        self,
        connection: Connection,
        items: Iterable[Mapping[str, Any]],
        *,
        job_id: str | None = None,
        owner: str | None = None,
        location: str | None = None,
        shared_collections: Container[str] = (),
    ) -> None:
        """Add items inside `Database.begin`, and create or widen their collections.

        An id that is already in the catalogue is left as it is. A job's items belong to the job's owner, and so
        does a new collection, unless it is one of `shared_collections`. `location` is that of the items' storage.
        """
        if job_id and not owner:
            owner = connection.scalar(select(schema.jobs.c.owner).where(schema.jobs.c.id == job_id))
        new: dict[str, Mapping[str, Any]] = {}
        for item in items:
            new.setdefault(item["id"], item)
        for item_id in _present(connection, list(new)):
            del new[item_id]
        by_collection: dict[str, list[Mapping[str, Any]]] = {}
        for item in new.values():
            by_collection.setdefault(item["collection"], []).append(item)
        for collection_id, members in by_collection.items():
            self._cover(connection, collection_id, members, None if collection_id in shared_collections else owner)
            sources = {item["id"] for item in members if job_id and dependencies.is_source_record(item)}
            shared = {"collection": collection_id, "created": datetime.now(UTC), "job_id": job_id, "owner": owner}
            rows = [
                {"id": item["id"], "document": dict(item), "is_source": item["id"] in sources, "location": location}
                | shared
                for item in members
            ]
            connection.execute(insert(schema.items), rows)
            index_items(connection, collection_id, members)
            dependencies.record_dependencies(connection, [item for item in members if item["id"] not in sources])

    def replace_item(self, connection: Connection, item: Mapping[str, Any]) -> None:
        """Store a new version of an item, in the same collection."""
        self._cover(connection, item["collection"], [item])
        connection.execute(update(schema.items).where(schema.items.c.id == item["id"]).values(document=dict(item)))
        connection.execute(delete(schema.item_index).where(schema.item_index.c.id == item["id"]))
        index_items(connection, item["collection"], [item])
        connection.execute(delete(schema.dependencies).where(schema.dependencies.c.item_id == item["id"]))
        if not connection.scalar(select(schema.items.c.is_source).where(schema.items.c.id == item["id"])):
            dependencies.record_dependencies(connection, [item])

    def delete_items(self, connection: Connection, item_ids: Iterable[str]) -> None:
        """Take items out of the catalogue. Their files are the caller's to remove, once this is committed."""
        for batch in batched(item_ids, 500):
            connection.execute(delete(schema.items).where(schema.items.c.id.in_(batch)))

    def _cover(
        self, connection: Connection, collection_id: str, items: Sequence[Mapping[str, Any]], owner: str | None = None
    ) -> None:
        table = schema.collections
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
        connection.execute(insert(table).values(id=collection_id, owner=owner, document=document))


def _derived_from(connection: Connection, item_id: str) -> list[str]:
    properties = schema.item_properties.c
    named = select(properties.serial).where(
        properties.name == DERIVED_FROM, properties.value == values.ELEMENT + item_id
    )
    return list(connection.scalars(select(schema.item_index.c.id).where(schema.item_index.c.serial.in_(named))))


def _present(connection: Connection, item_ids: Sequence[str]) -> list[str]:
    column = schema.items.c.id
    batches = batched(filter(values.is_storable, item_ids), 500)
    return [item_id for batch in batches for item_id in connection.scalars(select(column).where(column.in_(batch)))]
