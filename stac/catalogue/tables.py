"""The current schema. A change here needs a new file in migrations/versions.

Times are whole microseconds since 1970 UTC, which sort and compare alike in every database.
"""

from datetime import UTC, datetime, timedelta

from sqlalchemy import (
    JSON,
    BigInteger,
    Column,
    Double,
    ForeignKey,
    Index,
    Integer,
    MetaData,
    Table,
    Text,
    TypeDecorator,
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

collections = Table(
    "collections", metadata, Column("id", Text, primary_key=True), Column("document", JSON, nullable=False)
)

# The indexes hold every searched column, so that a search reads only the documents it returns.
_SEARCHED = ("start_time", "id", "end_time", "west", "south", "east", "north")
items = Table(
    "items",
    metadata,
    Column("id", Text, primary_key=True),
    Column("collection", Text, ForeignKey("collections.id"), nullable=False),
    Column("start_time", Instant, nullable=False),
    Column("end_time", Instant, nullable=False),
    Column("west", Double),
    Column("south", Double),
    Column("east", Double),  # beyond 180 where the item crosses the antimeridian
    Column("north", Double),
    Column("created", Instant, nullable=False),
    Column("job_id", Text),
    Column("document", JSON, nullable=False),
    Index("items_by_time", *_SEARCHED, "collection"),
    Index("items_by_collection", "collection", *_SEARCHED),
    Index("items_by_job", "job_id"),
    Index("items_by_creation", "created"),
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
    Column("base_url", Text),
    Column("error", JSON(none_as_null=True)),
    Column("subscriber", JSON(none_as_null=True)),
    Column("request", JSON, nullable=False),
    Column("results", JSON(none_as_null=True)),
    Index("jobs_by_status", "status", "created"),
    Index("jobs_by_creation", "created"),
    Index("jobs_by_owner", "owner", "created"),
    Index("jobs_by_request", "request_hash"),
)
