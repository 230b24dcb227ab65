"""Vector features, and where they fall on a grid."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyproj
import rasterio.features
import shapely
from affine import Affine
from rasterio.crs import CRS

from isolume.core.errors import MissingMetadataError, Notice, UnreadableProductError
from isolume.stac.scene.grid import Grid, Window

_STRAIGHT_DEG = 0.02


@dataclass(frozen=True)
class Features:
    """Shapely geometries with their attributes."""

    geometries: Sequence[Any]
    properties: Sequence[Mapping[str, Any]]
    crs: CRS | None
    """None if the file states none: the coordinates are then taken to be those of the grid they are put on."""
    notices: tuple[Notice, ...] = ()
    """For the report of whatever reads them."""

    def in_pixels(self, grid: Grid) -> list[Any]:
        """The geometries with x as the grid's column and y as its row; empty where its CRS does not reach."""
        if grid.crs is None and self.crs is not None:
            raise MissingMetadataError("the scene has no georeferencing, so features cannot be placed on it.")
        own = Grid(self.crs, Affine.identity(), 1, 1)

        def locate(xy: np.ndarray) -> np.ndarray:
            return np.column_stack(own.locate_in(grid, xy[:, 1], xy[:, 0])[::-1])

        shapes = np.array(self.geometries, dtype=object)
        if self.crs is not None and self.crs.is_geographic:
            # Edges that are straight in degrees are curved on the grid.
            long = shapely.length(shapes) > _STRAIGHT_DEG
            shapes[long] = shapely.segmentize(shapes[long], _STRAIGHT_DEG)
        points, owners = shapely.get_coordinates(shapes, return_index=True)
        shapes[owners[~np.isfinite(locate(points)).all(axis=1)]] = shapely.Polygon()
        return list(shapely.transform(shapes, locate))


def parse_crs(text: str) -> CRS:
    """An EPSG code, an OGC name or WKT. GDAL's own parser is not used, since it opens files and URLs."""
    code = re.fullmatch(r"(?:epsg\W*|urn:.*epsg:.*:|https?://.*/epsg/.*/)?(\d{4,6})(?:\.0)?", text.strip().lower())
    try:
        if re.fullmatch(r"(.*\W)?crs:?84|wgs ?84", text.strip().lower()):
            return CRS.from_epsg(4326)
        if code or re.fullmatch(r"\w+:\w+", text):
            found = pyproj.CRS.from_epsg(code[1]) if code else pyproj.CRS.from_authority(*text.split(":"))
        else:
            found = pyproj.CRS.from_wkt(text)
        if found.is_geographic or found.is_projected:
            return CRS.from_wkt(found.to_wkt())
    except (pyproj.exceptions.CRSError, ValueError):
        pass
    raise UnreadableProductError(f"{text[:60]!r} is not a known CRS. Give an EPSG code, such as EPSG:32633.")


def rasterize(geometries: Sequence[Any], window: Window) -> np.ndarray:
    """For each pixel, 1 + the index of the last geometry (in pixels) that holds its centre, or else 0."""
    box = shapely.box(window.col, window.row, window.cols.stop, window.rows.stop)
    near = np.flatnonzero(shapely.intersects(shapely.envelope(np.array(geometries, dtype=object)), box))
    if not near.size:
        return np.zeros(window.shape, np.int32)
    shapes = [(geometries[index], index + 1) for index in near.tolist()]
    origin = Affine(1, 0, window.col, 0, 1, window.row)
    return rasterio.features.rasterize(shapes, window.shape, transform=origin, dtype="int32")
