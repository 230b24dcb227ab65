"""Copies of items as plain files, so that results and their links open with no server."""

import json
from pathlib import Path
from typing import Any

from isolume.stac.items.build import Item
from isolume.stac.items.links import RelativeLocator


def write_json(path: Path, document: Any) -> None:
    path.write_text(json.dumps(document, indent=1, allow_nan=False))


def write_static_item(folder: Path, item: Item) -> None:
    copy = RelativeLocator(item["id"]).render(item)
    copy["links"] = [link for link in copy["links"] if link["rel"] != "self"]  # a self link must be absolute
    write_json(folder / "item.json", copy)


def write_static_collection(data_dir: Path, collection_id: str) -> None:
    """The target of the items' collection link. Its true extent is in the catalogue."""
    path = data_dir / "collections" / f"{collection_id}.json"
    if not path.exists():
        path.parent.mkdir(exist_ok=True)
        collection = {
            "type": "Collection",
            "stac_version": "1.1.0",
            "id": collection_id,
            "description": f"The isolume collection {collection_id}.",
            "license": "other",
            "extent": {"spatial": {"bbox": [[-180, -90, 180, 90]]}, "temporal": {"interval": [[None, None]]}},
            "links": [],
        }
        write_json(path, collection)
