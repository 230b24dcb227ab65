"""GeoPackage features.

They are read with plain SQLite, in memory: GDAL would also run a file's views and virtual tables, which can
name other files.
"""

import sqlite3
from collections.abc import Sequence
from contextlib import closing

import shapely

from isolume.core.errors import UnreadableProductError
from isolume.stac.formats.vectors.features import Features, parse_crs

MAGIC = b"SQLite format 3\0"
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)


def choose_layer(layers: Sequence[str], wanted: str | None, name: str) -> str:
    """The wanted layer, or the only one."""
    if not layers:
        raise UnreadableProductError(f"{name} holds no layer of points or polygons.")
    if wanted in layers or (wanted is None and len(layers) == 1):
        return wanted or layers[0]
    raise UnreadableProductError(
        f'{name} has the layers {", ".join(layers)[:300]}. Choose one with {{"href": …, "layer": "{layers[0]}"}}.'
    )


def read_geopackage(data: bytes, name: str, layer: str | None) -> Features:
    try:
        with closing(sqlite3.connect(":memory:")) as database:
            # Bytes 18 and 19 may ask for a write-ahead log, which a database in memory cannot have.
            database.deserialize(data[:18] + b"\1\1" + data[20:])
            database.execute("PRAGMA trusted_schema = OFF")
            return _read(database, name, layer)
    except (sqlite3.Error, LookupError, TypeError, ValueError, RuntimeError, shapely.errors.ShapelyError) as error:
        raise UnreadableProductError(f"{name} is not a readable GeoPackage: {error}.") from None


def _read(database: sqlite3.Connection, name: str, layer: str | None) -> Features:
    tables = {row[0] for row in database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND rootpage")}
    if not {"gpkg_geometry_columns", "gpkg_spatial_ref_sys"} <= tables:
        raise UnreadableProductError(f"{name} is not a GeoPackage of points or polygons.")
    listed = database.execute(
        "SELECT table_name, column_name, organization, organization_coordsys_id, definition "
        "FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)"
    )
    layers = {table: rest for table, *rest in listed if table in tables}
    chosen = choose_layer(sorted(layers), layer, name)
    column, authority, code, definition = layers[chosen]
    quoted = chosen.replace('"', '""')
    cursor = database.execute(f'SELECT * FROM "{quoted}"')
    rows = [dict(zip((entry[0] for entry in cursor.description), row, strict=True)) for row in cursor]
    blobs = [row.pop(column) for row in rows]
    shapes = [shapely.from_wkb(blob[8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7] :]) if blob else None for blob in blobs]
    stated = f"EPSG:{code}" if str(authority).upper() == "EPSG" else str(definition or "undefined")
    return Features(shapes, rows, None if "undefined" in stated[:40].lower() else parse_crs(stated))
