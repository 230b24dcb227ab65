"""Ground that the user says is invariant, as features or a mask, and its values on each date."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.errors import NoOverlapError
from isolume.core.statistics.sampling import uniform_at
from isolume.processes.context import Context, naming
from isolume.stac.grid import Grid, Window
from isolume.stac.scene import Scene
from isolume.stac.vectors import is_vector, rasterize, read_features

PIFS_DESCRIPTION = "Ground known not to change: polygons or points, or a raster that is not 0 there."


@dataclass(frozen=True)
class Ground:
    """Some pixels of a grid, in row order: all the user's, or a seeded part of them if they are very many."""

    rows: np.ndarray
    cols: np.ndarray
    features: np.ndarray | None
    """The number of each pixel's feature; None for a mask."""
    labels: Callable[[Window], np.ndarray]
    """Not 0 on all of the user's ground in a window."""


def open_ground(context: Context, reference: Any, grid: Grid, most: int, input_name: str = "pifs") -> Ground:
    """At most `most` pixels."""
    with naming(input_name):
        vector = is_vector(reference, context.job.access)
        labels = (_features if vector else _mask)(context, reference, grid, input_name)

        def pick(window: Window) -> np.ndarray:
            found = labels(window)
            rows, cols = np.nonzero(found)
            return _thinned(np.array([rows + window.row, cols + window.col, found[rows, cols]]), most)

        pixels = np.empty((3, 0), int)
        for part in context.map_blocks(grid, pick, f"Finding {input_name}"):
            pixels = _thinned(np.hstack([pixels, part]), most)
        if not pixels.size:
            raise NoOverlapError("no pixel of the scenes' common area lies on them, so there are no PIFs.")
    rows, cols, features = pixels[:, np.lexsort(pixels[1::-1])]
    return Ground(rows, cols, features if vector else None, labels)


def _thinned(pixels: np.ndarray, most: int) -> np.ndarray:
    if pixels.shape[1] <= most:
        return pixels
    return pixels[:, np.argpartition(uniform_at(pixels[0], pixels[1], seed=1), most)[:most]]


def _features(context: Context, reference: Any, grid: Grid, _: str) -> Callable[[Window], np.ndarray]:
    shapes = read_features(reference, context.job.access).in_pixels(grid)
    return lambda window: rasterize(shapes, window)


def _mask(context: Context, reference: Any, grid: Grid, input_name: str) -> Callable[[Window], np.ndarray]:
    raster = context.open_raster(reference, input_name)
    grid.overlap(raster.grid)
    placed = raster.select(raster.names[:1]).on_grid(grid, "nearest")
    return lambda window: np.abs(placed.read(window).values[0]) > 0


def values_at(context: Context, scene: Scene, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    """float32 (bands, pixels), with NaN where a pixel is not usable. Only the blocks that hold any are read."""

    def within(window: Window) -> np.ndarray:
        start, stop = np.searchsorted(rows, [window.row, window.rows.stop])
        return start + np.flatnonzero((cols[start:stop] >= window.col) & (cols[start:stop] < window.cols.stop))

    def pick(window: Window) -> tuple[np.ndarray, np.ndarray]:
        places = within(window)
        block = scene.read(window).take(rows[places] - window.row, cols[places] - window.col)
        return places, np.where(block.usable, block.values, np.nan)

    windows = [window for window in scene.grid.window.split(context.job.settings.block_size) if within(window).size]
    values = np.full((len(scene.bands), rows.size), np.nan, np.float32)
    for places, found in context.map_windows(windows, pick, f"Reading {scene.metadata.name}"):
        values[:, places] = found
    return values
