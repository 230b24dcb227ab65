"""Collections, items and jobs."""

from alembic import op
from sqlalchemy import JSON, BigInteger, Column, Double, ForeignKey, Integer, Text

revision = "r0001"
down_revision = None


def upgrade() -> None:
    op.create_table("collections", Column("id", Text, primary_key=True), Column("document", JSON, nullable=False))
    op.create_table(
        "items",
        Column("id", Text, primary_key=True),
        Column("collection", Text, ForeignKey("collections.id"), nullable=False),
        Column("start_time", BigInteger, nullable=False),
        Column("end_time", BigInteger, nullable=False),
        Column("west", Double),
        Column("south", Double),
        Column("east", Double),
        Column("north", Double),
        Column("created", BigInteger, nullable=False),
        Column("job_id", Text),
        Column("document", JSON, nullable=False),
    )
    searched = ["start_time", "id", "end_time", "west", "south", "east", "north"]
    op.create_index("items_by_time", "items", [*searched, "collection"])
    op.create_index("items_by_collection", "items", ["collection", *searched])
    op.create_index("items_by_job", "items", ["job_id"])
    op.create_index("items_by_creation", "items", ["created"])
    op.create_table(
        "jobs",
        Column("id", Text, primary_key=True),
        Column("process_id", Text, nullable=False),
        Column("status", Text, nullable=False),
        Column("progress", Integer, nullable=False),
        Column("message", Text, nullable=False),
        Column("owner", Text),
        Column("request_hash", Text),
        Column("attempts", Integer, nullable=False),
        Column("worker", Text),
        Column("heartbeat", BigInteger),
        Column("created", BigInteger, nullable=False),
        Column("started", BigInteger),
        Column("finished", BigInteger),
        Column("updated", BigInteger, nullable=False),
        Column("base_url", Text),
        Column("error", JSON),
        Column("subscriber", JSON),
        Column("request", JSON, nullable=False),
        Column("results", JSON),
    )
    op.create_index("jobs_by_status", "jobs", ["status", "created"])
    op.create_index("jobs_by_creation", "jobs", ["created"])
    op.create_index("jobs_by_owner", "jobs", ["owner", "created"])
    op.create_index("jobs_by_request", "jobs", ["request_hash"])
