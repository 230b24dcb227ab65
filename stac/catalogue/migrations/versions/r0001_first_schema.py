"""Collections, items and jobs."""

from alembic import op
from sqlalchemy import JSON, BigInteger, Column, Double, ForeignKey, Integer, LargeBinary, Text

revision = "r0001"
down_revision = None


def upgrade() -> None:
    ordered_text = Text().with_variant(Text(collation="C"), "postgresql")
    op.create_table(
        "collections",
        Column("id", Text, primary_key=True),
        Column("owner", Text),
        Column("document", JSON, nullable=False),
    )
    op.create_table(
        "items",
        Column("id", Text, primary_key=True),
        Column("collection", Text, ForeignKey("collections.id"), nullable=False),
        Column("created", BigInteger, nullable=False),
        Column("job_id", Text),
        Column("owner", Text),
        Column("document", JSON, nullable=False),
    )
    op.create_index("items_by_collection", "items", ["collection"])
    op.create_index("items_by_job", "items", ["job_id"])
    op.create_index("items_by_creation", "items", ["created"])
    op.create_table(
        "item_index",
        Column("serial", Integer, primary_key=True, autoincrement=False),
        Column("id", ordered_text, ForeignKey("items.id", ondelete="CASCADE"), nullable=False),
        Column("collection", ordered_text, nullable=False),
        Column("moment", BigInteger, nullable=False),
        Column("start_time", BigInteger, nullable=False),
        Column("end_time", BigInteger, nullable=False),
        Column("west", Double),
        Column("south", Double),
        Column("east", Double),
        Column("north", Double),
        Column("footprint", LargeBinary),
    )
    searched = ["moment", "serial", "start_time", "end_time", "west", "south", "east", "north"]
    op.create_index("index_by_id", "item_index", ["id"], unique=True)
    op.create_index("index_by_time", "item_index", [*searched, "collection"])
    op.create_index("index_by_collection", "item_index", ["collection", *searched])
    op.create_table(
        "item_properties",
        Column("serial", Integer, ForeignKey("item_index.serial", ondelete="CASCADE"), primary_key=True),
        Column("name", ordered_text, primary_key=True),
        Column("value", ordered_text, primary_key=True),
        sqlite_with_rowid=False,
    )
    op.create_index("properties_by_value", "item_properties", ["name", "value", "serial"])
    op.create_table(
        "queryables",
        Column("collection", Text, ForeignKey("collections.id", ondelete="CASCADE"), primary_key=True),
        Column("name", Text, primary_key=True),
        Column("type", Text, primary_key=True),
    )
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
        Column("callback_due", BigInteger),
        Column("base_url", Text),
        Column("error", JSON),
        Column("subscriber", JSON),
        Column("made", JSON),
        Column("request", JSON, nullable=False),
        Column("results", JSON),
    )
    op.create_index("jobs_by_status", "jobs", ["status", "created"])
    op.create_index("jobs_by_creation", "jobs", ["created"])
    op.create_index("jobs_by_owner", "jobs", ["owner", "created"])
    op.create_index("jobs_by_callback", "jobs", ["callback_due"])
    op.create_index("jobs_by_request", "jobs", ["request_hash"])
