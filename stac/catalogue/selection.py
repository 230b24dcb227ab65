"""The items that leave the catalogue in an export or a push."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from isolume.core.errors import InvalidParameterError
from isolume.stac.catalogue.indexing import parent_ids
from isolume.stac.catalogue.records import Catalogue, Document
from isolume.stac.catalogue.search import Search
from isolume.stac.items.links import COLLECTIONS
from isolume.stac.items.server_paths import is_local


def select_items(
    catalogue: Catalogue,
    ids: Sequence[str] = (),
    collections: Sequence[str] = (),
    expression: Any = None,
    *,
    lineage: bool = True,
) -> list[Document]:
    """The items that match, and with `lineage` all that they were derived from. No link leads to one left out."""
    if unknown := [item_id for item_id in ids if not catalogue.has_item(item_id)]:
        raise InvalidParameterError(f"There is no item {unknown[0]!r} in the catalogue.")
    if unknown := [name for name in collections if not catalogue.get_collection(name)]:
        raise InvalidParameterError(f"There is no collection {unknown[0]!r} in the catalogue.")
    search = Search(ids=ids, collections=collections, filter=expression, limit=500)
    found: dict[str, Document] = {}
    while True:
        page = catalogue.search(search)
        found |= {item["id"]: item for item in page.items}
        if not page.next_token:
            break
        search = replace(search, token=page.next_token)
    if not found:
        raise InvalidParameterError("No item of the catalogue matches. Is this the right --data-dir?")
    waiting = list(found.values()) if lineage else []
    while waiting:
        for parent_id in parent_ids(waiting.pop()):
            if parent_id not in found and (parent := catalogue.get_item(parent_id)):
                found[parent_id] = parent
                waiting.append(parent)

    def is_kept(link: Document) -> bool:
        is_ours = link["href"].startswith(COLLECTIONS)
        return not is_ours or (link["rel"] == "derived_from" and link["href"].rpartition("/")[2] in found)

    return [_portable(item | {"links": list(filter(is_kept, item["links"]))}) for item in found.values()]


def _portable(item: Document) -> Document:
    """An input product stays where it is. Its path, of no use elsewhere, is kept as a plain property."""
    source = item["assets"].get("source")
    if not source or "isolume:format" not in item["properties"] or not is_local(source["href"]):
        return item
    assets = {key: asset for key, asset in item["assets"].items() if key != "source"}
    return item | {"assets": assets, "properties": item["properties"] | {"isolume:source": source["href"]}}
