"""A table of points, or of geometries as WKT."""

import re
from collections.abc import Sequence
from typing import Any

import shapely
from rasterio.crs import CRS

from isolume.core.errors import UnreadableProductError
from isolume.stac.formats.tables import Table, read_table
from isolume.stac.formats.vectors.features import Features, parse_crs

_LONGITUDES, _LATITUDES = ("longitude", "lon", "long", "lng"), ("latitude", "lat")
_XS, _YS = (
    ("x", "easting", "east", "point_x", "xcoord", "x_coord"),
    ("y", "northing", "north", "point_y", "ycoord", "y_coord"),
)
_WKT = ("wkt", "geometry", "geom", "wkt_geom")
_CRS = ("crs", "epsg", "srid", "srs")


def read_points(data: bytes, name: str) -> Features:
    """Every other column becomes an attribute, as text."""
    table = read_table(data, name, expect={*_LONGITUDES, *_XS, *_WKT})
    indices = range(len(table.rows))
    crs_column = _column(table, _CRS)
    for xs, ys in ((_LONGITUDES, _LATITUDES), (_XS, _YS)):
        if (x := _column(table, xs)) and (y := _column(table, ys)):
            shapes = list(shapely.points([[table.number(index, x), table.number(index, y)] for index in indices]))
            used = {x, y, crs_column}
            crs = _stated_crs(table, crs_column)
            if xs is _LONGITUDES and not (crs and crs.is_geographic):
                crs = parse_crs("EPSG:4326")
            break
    else:
        if not (wkt := _column(table, _WKT)):
            raise UnreadableProductError(
                f"{name} has no coordinates: it needs the columns lon and lat, x and y, or wkt, "
                f"but has {', '.join(table.columns)[:200]}."
            )
        shapes = [_from_wkt(table, index, wkt) for index in indices]
        used, crs = {wkt, crs_column}, _stated_crs(table, crs_column)
    properties = [{key: value for key, value in row.items() if key not in used} for row in table.rows]
    return Features(shapes, properties, crs, table.notices)


def _column(table: Table, names: Sequence[str]) -> str | None:
    """The column with the first of these names, whatever unit follows it in brackets."""
    bare = {re.sub(r"\s*[(\[].*", "", column).replace(" ", "_"): column for column in table.columns}
    return next((bare[name] for name in names if name in bare), None)


def _stated_crs(table: Table, column: str | None) -> CRS | None:
    stated = sorted({row[column].upper() for row in table.rows} - {""}) if column else []
    if len(stated) > 1:
        raise UnreadableProductError(f"{table.name} mixes the CRSs {stated[0]} and {stated[1]}. Use one for all rows.")
    # A spreadsheet may have grouped the thousands of a code.
    return parse_crs(re.sub(r"^(\d+)[., ](\d{3})$", r"\1\2", stated[0])) if stated else None


def _from_wkt(table: Table, index: int, column: str) -> Any:
    try:
        return shapely.from_wkt(table.rows[index][column])
    except (shapely.errors.ShapelyError, NotImplementedError) as error:
        raise UnreadableProductError(f"{table.name}, line {table.lines[index]}: not valid WKT ({error}).") from None
