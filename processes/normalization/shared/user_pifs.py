"""Ground that the user says is invariant, as features or a mask, and its values on each date."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from isolume.core.errors import NoOverlapError, naming_input
from isolume.core.statistics.sampling import uniform_at
from isolume.processes.loading.masks import open_regions
from isolume.processes.runtime.context import Context
from isolume.stac.scene import Scene
from isolume.stac.scene.grid import Grid, Window

PIFS_DESCRIPTION = "Ground known not to change: polygons or points, or a raster that is not 0 there."


@dataclass(frozen=True)
class UserPifs:
    """Some pixels of a grid, in row order: all the user's, or a seeded part of them if they are very many."""

    rows: np.ndarray
    cols: np.ndarray
    features: np.ndarray | None
    """The number of each pixel's feature; None for a mask."""
    labels: Callable[[Window], np.ndarray]
    """Not 0 on all of the user's ground in a window."""


def read_user_pifs(context: Context, reference: Any, grid: Grid, most: int, input_name: str = "pifs") -> UserPifs:
    """Find the pixels of `grid` that lie under the user's polygons, points or mask raster.

    Beyond `most` pixels, a seeded subset is kept. Raises NoOverlapError if there are none.
    """
    with naming_input(input_name):
        regions = open_regions(context, reference, grid, input_name)

        def pick(window: Window) -> np.ndarray:
            found = regions.labels(window)
            rows, cols = np.nonzero(found)
            return _thinned(np.array([rows + window.row, cols + window.col, found[rows, cols]]), most)

        pixels = np.empty((3, 0), int)
        for part in context.map_blocks(grid, pick, f"Finding {input_name}"):
            pixels = _thinned(np.hstack([pixels, part]), most)
        if not pixels.size:
            raise NoOverlapError("no pixel of the scenes' common area lies on them, so there are no PIFs.")
    rows, cols, features = pixels[:, np.lexsort(pixels[1::-1])]
    return UserPifs(rows, cols, None if regions.shapes is None else features, regions.labels)


def _thinned(pixels: np.ndarray, most: int) -> np.ndarray:
    if pixels.shape[1] <= most:
        return pixels
    return pixels[:, np.argpartition(uniform_at(pixels[0], pixels[1], seed=1), most)[:most]]


def values_at(context: Context, scene: Scene, rows: np.ndarray, cols: np.ndarray) -> np.ndarray:
    """Read a scene at some pixels, as float32 (bands, pixels) with NaN where a pixel is not usable.

    Only the blocks that hold any of them are read.
    """

    def within(window: Window) -> np.ndarray:
        start, stop = np.searchsorted(rows, [window.row, window.rows.stop])
        return start + np.flatnonzero((cols[start:stop] >= window.col) & (cols[start:stop] < window.cols.stop))

    def pick(window: Window) -> tuple[np.ndarray, np.ndarray]:
        places = within(window)
        block = scene.read(window).take(rows[places] - window.row, cols[places] - window.col)
        return places, np.where(block.usable, block.values, np.nan)

    windows = [window for window in scene.grid.window.split(context.settings.block_size) if within(window).size]
    values = np.full((len(scene.bands), rows.size), np.nan, np.float32)
    for places, found in context.map_windows(windows, pick, f"Reading {scene.metadata.name}"):
        values[:, places] = found
    return values
