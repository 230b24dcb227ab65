"""The `mask` and `aoi` inputs."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from isolume.core.errors import InvalidParameterError, NoOverlapError
from isolume.core.quality import Quality, flag_where
from isolume.processes.loading.opener import Opener
from isolume.stac.formats.vectors import Features, is_vector, rasterize, read_features
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import WGS84, Grid, Window

_FLAGS = {str(flag.name).lower().replace("_", "-"): flag for flag in Quality if flag is not Quality.MASKED}


def apply_mask(context: Opener, scene: Scene, mask: Any) -> Scene:
    """The scene with `mask` kept out of its statistics."""
    words = mask.split(",") if isinstance(mask, str) else mask
    if isinstance(mask, list) or (isinstance(mask, str) and {*words} <= {*_FLAGS, "none"}):
        if unknown := {*words} - {*_FLAGS, "none"}:
            raise InvalidParameterError(f"{min(unknown)!r} is not a flag; the flags are {', '.join(_FLAGS)}")
        return replace(scene, excluded=Quality(sum({_FLAGS.get(word, 0) for word in words})))

    regions = open_regions(context, mask, scene.grid, "mask")
    if regions.shapes is not None and not _touches(regions.shapes, scene.grid):
        raise NoOverlapError(f"no polygon lies on {scene.metadata.name}, which is {scene.grid.place()}.")
    return scene.flag(lambda window, _: flag_where(regions.labels(window) > 0, Quality.MASKED))


@dataclass(frozen=True)
class Regions:
    """Ground that the user marked, with features or with a raster that is not 0 there."""

    labels: Callable[[Window], np.ndarray]
    """For a window: 0 outside the regions; inside them, the number of the feature, or True for a raster."""
    shapes: list[Any] | None = None
    """The features in the pixels of the grid, or None for a raster."""


def open_regions(context: Opener, reference: Any, grid: Grid, input_name: str) -> Regions:
    """Place the user's polygons, points or mask raster on `grid`."""
    if is_vector(reference, context.job.access):
        shapes = _features(context, reference).in_pixels(grid)
        return Regions(lambda window: rasterize(shapes, window), shapes)
    raster = context.open_raster(reference, input_name)
    grid.overlap(raster.grid)
    placed = raster.select(raster.names[:1]).on_grid(grid, "nearest")
    return Regions(lambda window: np.abs(placed.read(window).values[0]) > 0)


def _touches(shapes: list[Any], grid: Grid) -> bool:
    return bool(shapely.intersects(shapes, shapely.box(0, 0, grid.width, grid.height)).any())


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
    features = _bbox_features(aoi) if isinstance(aoi, list) else _features(context, aoi)
    if features.crs == WGS84 and grid.crs is not None:
        features = _near(features, grid)
    shapes = [shape for shape in features.in_pixels(grid) if not shape.is_empty]
    window = None
    if _touches(shapes, grid):
        left, top, right, bottom = shapely.total_bounds(shapes)
        row, col = math.floor(top), math.floor(left)
        window = grid.window.intersection(Window(row, col, math.ceil(bottom) - row, math.ceil(right) - col))
    if window is None:
        raise NoOverlapError(
            f"it does not overlap the scene, which is {grid.place()}. Coordinates are longitude, then latitude."
        )
    return Crop(window, None if isinstance(aoi, list) else shapes)


def _features(context: Opener, reference: Any) -> Features:
    features = read_features(reference, context.job.access)
    context.note(*features.notices)
    return features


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
