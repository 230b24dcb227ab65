"""The `aoi` input: the area that is written."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from isolume.core.errors import InvalidParameterError, NoOverlapError
from isolume.processes.loading.masks import open_features, touches
from isolume.processes.loading.opener import Opener
from isolume.stac.formats.vectors import Features, rasterize
from isolume.stac.scene.grid import WGS84, Grid, Window


@dataclass(frozen=True)
class Crop:
    """The window of a grid that is written, and the polygons (in its pixels) outside which it is no data."""

    window: Window
    shapes: list[Any] | None = None

    def outside(self, window: Window) -> np.ndarray | None:
        return None if self.shapes is None else rasterize(self.shapes, window) == 0


def crop_to(context: Opener, aoi: Any, grid: Grid) -> Crop:
    """A bbox gives a full rectangle; polygons also blank what lies outside them."""
    if aoi is None:
        return Crop(grid.window)
    features = _bbox_features(aoi) if isinstance(aoi, list) else open_features(context, aoi)
    if features.crs == WGS84 and grid.crs is not None:
        features = _near(features, grid)
    shapes = [shape for shape in features.in_pixels(grid) if not shape.is_empty]
    window = None
    if touches(shapes, grid):
        left, top, right, bottom = shapely.total_bounds(shapes)
        row, col = math.floor(top), math.floor(left)
        window = grid.window.intersection(Window(row, col, math.ceil(bottom) - row, math.ceil(right) - col))
    if window is None:
        raise NoOverlapError(
            f"it does not overlap the scene, which is {grid.place()}. Coordinates are longitude, then latitude."
        )
    return Crop(window, None if isinstance(aoi, list) else shapes)


def _bbox_features(bbox: list[float]) -> Features:
    west, south, east, north = *bbox[:2], *bbox[len(bbox) // 2 :][:2]
    if not (-180 <= west <= 180 and -180 <= east <= 180 and -90 <= south < north <= 90):
        raise InvalidParameterError(f"a bbox is west, south, east, north in degrees, but got {bbox}")
    spans = [(west, east)] if west <= east else [(west, 180), (-180, east)]
    return Features([shapely.box(left, south, right, north) for left, right in spans], [{}] * len(spans), WGS84)


def _near(features: Features, grid: Grid) -> Features:
    """Cut to the grid's surroundings, since a continent does not project onto one UTM zone."""
    lon, lat = grid.to_lonlat(*grid.outline())
    if not np.isfinite(lon).all() or np.ptp(lon) > 180:
        return features
    around = shapely.box(lon.min() - 1, lat.min() - 1, lon.max() + 1, lat.max() + 1)
    return replace(features, geometries=[shapely.make_valid(shape) & around for shape in features.geometries])
