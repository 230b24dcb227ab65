"""From a reference to features. Each parser gets bytes, so none can open a file that `Access` did not."""

import zipfile
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from rasterio.crs import CRS

from isolume.core.errors import InputError, InvalidParameterError, Notice, UnreadableProductError
from isolume.stac.access import Access, file_name, is_url
from isolume.stac.access.markup import parse_json_object
from isolume.stac.formats.tables import decode_with_notices
from isolume.stac.formats.vectors import geopackage, shapefile
from isolume.stac.formats.vectors.features import Features
from isolume.stac.formats.vectors.geojson import from_geojson
from isolume.stac.formats.vectors.points import read_points
from isolume.stac.scene.grid import WGS84

LARGEST_FILE = 64 << 20
_ZIP = b"PK\x03\x04"
_VECTOR_ENDINGS = (".gpkg", ".shp", ".csv", ".tsv", ".kml", ".kmz", ".gpx", ".gml", ".xlsx", ".xls", ".ods")
_FORMATS = "Use GeoJSON, GeoPackage, a zipped Shapefile or CSV points."


def is_vector(reference: Any, access: Access) -> bool:
    """Whether `read_features` is the reader for it, and not `open_scene`."""
    href = _href(reference)
    if href is None:
        return isinstance(reference, str) or ("type" in reference and "stac_version" not in reference)
    name = file_name(href).lower()
    if name.endswith((*_VECTOR_ENDINGS, ".geojson", ".tif", ".tiff")):
        return not name.endswith((".tif", ".tiff"))
    try:
        start = access.read_start(href)
        if start.startswith(_ZIP):
            with access.open_remote(href) if is_url(href) else access.path(href).open("rb") as file:
                return bool(shapefile.layers_in(zipfile.ZipFile(file)))
        if start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n").startswith(b"{"):
            text = decode_with_notices(access.read_bytes(href, LARGEST_FILE), name)[0]
            return is_vector(parse_json_object(text, name), access)
    except (InputError, zipfile.BadZipFile):
        return False  # it may be an item's id, or a folder; if not, opening it as a scene says what is wrong
    return start.startswith((geopackage.MAGIC, shapefile.MAGIC)) or (name.endswith(".txt") and b"GROUP" not in start)


def read_features(reference: Any, access: Access, crs: CRS | None = None) -> Features:
    """By path or URL, or GeoJSON or CSV text inline. `{"href": …, "layer": …}` picks one of several layers.

    `crs` is for a file that states none.
    """
    href = _href(reference)
    name = "the inline document" if href is None else file_name(href)
    if href is not None:
        layer = reference.get("layer") if isinstance(reference, Mapping) else None
        features = _parse(access.read_bytes(href, LARGEST_FILE), href, layer and str(layer), access)
    elif isinstance(reference, str):
        features = _parse_text(reference.encode(errors="replace"), name)
    else:
        features = from_geojson(reference, name)
    return _placed(features, name, crs)


def _href(reference: Any) -> str | None:
    """None for a document given inline."""
    if not isinstance(reference, Mapping):
        text = str(reference)
        return None if "\n" in text.strip() or text.lstrip().startswith("{") else text
    if "href" in reference and not isinstance(reference["href"], str):
        raise InvalidParameterError("href must be a path or a URL, as text")
    return reference.get("href")


def _parse(data: bytes, href: str, layer: str | None, access: Access) -> Features:
    name = file_name(href)
    if data.startswith(geopackage.MAGIC):
        return geopackage.read_geopackage(data, name, layer)
    if data.startswith(_ZIP):
        return shapefile.read_zipped(data, name, layer)
    if data.startswith(shapefile.MAGIC):
        return shapefile.read_loose(data, href, access)
    if data.startswith((b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")):
        raise UnreadableProductError(f"{name} is a raster, but points or polygons are needed here. {_FORMATS}")
    return _parse_text(data, name)


def _parse_text(data: bytes, name: str) -> Features:
    text, notices = decode_with_notices(data, name)
    if text.lstrip().startswith("<"):
        raise UnreadableProductError(f"{name} is XML or HTML, which is not read. {_FORMATS}")
    if text.lstrip().startswith(("{", "[")) or name.lower().endswith("json"):
        return replace(from_geojson(parse_json_object(text, name), name), notices=notices)
    return read_points(data, name)


def _placed(features: Features, name: str, crs: CRS | None) -> Features:
    """Without empty geometries, and with the CRS settled."""
    kept = [index for index, shape in enumerate(features.geometries) if shape is not None and not shape.is_empty]
    if not kept:
        raise UnreadableProductError(f"{name} holds no geometry.")
    shapes = [features.geometries[index] for index in kept]
    coordinates = np.abs(shapely.get_coordinates(shapes))
    if not (coordinates < 1e12).all():
        raise UnreadableProductError(f"{name} has coordinates that are not finite numbers.")
    in_degrees = bool((coordinates <= [360, 90]).all())
    crs, notices = features.crs or crs, features.notices
    if crs is None and in_degrees:
        crs = WGS84
    elif crs is None:
        message = (
            f"{name} states no CRS, and its coordinates are not longitude and latitude. They were taken to be in "
            "the scene's CRS. If they are not, save the file with its CRS, or add a column `crs` to a CSV."
        )
        notices = (*notices, Notice("crs-assumed", message))
    elif crs.is_geographic and not in_degrees:
        raise UnreadableProductError(
            f"the coordinates of {name} are not longitude and latitude. Are the two swapped, or is its CRS wrong?"
        )
    return Features(shapes, [features.properties[index] for index in kept], crs, notices)
