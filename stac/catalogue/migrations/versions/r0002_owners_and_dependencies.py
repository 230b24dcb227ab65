"""Owners for the collections that jobs made, hrefs that survive a move, and a record of what depends on what.

The checksums of what old virtual items read need the data directory, which a migration does not know. Those items are
listed in `awaiting_fingerprints`, for `isolume.processes.runtime.virtual.fingerprint_old_items`.
"""

import os
import re
from collections.abc import Callable, Iterator
from itertools import batched
from pathlib import Path
from typing import Any

from alembic import op
from sqlalchemy import JSON, Boolean, Column, Connection, ForeignKey, Text, column, false, select, table

revision = "r0002"
down_revision = "r0001"

_items = table("items", *map(column, ("id", "collection", "created", "job_id", "owner")), column("document", JSON))
_jobs = table("jobs", column("id"), column("process_id"), column("results", JSON))
_collections = table("collections", column("id"), column("owner"))
_UPLOAD = re.compile(r"(/.*)?/uploads/(?P<id>[0-9a-f]{32})(?P<rest>/.*)?")
_RESULT = re.compile(r"(/.*)?/assets/(?P<id>[^/]+)(?P<rest>/[^/]*)?")
_HOLDER = re.compile(r"isolume://(assets|uploads)/[^/]+")


def upgrade() -> None:
    op.add_column("items", Column("is_source", Boolean, nullable=False, server_default=false()))
    op.add_column("items", Column("location", Text))
    dependencies = op.create_table(
        "dependencies",
        Column("item_id", Text, ForeignKey("items.id", ondelete="CASCADE"), primary_key=True),
        Column("holder", Text, primary_key=True),
    )
    op.create_index("dependencies_by_holder", "dependencies", ["holder"])
    awaiting = op.create_table(
        "awaiting_fingerprints", Column("item_id", Text, ForeignKey("items.id", ondelete="CASCADE"), primary_key=True)
    )
    op.create_table("removals", Column("item_id", Text, primary_key=True), Column("location", Text))
    op.create_table("private_files", Column("path", Text, primary_key=True))

    connection = op.get_bind()
    portable = _portable_hrefs(connection)
    flagged = table("items", column("id"), column("is_source", Boolean))
    processes = set(connection.scalars(select(_jobs.c.process_id).distinct()))
    for row in _rows(connection, _items):
        item = _converted(row.document, portable)
        properties = item["properties"]
        if item != row.document:
            connection.execute(_items.update().where(_items.c.id == row.id).values(document=item))
        if row.job_id and row.collection == "sources" and "isolume:source_format" in properties:
            connection.execute(flagged.update().where(flagged.c.id == row.id).values(is_source=True))
            continue
        holders = {found[0] for asset in item["assets"].values() if (found := _HOLDER.match(asset["href"]))}
        for holder in holders - {f"isolume://assets/{row.id}"}:
            connection.execute(dependencies.insert().values(item_id=row.id, holder=holder))
        if row.job_id:
            processes.add(properties.get("isolume:process"))
            if properties.get("isolume:storage") == "virtual":
                connection.execute(awaiting.insert().values(item_id=row.id))
    for row in _rows(connection, _jobs):
        if row.process_id != "echo" and (results := _converted(row.results, portable)) != row.results:
            connection.execute(_jobs.update().where(_jobs.c.id == row.id).values(results=results))
    _give_owners(connection, shared={"sources", *processes})


def _rows(connection: Connection, source: Any) -> Iterator[Any]:
    """Every row, a few at a time."""
    for ids in batched(list(connection.scalars(select(source.c.id))), 200):
        yield from connection.execute(select(source).where(source.c.id.in_(ids))).all()


def _portable_hrefs(connection: Connection) -> Callable[[str], str]:
    """A function that turns a path of an upload or of a published file into its `isolume://` href."""
    published = set(connection.scalars(select(_items.c.id).where(_items.c.job_id.is_not(None))))
    name = connection.engine.url.database if connection.dialect.name == "sqlite" else None
    data_dir = Path(name).parent if name and (Path(name).parent / "assets").is_dir() else None

    def portable(text: str) -> str:
        if found := _UPLOAD.fullmatch(text):
            is_elsewhere = data_dir and os.path.exists(text) and not (data_dir / "uploads" / found["id"]).is_dir()
            return text if is_elsewhere else f"isolume://uploads/{found['id']}{found['rest'] or ''}"
        if (found := _RESULT.fullmatch(text)) and found["id"] in published:
            return f"isolume://assets/{found['id']}{found['rest'] or ''}"
        return text

    return portable


def _converted(value: Any, portable: Callable[[str], str], key: str = "", in_recipe: bool = False) -> Any:
    """`value` with portable hrefs, and likewise the uploads among the inputs that an item records."""
    if isinstance(value, dict):
        in_recipe = in_recipe or key == "processing:expression"
        return {name: _converted(entry, portable, name, in_recipe) for name, entry in value.items()}
    if isinstance(value, list):
        return [_converted(entry, portable, "", in_recipe) for entry in value]
    is_reference = isinstance(value, str) and (_UPLOAD.fullmatch(value) if in_recipe else key == "href")
    return portable(value) if is_reference else value


def _give_owners(connection: Connection, shared: set[str]) -> None:
    """A collection that a job made goes to the owner of its oldest item, unless it is named after a process."""
    for name in set(connection.scalars(select(_collections.c.id).where(_collections.c.owner.is_(None)))) - shared:
        query = select(_items.c.owner, _items.c.job_id).where(_items.c.collection == name)
        oldest = connection.execute(query.order_by(_items.c.created).limit(1)).first()
        if oldest and oldest.job_id and oldest.owner:
            connection.execute(_collections.update().where(_collections.c.id == name).values(owner=oldest.owner))
