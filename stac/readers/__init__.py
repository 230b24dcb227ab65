"""From a product as users have it to a Scene. The kind of product is told from its content.

A reader only describes (`Description`), which needs no pixels. `open_description` then opens them.
"""

from typing import Any

from isolume.stac.access import Access
from isolume.stac.readers.discovery import describe, describe_item, describe_product, read_json
from isolume.stac.readers.opening import open_description
from isolume.stac.scene import Scene

__all__ = ["describe", "describe_item", "describe_product", "open_description", "open_scene", "read_item", "read_json"]


def open_scene(reference: Any, *, access: Access | None = None) -> Scene:
    """Open a product's folder, archive or metadata file, a raster or a STAC item: by path or URL, or an item inline."""
    return open_description(describe(reference, access=access))


def read_item(item: dict[str, Any], href: str | None, access: Access) -> Scene:
    return open_description(describe_item(item, href, access))
