"""KML and KMZ. They are read here, because a link in them must not be followed to another file or host."""

import codecs
import html
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

import shapely

from isolume.core.errors import Notice, UnreadableProductError
from isolume.stac.access.markup import parse_xml
from isolume.stac.formats.tables import clean_text, decode_with_notices
from isolume.stac.formats.vectors.features import Features
from isolume.stac.formats.vectors.geopackage import choose_layer
from isolume.stac.scene.grid import WGS84

_CELL = r"<t[dh][^<>]*>([^<]*)</t[dh]>\s*"
_TABLE_ROW = re.compile(rf"<tr[^<>]*>\s*{_CELL}{_CELL}</tr>", re.IGNORECASE)
_MAX_PREFIXES = 20


def is_kml(text: str) -> bool:
    return bool(re.search(r"<(\w{1,20}:)?(kml|Placemark)[\s>]", text[:20_000]))


def read_kml(documents: Sequence[bytes], name: str, layer: str | None = None, encoding: str | None = None) -> Features:
    """Read the placemarks of one or more documents, or only those in the folder `layer`.

    A placemark's attributes are its data fields, its `name` and `description`, and the `folder` that it lies in
    if there are several.
    """
    found: list[tuple[Element, tuple[str, ...]]] = []
    notices: list[Notice] = []
    links = 0
    for data in documents:
        text, guessed = decode_with_notices(data, name, encoding or _declared_encoding(data))
        root = parse_xml(_with_prefixes_declared(text).encode(), name)
        found += _placemarks([root], ())
        notices += guessed
        links += len(root.findall(".//NetworkLink"))
    if links >= len(documents):  # in a KMZ, one link leads to each further document
        message = f"{name} links to other files (NetworkLink), which are not read. Save their placemarks in it."
        if not found:
            raise UnreadableProductError(message)
        notices.append(Notice("links-not-followed", message))
    if layer is not None:
        choose_layer(sorted({folder for _, folders in found for folder in folders}), layer, name)
        found = [(placemark, folders) for placemark, folders in found if layer in folders]
    has_folders = len({folders[-1:] for _, folders in found}) > 1
    geometries, properties = [], []
    for number, (placemark, folders) in enumerate(found, 1):
        attributes = ({"folder": folders[-1]} if has_folders and folders else {}) | _attributes(placemark)
        try:
            geometries.append(_geometry(placemark))
        except (ValueError, shapely.errors.ShapelyError):
            title = f" ({attributes['name'][:40]})" if "name" in attributes else ""
            raise UnreadableProductError(
                f"in {name}, placemark {number}{title} has malformed or too few coordinates. Each point is "
                "longitude,latitude with decimal points, and spaces separate the points."
            ) from None
        properties.append(attributes)
    return Features(geometries, properties, WGS84, tuple(dict.fromkeys(notices)))


def _declared_encoding(data: bytes) -> str | None:
    """The legacy code page that the first line states, unless the file has since been saved as Unicode."""
    stated = re.match(rb"""\s*<\?xml[^>]{0,60}encoding=["']([\w-]{1,30})""", data)
    with suppress(UnicodeError):
        data.decode()
        return None
    with suppress(LookupError):
        if stated and not codecs.lookup(stated[1].decode()).name.startswith(("utf", "ascii")):
            return stated[1].decode()
    return None


def _with_prefixes_declared(text: str) -> str:
    """Some programs use `xsi:` or `gx:` without declaring it, and Google Earth lets them."""
    used = set(re.findall(r"<(\w{1,20}):\w", text)) | set(re.findall(r"\s(xsi|gx|atom):\w+=", text))
    root = re.search(r"<(?:\w{1,20}:)?kml\b([^<>]*)", text)
    if not root or len(used) > _MAX_PREFIXES:
        return text
    added = "".join(f' xmlns:{prefix}="{prefix}"' for prefix in sorted(used) if f"xmlns:{prefix}" not in root[1])
    return text[: root.start(1)] + added + text[root.start(1) :]


def _placemarks(elements: Sequence[Element], folders: tuple[str, ...]) -> Iterator[tuple[Element, tuple[str, ...]]]:
    for element in elements:
        if element.tag == "Placemark":
            yield element, folders
        elif element.tag in ("kml", "Document", "Folder"):
            title = clean_text(element.findtext("name", ""))
            yield from _placemarks(list(element), (*folders, title) if title else folders)


def _attributes(placemark: Element) -> dict[str, str]:
    description = placemark.findtext("description", "")
    # ArcGIS writes the attributes as a table of two columns in the description.
    table = [(html.unescape(key), html.unescape(value)) for key, value in _TABLE_ROW.findall(description)]
    pairs = [
        ("name", placemark.findtext("name", "")),
        *(table or [("description", html.unescape(re.sub(r"<[^<>]*>", " ", description)))]),
        *((entry.get("name", ""), entry.findtext("value", "")) for entry in placemark.iter("Data")),
        *((entry.get("name", ""), entry.text or "") for entry in placemark.iter("SimpleData")),
    ]
    cleaned = ((clean_text(key), clean_text(value)) for key, value in pairs)
    return {key: value for key, value in cleaned if key and value not in ("", "<Null>")}


def _geometry(placemark: Element) -> Any:
    """Of a polygon with a point for its label, only the polygon."""
    parts = [part for part in _parts(placemark) if not part.is_empty]
    dimension = max(shapely.get_dimensions(parts), default=0) if parts else 0
    parts = [part for part in parts if shapely.get_dimensions(part) == dimension]
    if len(parts) < 2:
        return parts[0] if parts else None
    return (shapely.MultiPoint, shapely.MultiLineString, shapely.MultiPolygon)[dimension](parts)


def _parts(parent: Element) -> Iterator[Any]:
    for element in parent:
        if element.tag in ("MultiGeometry", "MultiTrack"):
            yield from _parts(element)
        elif element.tag == "Polygon":
            outer = [_points(ring) for ring in element.iterfind("outerBoundaryIs/LinearRing")]
            holes = [_points(ring) for ring in element.iterfind("innerBoundaryIs/LinearRing")]
            yield from (shapely.Polygon(ring, [hole for hole in holes if hole]) for ring in outer if ring)
        elif element.tag == "Point":
            yield from map(shapely.Point, _points(element))
        elif element.tag in ("LineString", "LinearRing"):
            yield (shapely.LineString if element.tag == "LineString" else shapely.Polygon)(_points(element))
        elif element.tag == "Track":
            yield shapely.LineString([_point((each.text or "").split()) for each in element.iterfind("coord")])


def _points(element: Element) -> list[tuple[float, float]]:
    text = " ".join(element.findtext("coordinates", "").split()).replace(" ,", ",").replace(", ", ",")
    return [_point(point.split(",")) for point in text.split()]


def _point(parts: Sequence[str]) -> tuple[float, float]:
    longitude, latitude = map(float, parts[:2])
    if len(parts) > 3 or not abs(longitude) + abs(latitude) < 1e12:  # four parts come from decimal commas
        raise ValueError
    return longitude, latitude
