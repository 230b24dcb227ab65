"""The `mask` input, and other ground that the user marks."""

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
from isolume.stac.scene.grid import Grid, Window

_FLAGS = {str(flag.name).lower().replace("_", "-"): flag for flag in Quality if flag is not Quality.MASKED}


def apply_mask(context: Opener, scene: Scene, mask: Any) -> Scene:
    """The scene with `mask` kept out of its statistics."""
    words = mask.split(",") if isinstance(mask, str) else mask
    if isinstance(mask, list) or (isinstance(mask, str) and {*words} <= {*_FLAGS, "none"}):
        if unknown := {*words} - {*_FLAGS, "none"}:
            raise InvalidParameterError(f"{min(unknown)!r} is not a flag; the flags are {', '.join(_FLAGS)}")
        return replace(scene, excluded=Quality(sum({_FLAGS.get(word, 0) for word in words})))

    regions = open_regions(context, mask, scene.grid, "mask")
    if regions.shapes is not None and not touches(regions.shapes, scene.grid):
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
        shapes = open_features(context, reference).in_pixels(grid)
        return Regions(lambda window: rasterize(shapes, window), shapes)
    raster = context.open_raster(reference, input_name)
    grid.overlap(raster.grid)
    placed = raster.select(raster.names[:1]).on_grid(grid, "nearest")
    return Regions(lambda window: np.abs(placed.read(window).values[0]) > 0)


def touches(shapes: list[Any], grid: Grid) -> bool:
    return bool(shapely.intersects(shapes, shapely.box(0, 0, grid.width, grid.height)).any())


def open_features(context: Opener, reference: Any) -> Features:
    features = read_features(reference, context.job.access)
    context.note(*features.notices)
    return features
