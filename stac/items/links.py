"""Stored documents hold no host and no path of the data directory, so both can change.

They use `isolume://` hrefs, which a `Locator` turns into URLs or paths on the way out.
"""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

from isolume.stac.items.server_paths import UPLOADS as UPLOADS
from isolume.stac.items.server_paths import hide_folders, hide_paths

ASSETS = "isolume://assets/"
COLLECTIONS = "isolume://collections/"


def asset_href(item_id: str, file_name: str) -> str:
    return f"{ASSETS}{item_id}/{file_name}"


def collection_href(collection_id: str) -> str:
    return f"{COLLECTIONS}{collection_id}"


def item_href(collection_id: str, item_id: str) -> str:
    return f"{COLLECTIONS}{collection_id}/items/{item_id}"


class Locator:
    """Turns stored hrefs into ones that a client can follow."""

    def locate(self, href: str) -> str:
        raise NotImplementedError

    def render(self, document: Any) -> Any:
        """A copy of a stored item or results document with every `href` located."""
        if isinstance(document, list):
            return [self.render(entry) for entry in document]
        if not isinstance(document, dict):
            return document
        return {
            key: self.locate(value) if key == "href" and isinstance(value, str) else self.render(value)
            for key, value in document.items()
        }


@dataclass(frozen=True)
class UrlLocator(Locator):
    """For clients of the server at `base_url`, which has no trailing slash. They see no path of its machine."""

    base_url: str

    def hide(self, document: dict[str, Any]) -> dict[str, Any]:
        """A stored item or collection with URLs in the place of local paths. Its other hrefs are as they were."""
        return hide_paths(document, f"{self.base_url}/assets/")

    def render(self, document: Any) -> Any:
        if isinstance(document, dict):
            if _is_stored(document):
                document = self.hide(document)
            elif "process" in document and "warnings" in document:  # a report
                document = hide_folders(document)
        return super().render(document)

    def locate(self, href: str) -> str:
        if href.startswith(UPLOADS):
            return f"{self.base_url}/uploads/{quote(href.removeprefix(UPLOADS))}"
        if href.startswith(ASSETS):
            return f"{self.base_url}/assets/{href.removeprefix(ASSETS)}"
        if href.startswith(COLLECTIONS):
            return f"{self.base_url}/stac/collections/{href.removeprefix(COLLECTIONS)}"
        return href


def _is_stored(document: dict[str, Any]) -> bool:
    links = document.get("links") if isinstance(document.get("id"), str) else None
    return isinstance(links, list) and any(
        isinstance(link, dict) and str(link.get("href")).startswith(COLLECTIONS) for link in links
    )


@dataclass(frozen=True)
class PathLocator(Locator):
    """For programs that read the data directory itself."""

    data_dir: Path

    def locate(self, href: str) -> str:
        if href.startswith(ASSETS):
            return str(self.data_dir / "assets" / href.removeprefix(ASSETS))
        if href.startswith(UPLOADS):
            return str(self.data_dir / "uploads" / href.removeprefix(UPLOADS))
        if href.startswith(COLLECTIONS):
            collection_id, _, item_id = href.removeprefix(COLLECTIONS).partition("/items/")
            if item_id:
                return str(self.data_dir / "assets" / item_id / "item.json")
            return str(self.data_dir / "collections" / f"{collection_id}.json")
        return href


@dataclass(frozen=True)
class RelativeLocator(Locator):
    """For the copy of an item that lies among its assets, so that the data directory can be moved."""

    item_id: str

    def locate(self, href: str) -> str:
        if not href.startswith((ASSETS, COLLECTIONS, UPLOADS)):
            return href
        root = Path("/")
        path = os.path.relpath(PathLocator(root).locate(href), root / "assets" / self.item_id)
        return path if path.startswith("..") else f"./{path}"
