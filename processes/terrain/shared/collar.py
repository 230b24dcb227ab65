"""The zeros round a clipped DEM that does not declare them as nodata. They would be taken for cliffs."""

import math
from dataclasses import astuple

import numpy as np
from scipy import ndimage

from isolume.core.errors import NoOverlapError
from isolume.core.radiometry.quantity import Quantity
from isolume.core.terrain.zero_fill import SHORE_HALO, Shores, count_shores, find_zero_fill
from isolume.processes.runtime.context import Context
from isolume.processes.terrain.shared.tiles import ELEVATION
from isolume.stac.scene import Pixels, Scene
from isolume.stac.scene.grid import Grid, Window

_BLOCK = 1024
_MAX_CELLS_A_SIDE = 512
_MIN_CELL = 4


def without_collar(context: Context, tile: Scene, around: Grid) -> Scene:
    """Return a tile in metres with its zeros as voids where they are fill, judged by the part of it in `around`.

    If none are, the same object is returned.
    """
    try:
        part = tile.grid.overlap(around) if tile.grid.crs and around.crs else tile.grid.window
    except NoOverlapError:
        return tile
    cell = max(_MIN_CELL, math.ceil(max(part.shape) / _MAX_CELLS_A_SIDE))
    shores = _shores(context, tile, part, cell)
    corners = [Window(row, col, 1, 1) for row in (0, tile.grid.height - 1) for col in (0, tile.grid.width - 1)]
    is_fill = find_zero_fill(shores, surrounds=sum(_metres(tile, corner).item() == 0 for corner in corners) >= 3)
    if not is_fill.any():
        return tile
    which = "They were" if is_fill.all() else "Those zeros were, unlike the ones along a gentle shore,"
    context.warn(
        "dem-zero-collar",
        f"{tile.metadata.name} drops abruptly to 0 m, as a clipped DEM does where it has no data. {which} taken as "
        "voids. Declare 0 as its nodata, or give a DEM that covers the scene. If they are the sea below real cliffs, "
        "give dem_zeros=ground.",
    )
    is_blended = shores.is_blended

    def compute(window: Window) -> Pixels:
        wider = window.grown(1)
        metres = _metres(tile, wider)
        rows = ((np.array(wider.rows) - part.row) // cell).clip(0, is_fill.shape[0] - 1)
        cols = ((np.array(wider.cols) - part.col) // cell).clip(0, is_fill.shape[1] - 1)
        void = (metres == 0) & is_fill[rows][:, cols]
        void = ndimage.maximum_filter(void, 3) if is_blended else void
        return [np.where(void, np.float32("nan"), metres)[1:-1, 1:-1]], np.zeros(window.shape, np.uint8)

    return tile.derive(compute, Quantity.MAP, [ELEVATION])


def without_zeros(tile: Scene) -> Scene:
    """Return a tile in metres with every 0 as a void."""

    def compute(window: Window) -> Pixels:
        metres = _metres(tile, window)
        return [np.where(metres == 0, np.float32("nan"), metres)], np.zeros(window.shape, np.uint8)

    return tile.derive(compute, Quantity.MAP, [ELEVATION])


def _metres(tile: Scene, window: Window) -> np.ndarray:
    return tile.source(window, tile.names)[0][0]


def _shores(context: Context, tile: Scene, part: Window, cell: int) -> Shores:
    size_m = tile.grid.pixel_size_m or 0.0
    windows = list(part.split(max(1, _BLOCK // cell) * cell))

    def count(window: Window) -> np.ndarray:
        return np.array(astuple(count_shores(_metres(tile, window.grown(SHORE_HALO)), size_m, cell)))

    counts = np.zeros((5, math.ceil(part.height / cell), math.ceil(part.width / cell)), np.int64)
    for index, found in enumerate(context.map_windows(windows, count, "Looking at the DEM's zeros")):
        row, col = (windows[index].row - part.row) // cell, (windows[index].col - part.col) // cell
        counts[:, row : row + found.shape[1], col : col + found.shape[2]] = found
    return Shores(*counts)
