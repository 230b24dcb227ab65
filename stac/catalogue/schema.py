"""The current schema. A change here needs a new file in migrations/versions.

Times are whole microseconds since 1970 UTC, which sort and compare alike in every database.
"""

from datetime import UTC, datetime, timedelta

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    TypeDecorator,
    false,
)

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


class Instant(TypeDecorator[datetime]):
    """A datetime with a time zone, stored as an integer."""

    impl = BigInteger
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: object) -> int | None:
        return None if value is None else (value - _EPOCH) // _MICROSECOND

    def process_result_value(self, value: int | None, dialect: object) -> datetime | None:
        return None if value is None else _EPOCH + value * _MICROSECOND


metadata = MetaData()

# Compared by code point, as SQLite does, whatever the locale of a PostgreSQL database.
_ORDERED_TEXT = Text().with_variant(Text(collation="C"), "postgresql")

collections = Table(
    "collections",
    metadata,
    Column("id", Text, primary_key=True),
    Column("owner", Text),
    Column("document", JSON, nullable=False),
)

items = Table(
    "items",
    metadata,
    Column("id", Text, primary_key=True),
    Column("collection", Text, ForeignKey("collections.id"), nullable=False),
    Column("created", Instant, nullable=False),
    Column("job_id", Text),  # null for an item that a client added; only a job's items have files here
    Column("owner", Text),
    Column("document", JSON, nullable=False),
    Column("is_source", Boolean, nullable=False, server_default=false()),  # see dependencies.is_source_record
    Column("location", Text),  # the bucket or data directory that its files were put in, where that is known
    Index("items_by_collection", "collection"),
    Index("items_by_job", "job_id"),
    Index("items_by_creation", "created"),
)

dependencies = Table(
    "dependencies",
    metadata,
    Column("item_id", Text, ForeignKey("items.id", ondelete="CASCADE"), primary_key=True),
    Column("holder", Text, primary_key=True),  # the item or upload whose files it reads
    Index("dependencies_by_holder", "holder"),
)

# Virtual items of release 0.1.0 that do not yet record the checksums of the files that they read.
awaiting_fingerprints = Table(
    "awaiting_fingerprints",
    metadata,
    Column("item_id", Text, ForeignKey("items.id", ondelete="CASCADE"), primary_key=True),
)

# Items that have left the catalogue, and whose files are still to be removed.
removals = Table("removals", metadata, Column("item_id", Text, primary_key=True), Column("location", Text))

# Files that a server keeps secrets in. They are listed here so that workers started apart from it refuse them too.
private_files = Table("private_files", metadata, Column("path", Text, primary_key=True))

# A search reads only the next two tables, whose rows are small, and then the documents that it returns.
_SEARCHED = ("moment", "serial", "start_time", "end_time", "west", "south", "east", "north")
item_index = Table(
    "item_index",
    metadata,
    Column("serial", Integer, primary_key=True, autoincrement=False),
    Column("id", _ORDERED_TEXT, ForeignKey("items.id", ondelete="CASCADE"), nullable=False),
    Column("collection", _ORDERED_TEXT, nullable=False),
    Column("moment", Instant, nullable=False),  # `datetime`, or else the start
    Column("start_time", Instant, nullable=False),
    Column("end_time", Instant, nullable=False),
    Column("west", Double),
    Column("south", Double),
    Column("east", Double),  # beyond 180 where the item crosses the antimeridian
    Column("north", Double),
    Column("footprint", LargeBinary),  # WKB
    Index("index_by_id", "id", unique=True),
    Index("index_by_time", *_SEARCHED, "collection"),
    Index("index_by_collection", "collection", *_SEARCHED),
)

item_properties = Table(
    "item_properties",
    metadata,
    Column("serial", Integer, ForeignKey("item_index.serial", ondelete="CASCADE"), primary_key=True),
    Column("name", _ORDERED_TEXT, primary_key=True),
    Column("value", _ORDERED_TEXT, primary_key=True),  # see values.py
    Index("properties_by_value", "name", "value", "serial"),
    sqlite_with_rowid=False,
)

queryables = Table(
    "queryables",
    metadata,
    Column("collection", Text, ForeignKey("collections.id", ondelete="CASCADE"), primary_key=True),
    Column("name", Text, primary_key=True),
    Column("type", Text, primary_key=True),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("process_id", Text, nullable=False),
    Column("status", Text, nullable=False),
    Column("progress", Integer, nullable=False),
    Column("message", Text, nullable=False),
    Column("owner", Text),
    Column("request_hash", Text),
    Column("attempts", Integer, nullable=False),
    Column("worker", Text),
    Column("heartbeat", Instant),
    Column("created", Instant, nullable=False),
    Column("started", Instant),
    Column("finished", Instant),
    Column("updated", Instant, nullable=False),
    Column("callback_due", Instant),
    Column("base_url", Text),
    Column("error", JSON(none_as_null=True)),
    Column("subscriber", JSON(none_as_null=True)),
    Column("made", JSON(none_as_null=True)),  # the ids of the items that it published or reused
    Column("request", JSON, nullable=False),
    Column("results", JSON(none_as_null=True)),
    Index("jobs_by_status", "status", "created"),
    Index("jobs_by_creation", "created"),
    Index("jobs_by_owner", "owner", "created"),
    Index("jobs_by_callback", "callback_due"),
    Index("jobs_by_request", "request_hash"),
)
