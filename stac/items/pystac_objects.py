"""Items as pystac objects, for programs that hand them to isolume or take them from it."""

from collections.abc import Mapping
from typing import Any

import pystac

from isolume.core.errors import InvalidParameterError, UnreadableProductError


def to_pystac(document: Mapping[str, Any]) -> pystac.Item | pystac.ItemCollection:
    """Return the result of a process as a pystac Item, or as an ItemCollection if it made several.

    `document` is what `isolume.processes.run` returned, or its `item` or `items`.
    """
    found = document.get("item") or document.get("items") or document
    if found.get("type") == "Feature":
        return pystac.Item.from_dict(dict(found), migrate=False)
    if found.get("type") == "FeatureCollection":
        return pystac.ItemCollection(pystac.Item.from_dict(item, migrate=False) for item in found["features"])
    raise InvalidParameterError("these results hold no item. The process gives only a report.")


def from_pystac(value: Any) -> Any:
    """Return a pystac object as the plain document that names the same scenes.

    A Catalog, a Collection or an ItemCollection stands for all the items in it. Any other object is asked for its
    own `to_dict`.
    """
    try:
        if isinstance(value, pystac.Asset):
            return {"href": value.get_absolute_href() or value.href}
        if isinstance(value, pystac.Catalog | pystac.ItemCollection):
            items = value.get_items(recursive=True) if isinstance(value, pystac.Catalog) else value
            return {"type": "FeatureCollection", "features": [from_pystac(item) for item in items]}
        return value.to_dict(transform_hrefs=False)
    except (pystac.STACError, OSError) as error:
        raise UnreadableProductError(f"pystac could not read the {type(value).__name__}: {error}") from error
    except TypeError:
        raise InvalidParameterError(
            f"a {type(value).__name__} cannot be an input. Save it as a file, and give its path."
        ) from None
