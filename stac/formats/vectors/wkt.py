"""One geometry as text: WKT, or the EWKT and hexadecimal WKB that PostGIS writes."""

import re

import shapely

from isolume.core.errors import UnreadableProductError
from isolume.stac.formats.vectors.features import MAX_NESTING, Features, parse_crs

_START = re.compile(
    r"(?i)\s*(?:srid=(\d+);\s*)?(?=(?:(?:multi)?(?:point|linestring|polygon)|geometrycollection) ?z?m?\s*\()"
)


def is_wkt(text: str) -> bool:
    """Whether the text is a geometry, and not a path such as `polygon (1).kml`."""
    return bool(_START.match(text)) and text.rstrip().endswith(")") and bool(re.search(r"\d\s+[-+\d.]", text))


def from_wkt(text: str, name: str) -> Features:
    """Return the one geometry of `text`. `name` is what an error calls it."""
    start = _START.match(text)
    is_hex = re.fullmatch(r"0[01][0-9A-Fa-f]{40,}", text)
    # GEOS follows collections inside collections by recursion.
    if (text.count("07000000") + text.count("00000007") if is_hex else text.lower().count("collection")) > MAX_NESTING:
        raise UnreadableProductError(f"{name} holds more than {MAX_NESTING} geometry collections.")
    try:
        shape = shapely.from_wkb(text) if is_hex else shapely.from_wkt(text[start.end() if start else 0 :])
    except (shapely.errors.ShapelyError, NotImplementedError, ValueError) as error:
        raise UnreadableProductError(f"{name}: not valid WKT ({str(error).strip()[:200]}).") from None
    code = (start and start[1]) or shapely.get_srid(shape)
    return Features([shape], [{}], parse_crs(str(code)) if code else None)
