"""Which items read files that another item or an upload holds.

Whatever removes files asks `readers_of` in its write transaction, and whatever adds items calls `require_present` in
its own. Writers take turns, so no item is left pointing at files that have gone.
"""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sqlalchemy import Connection, insert, select

from isolume.core.errors import UnreadableProductError
from isolume.stac.catalogue import schema
from isolume.stac.catalogue.indexing import parent_ids
from isolume.stac.items.links import ASSETS, UPLOADS
from isolume.stac.items.server_paths import hrefs_in
from isolume.stac.storage.uploads import read_note, upload_id_of, uploads_dir

SOURCES_COLLECTION = "sources"


def is_source_record(item: Mapping[str, Any]) -> bool:
    """Whether an item that a job made only records one of its inputs. It holds no pixels, and all jobs share it."""
    return item["collection"] == SOURCES_COLLECTION and "isolume:source_format" in item["properties"]


def holders_of(item: Mapping[str, Any]) -> set[str]:
    """The uploads and other items whose files are assets of this one, as `isolume://uploads/ID` or `…assets/ID`."""
    hrefs = hrefs_in(item.get("assets", {}))
    found = {
        prefix + re.split("[/#]", href.removeprefix(prefix))[0]
        for href in hrefs
        for prefix in (ASSETS, UPLOADS)
        if href.startswith(prefix)
    }
    return found - {ASSETS + item["id"]}


def record_dependencies(connection: Connection, items: Sequence[Mapping[str, Any]]) -> None:
    if rows := [{"item_id": item["id"], "holder": holder} for item in items for holder in holders_of(item)]:
        connection.execute(insert(schema.dependencies), rows)


def readers_of(connection: Connection, holder: str) -> list[str]:
    """The ids of the items that read files of `holder`, which is written as in `holders_of`."""
    table = schema.dependencies.c
    return list(connection.scalars(select(table.item_id).where(table.holder == holder).order_by(table.item_id)))


def require_present(connection: Connection, items: Sequence[Mapping[str, Any]], data_dir: Path) -> None:
    """Raise unless all that these items read or were derived from is there. Call it once they have been added."""
    needed = {holder for item in items if not is_source_record(item) for holder in holders_of(item)}
    needed |= {ASSETS + parent for item in items for parent in parent_ids(item)}
    for holder in sorted(needed):
        if upload_id := upload_id_of(holder):
            name, is_there = f"upload {upload_id}", read_note(uploads_dir(data_dir) / upload_id) is not None
        else:
            item_id, column = holder.removeprefix(ASSETS), schema.items.c.id
            name, is_there = f"item {item_id}", bool(connection.scalar(select(column).where(column == item_id)))
        if not is_there:
            raise UnreadableProductError(f"The {name} was removed while it was in use, so nothing was published.")
