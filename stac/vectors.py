"""Vector features, and where they fall on a grid."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import rasterio.features
import shapely
import shapely.geometry
from affine import Affine
from rasterio.crs import CRS

from isolume.core.errors import MissingMetadataError, UnreadableProductError
from isolume.stac.access import Access, file_name
from isolume.stac.grid import WGS84, Grid, Window


@dataclass(frozen=True)
class Features:
    """Shapely geometries with their attributes."""

    geometries: Sequence[Any]
    properties: Sequence[Mapping[str, Any]]
    crs: CRS

    def in_pixels(self, grid: Grid) -> list[Any]:
        """The geometries with x as the grid's column and y as its row; empty where its CRS does not reach."""
        if grid.crs is None:
            raise MissingMetadataError("the scene has no georeferencing, so features cannot be placed on it.")
        own = Grid(self.crs, Affine.identity(), 1, 1)

        def locate(xy: np.ndarray) -> np.ndarray:
            return np.column_stack(own.locate_in(grid, xy[:, 1], xy[:, 0])[::-1])

        placed = []
        for geometry in self.geometries:
            # Edges that are straight in degrees are curved on the grid.
            dense = shapely.segmentize(geometry, 0.02) if self.crs.is_geographic else geometry
            known = np.isfinite(locate(shapely.get_coordinates(dense))).all()
            placed.append(shapely.transform(dense, locate) if known else shapely.Polygon())
        return placed


def is_vector(reference: Any, access: Access) -> bool:
    """Whether `read_features` is the reader for it, and not `open_scene`."""
    document = reference
    if not isinstance(reference, Mapping) or "href" in reference:
        href = reference["href"] if isinstance(reference, Mapping) else reference
        if not file_name(str(href)).lower().endswith((".geojson", ".json")):
            return False
        document = _load(str(href), access)
    return "type" in document and "stac_version" not in document


def read_features(reference: Any, access: Access) -> Features:
    """GeoJSON, inline or by path or URL."""
    document = reference
    if not isinstance(reference, Mapping) or "href" in reference:
        document = _load(str(reference["href"] if isinstance(reference, Mapping) else reference), access)
    try:
        entries = document["features"] if document["type"] == "FeatureCollection" else [document]
        entries = [entry if entry["type"] == "Feature" else {"geometry": entry} for entry in entries]
        entries = [entry for entry in entries if entry["geometry"]]
        geometries = [shapely.geometry.shape(entry["geometry"]) for entry in entries]
        crs = CRS.from_user_input(document["crs"]["properties"]["name"]) if document.get("crs") else WGS84
    except (KeyError, TypeError, ValueError, AttributeError, shapely.errors.ShapelyError) as error:
        raise UnreadableProductError(f"this is not valid GeoJSON ({type(error).__name__}: {error}).") from None
    if not geometries:
        raise UnreadableProductError("the GeoJSON holds no geometry.")
    if crs.is_geographic and not np.all(np.abs(shapely.total_bounds(geometries)) <= [360, 90, 360, 90]):
        raise UnreadableProductError("the coordinates are not longitude and latitude, and no `crs` is given.")
    return Features(geometries, [entry.get("properties") or {} for entry in entries], crs)


def _load(href: str, access: Access) -> Any:
    try:
        return json.loads(access.read_bytes(href))
    except (ValueError, RecursionError) as error:
        raise UnreadableProductError(f"{file_name(href)} is not valid JSON: {error}.") from None


def rasterize(geometries: Sequence[Any], window: Window) -> np.ndarray:
    """For each pixel, 1 + the index of the last geometry (in pixels) that holds its centre, or else 0."""
    box = shapely.box(window.col, window.row, window.cols.stop, window.rows.stop)
    near = np.flatnonzero(shapely.intersects(shapely.envelope(np.array(geometries, dtype=object)), box))
    if not near.size:
        return np.zeros(window.shape, np.int32)
    shapes = [(geometries[index], index + 1) for index in near.tolist()]
    origin = Affine(1, 0, window.col, 0, 1, window.row)
    return rasterio.features.rasterize(shapes, window.shape, transform=origin, dtype="int32")
