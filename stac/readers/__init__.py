"""From a product as users have it to a Scene. The kind of product is told from its content.

A reader only describes (`Description`), which needs no pixels. `open_description` then opens them.
"""

from typing import Any

from isolume.core.errors import InvalidParameterError
from isolume.stac.access import Access, file_name
from isolume.stac.access.markup import as_text, parse_json
from isolume.stac.readers.description import Description
from isolume.stac.readers.discovery import describe_product
from isolume.stac.readers.items import describe_item
from isolume.stac.readers.landsat.mtl import is_mtl
from isolume.stac.readers.opening import open_description
from isolume.stac.scene import Scene

__all__ = ["describe", "describe_item", "describe_product", "open_description", "open_scene", "read_item", "read_json"]


def open_scene(reference: Any, *, access: Access | None = None) -> Scene:
    """Open a product's folder, archive or metadata file, a raster or a STAC item: by path or URL, or an item inline."""
    return open_description(describe(reference, access=access))


def describe(reference: Any, *, access: Access | None = None) -> Description:
    """What the metadata say of anything that `open_scene` takes."""
    access = access or Access()
    if hasattr(reference, "to_dict"):  # a pystac item
        reference = reference.to_dict(transform_hrefs=False)
    if isinstance(reference, dict) and "href" not in reference:
        return describe_item(reference, None, access)
    href = str(reference["href"] if isinstance(reference, dict) else reference)
    if not href.strip():
        raise InvalidParameterError("expected a path or a URL, but got empty text")
    href = access.absolute(href)
    document = read_json(href, access)
    return describe_product(href, access) if document is None else describe_item(document, href, access)


def read_item(item: dict[str, Any], href: str | None, access: Access) -> Scene:
    return open_description(describe_item(item, href, access))


def read_json(href: str, access: Access) -> dict[str, Any] | None:
    """The STAC or GeoJSON document at `href`, or None if something else is there."""
    if access.list_folder(href) is not None:
        return None
    start = as_text(access.read_start(href)).lstrip()
    if not start.startswith("{") or is_mtl(start) or not start[1:].lstrip().startswith(('"', "}")):
        return None
    document = parse_json(access.read_bytes(href), file_name(href))
    return document if "type" in document else None
