"""Items and their files as a self-contained static catalogue: every href is relative, so the folder can be moved."""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

import pystac
from pystac.layout import AsIsLayoutStrategy
from pystac.utils import make_relative_href

from isolume.core.errors import InvalidParameterError, UnreadableProductError
from isolume.stac.access import Access, file_name, is_url
from isolume.stac.catalogue.extents import widen
from isolume.stac.catalogue.records import Catalogue, Document
from isolume.stac.items.build import slug
from isolume.stac.items.links import ASSETS, COLLECTIONS, UPLOADS
from isolume.stac.items.source_files import fingerprint_in, require_unchanged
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
        root = pystac.Catalog("isolume", "Items exported from an isolume catalogue.", href=str(self.folder / ROOT))
        root.catalog_type = pystac.CatalogType.SELF_CONTAINED
        groups: dict[str, list[Document]] = {}
        for item in items:
            groups.setdefault(item["collection"], []).append(item)
        for name, members in groups.items():
            stored = self.catalogue.get_collection(name) or {}
            links = [link for link in stored["links"] if not link["href"].startswith(COLLECTIONS)]
            document = stored | {"extent": widen(None, members), "links": links}
            collection = self._parsed(pystac.Collection, document, _collection_path(name))
            root.add_child(collection, strategy=AsIsLayoutStrategy())
            collection.add_items(map(self._item, members), strategy=AsIsLayoutStrategy())
        root.save()

    def _item(self, item: Document) -> pystac.Item:
        """The item as it will stand in the export, with its files copied there."""
        path = _item_path(item["collection"], item["id"])
        folder = (self.folder / path).parent
        folder.mkdir(parents=True)
        assets = {key: asset for key in item["assets"] if (asset := self._take(item, key, folder))}
        links = []
        for link in item["links"]:
            if link["href"].startswith(COLLECTIONS):
                collection_id, _, item_id = link["href"].removeprefix(COLLECTIONS).partition("/items/")
                target = make_relative_href(f"/{_item_path(collection_id, item_id)}", f"/{path}")
                link = link | {"href": target}
            links.append(link)
        return self._parsed(pystac.Item, item | {"assets": assets, "links": links}, path)

    def _parsed[T: pystac.STACObject](self, kind: type[T], document: Document, path: str) -> T:
        try:
            return kind.from_dict(document, href=str(self.folder / path), migrate=False)
        except (pystac.STACError, pystac.STACTypeError, KeyError, TypeError, ValueError, AttributeError) as error:
            raise UnreadableProductError(
                f"{document['id']} is not valid STAC, and cannot be exported: {error}"
            ) from None

    def _take(self, item: Document, key: str, folder: Path) -> Document | None:
        """The asset, with its file copied into `folder` if it is one that a job here wrote or described."""
        asset = item["assets"][key]
        if asset["href"].startswith(UPLOADS):
            asset = self.storage.locator.render(asset)
        href = asset["href"]
        holder, _, name = href.removeprefix(ASSETS).partition("/")
        record = self.catalogue.get_record(item["id"])
        if key == "product" and record and record.job_id:
            self.notes.append(f"{item['id']} is virtual: its cloud flags stay in {href}, and are not exported.")
            return None
        if not href.startswith(ASSETS) and (key == "source" or not record or not record.job_id):
            self.notes.append(f"{item['id']}: the asset {key} stays at {href}.")
            return asset
        copy = name if holder == item["id"] else slug(key) + PurePosixPath(file_name(href)).suffix
        if fingerprint_in(asset):  # the scale and offset of a virtual item hold only for the file as it was
            readable = self.storage.readable(holder, name) if href.startswith(ASSETS) else href
            require_unchanged(item, None, Access(), [asset | {"href": readable}])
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


def _collection_path(collection_id: str) -> str:
    return f"collections/{collection_id}/collection.json"


def _item_path(collection_id: str, item_id: str) -> str:
    return f"collections/{collection_id}/items/{item_id}/item.json"
