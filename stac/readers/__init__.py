"""From a product as users have it to a Scene. The kind of product is told from its content."""

import json
from pathlib import Path
from typing import Any

from isolume.core.errors import UnreadableProductError
from isolume.stac.access import Access, file_name, is_url, public_href
from isolume.stac.readers.item import read_item
from isolume.stac.readers.landsat.product import find_mtl, is_mtl, read_landsat
from isolume.stac.readers.raster import read_raster
from isolume.stac.scene import Scene

__all__ = ["open_scene", "read_item", "read_json", "read_product"]


def open_scene(reference: Any, *, access: Access | None = None) -> Scene:
    """Open a product folder, its metadata file, a raster or a STAC item: by path or URL, or an item inline."""
    access = access or Access()
    if hasattr(reference, "to_dict"):  # a pystac item
        reference = reference.to_dict(transform_hrefs=False)
    if isinstance(reference, dict) and "href" not in reference:
        return read_item(reference, None, access)
    href = str(reference["href"] if isinstance(reference, dict) else reference)
    document = read_json(href, access)
    return read_product(href, access) if document is None else read_item(document, href, access)


def read_json(href: str, access: Access) -> dict[str, Any] | None:
    """The STAC or GeoJSON document at `href`, or None if something else is there."""
    if not is_url(href) and access.path(href).is_dir():
        return None
    if not access.read_start(href).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return None
    try:
        document = json.loads(access.read_bytes(href))
    except (ValueError, RecursionError) as error:
        raise UnreadableProductError(f"{file_name(href)} is not valid JSON: {error}.") from None
    return document if "type" in document else None


def read_product(href: str, access: Access) -> Scene:
    """Open anything but a STAC item."""
    if not is_url(href) and (folder := access.path(href)).is_dir():
        return read_landsat(str(find_mtl(Path(folder))), access)
    start = access.read_start(href)
    if is_mtl(start):
        return read_landsat(href, access)
    if start[:4] in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"):
        return read_raster(href, access)
    raise UnreadableProductError(
        f"{public_href(href)} is {'not' if start else 'empty, and so not'} a Landsat MTL, a GeoTIFF or a STAC item."
    )
