"""Items and their files as a self-contained static catalogue: every href is relative, so the folder can be moved."""

import posixpath
import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from isolume.core.errors import InvalidParameterError, UnreadableProductError
from isolume.stac.access import Access, file_name, is_url
from isolume.stac.catalogue.extents import widen
from isolume.stac.catalogue.records import Catalogue, Document
from isolume.stac.items.build import slug
from isolume.stac.items.links import ASSETS, COLLECTIONS
from isolume.stac.items.static import write_json
from isolume.stac.storage import Storage

ROOT = "catalog.json"


def export_items(catalogue: Catalogue, storage: Storage, items: Sequence[Document], folder: Path) -> list[str]:
    """Write `folder`, whole or not at all. Returns a note for each asset that could not be taken along."""
    folder = folder.resolve()
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InvalidParameterError(f"{folder} already has files. Name a new or empty folder.")
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent, prefix=".isolume-export-") as scratch:
        export = _Export(catalogue, storage, Path(scratch) / "catalogue")
        export.write(items)
        if folder.exists():  # it may be the working directory, which must not be replaced
            for entry in sorted(export.folder.iterdir(), reverse=True):
                shutil.move(entry, folder)
        else:
            export.folder.rename(folder)
    return export.notes


class _Export:
    def __init__(self, catalogue: Catalogue, storage: Storage, folder: Path) -> None:
        self.catalogue, self.storage, self.folder = catalogue, storage, folder
        self.notes: list[str] = []

    def write(self, items: Sequence[Document]) -> None:
        groups: dict[str, list[Document]] = {}
        for item in items:
            groups.setdefault(item["collection"], []).append(item)
            self._write_item(item)
        for name, members in groups.items():
            stored = self.catalogue.get_collection(name) or {}
            links = [_link("root", ROOT), _link("parent", ROOT)]
            links += [_link("item", _item_path(name, item["id"])) for item in members]
            links += [link for link in stored["links"] if not link["href"].startswith(COLLECTIONS)]
            self._save(_collection_path(name), stored | {"extent": widen(None, members), "links": links})
        links = [_link("root", ROOT), *(_link("child", _collection_path(name)) for name in groups)]
        description = "Items exported from an isolume catalogue."
        root = {"type": "Catalog", "stac_version": "1.1.0", "id": "isolume", "description": description}
        self._save(ROOT, root | {"links": links})

    def _write_item(self, item: Document) -> None:
        path, parent = _item_path(item["collection"], item["id"]), _collection_path(item["collection"])
        folder = (self.folder / path).parent
        folder.mkdir(parents=True)
        assets = {key: self._take(item, key, folder) for key in item["assets"]}
        links = [_link("root", ROOT), _link("parent", parent), _link("collection", parent)]
        for link in item["links"]:
            if link["href"].startswith(COLLECTIONS):
                collection_id, _, item_id = link["href"].removeprefix(COLLECTIONS).partition("/items/")
                link = link | {"href": _Inside(_item_path(collection_id, item_id))}
            links.append(link)
        self._save(path, item | {"assets": {key: asset for key, asset in assets.items() if asset}, "links": links})

    def _take(self, item: Document, key: str, folder: Path) -> Document | None:
        """The asset, with its file copied into `folder` if it is one that a job here wrote or described."""
        asset, href = item["assets"][key], item["assets"][key]["href"]
        holder, _, name = href.removeprefix(ASSETS).partition("/")
        record = self.catalogue.get_record(item["id"])
        if key == "product" and record and record.job_id:
            self.notes.append(f"{item['id']} is virtual: its cloud flags stay in {href}, and are not exported.")
            return None
        if not href.startswith(ASSETS) and (key == "source" or not record or not record.job_id):
            self.notes.append(f"{item['id']}: the asset {key} stays at {href}.")
            return asset
        copy = name if holder == item["id"] else slug(key) + PurePosixPath(file_name(href)).suffix
        try:
            if href.startswith(ASSETS):
                source = self.storage.open(holder, name)
            else:  # a band of a virtual item
                source = Access().open_remote(href) if is_url(href) else Access().path(href).open("rb")  # type: ignore[assignment]
        except FileNotFoundError:
            raise UnreadableProductError(f"The file {name} of the item {holder} is missing.") from None
        with source, (folder / copy).open("wb") as target:
            shutil.copyfileobj(source, target, 8 << 20)
        return asset | {"href": f"./{copy}"}

    def _save(self, path: str, document: Document) -> None:
        def relative(link: Document) -> Document:
            if not isinstance(link["href"], _Inside):
                return link
            href = posixpath.relpath(f"/{link['href']}", posixpath.dirname(f"/{path}"))
            return link | {"href": href if href.startswith("../") else f"./{href}"}

        self.folder.mkdir(exist_ok=True)
        write_json(self.folder / path, document | {"links": list(map(relative, document["links"]))})


class _Inside(str):
    """A path from the root of the export."""


def _collection_path(collection_id: str) -> str:
    return f"collections/{collection_id}/collection.json"


def _item_path(collection_id: str, item_id: str) -> str:
    return f"collections/{collection_id}/items/{item_id}/item.json"


def _link(rel: str, path: str) -> Document:
    return {"rel": rel, "href": _Inside(path), "type": "application/geo+json" if rel == "item" else "application/json"}
