"""GeoJSON, also with the `crs` member of its 2008 form."""

from collections.abc import Mapping
from typing import Any

import shapely
import shapely.geometry

from isolume.core.errors import UnreadableProductError
from isolume.stac.formats.vectors.features import Features, parse_crs


def from_geojson(document: Mapping[str, Any], name: str) -> Features:
    """A FeatureCollection, a Feature or a bare geometry."""
    try:
        entries = document["features"] if document["type"].lower() == "featurecollection" else [document]
        entries = [entry if entry["type"].lower() == "feature" else {"geometry": entry} for entry in entries]
        geometries = [shapely.geometry.shape(entry["geometry"]) if entry["geometry"] else None for entry in entries]
        properties = [dict(entry.get("properties") or {}) for entry in entries]
        stated = document["crs"]["properties"] if document.get("crs") else None
        crs = parse_crs(str(stated.get("name") or stated["code"])) if stated else None
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError, shapely.errors.ShapelyError) as error:
        problem = f"the member {error} is missing" if isinstance(error, KeyError) else str(error)[:200]
        raise UnreadableProductError(f"{name} is not valid GeoJSON: {problem}.") from None
    return Features(geometries, properties, crs)
