"""The `mask` input, and other ground that the user marks."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from isolume.core.errors import InvalidParameterError, NoOverlapError
from isolume.core.quality import Quality, flag_where
from isolume.core.radiometry.quantity import Quantity
from isolume.processes.loading.opener import Opener
from isolume.processes.loading.quality_layers import quality_flags
from isolume.stac.formats.vectors import Features, is_vector, rasterize, read_features
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import Grid, Window
from isolume.stac.scene.selection import list_bands

_FLAGS = {str(flag.name).lower().replace("_", "-"): flag for flag in Quality if flag is not Quality.MASKED}


def flags_named(mask: Any) -> Quality | None:
    """The flags that `mask` lists, as in `cloud, shadow` or `none`; None if it names ground instead."""
    if not isinstance(mask, str | list):
        return None
    listed = [mask] if isinstance(mask, str) else mask
    words = {word.strip().lower().replace("_", "-") for text in listed for word in text.split(",")} - {""}
    unknown = words - {*_FLAGS, "none"}
    if isinstance(mask, str) and (unknown == words or any(set(word) & set("./") for word in unknown)):
        return None
    if unknown:
        raise InvalidParameterError(f"{min(unknown)[:60]!r} is not a flag; the flags are {', '.join(_FLAGS)}")
    return Quality(sum(_FLAGS.get(word, 0) for word in words))


def apply_mask(context: Opener, scene: Scene, mask: Any, *, is_only_scene: bool = False) -> Scene:
    """The scene with `mask` kept out of its statistics.

    A quality layer hides its cloud, shadow and snow. They become the scene's own flags only with `is_only_scene`,
    since among several scenes nothing says whose layer it is.
    """
    if (named := flags_named(mask)) is not None:
        return replace(scene, excluded=named)
    if is_vector(mask, context.job.access):
        regions = open_regions(context, mask, scene.grid, "mask")
    else:
        raster = context.open_raster(mask, "mask")
        if (flags := quality_flags(context, raster, scene)) is not None:
            kept = np.uint8(255 if is_only_scene else 0)
            return scene.flag(lambda w, _: (found := flags(w)) & kept | flag_where(found != 0, Quality.MASKED))
        regions = _raster_regions(raster, scene.grid)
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
    return _raster_regions(context.open_raster(reference, input_name), grid)


def _raster_regions(raster: Scene, grid: Grid) -> Regions:
    if len(raster.bands) > 1 and raster.quantity is not Quantity.MAP:
        raise InvalidParameterError(
            f"{raster.metadata.name} has {len(raster.bands)} bands ({list_bands(raster.bands)[:300]}), and is no known "
            "quality layer, so it is not clear which pixels are meant. Give a raster of one band that is not 0 there."
        )
    grid.overlap(raster.grid)
    placed = raster.select(raster.names[:1]).on_grid(grid, "nearest")
    return Regions(lambda window: np.abs(placed.read(window).values[0]) > 0)


def touches(shapes: list[Any], grid: Grid) -> bool:
    return bool(shapely.intersects(shapes, shapely.box(0, 0, grid.width, grid.height)).any())


def open_features(context: Opener, reference: Any) -> Features:
    features = read_features(reference, context.job.access)
    context.note(*features.notices)
    return features
