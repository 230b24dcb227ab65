"""The minimum mapping unit, exact across the edges of blocks."""

from collections.abc import Callable

import numpy as np

from isolume.core.change.patches import small_patches
from isolume.core.errors import InvalidParameterError
from isolume.processes.change.shared.inputs import ChangeMapInputs
from isolume.processes.runtime.output import Arrays
from isolume.stac.scene.grid import Grid, Window

REMOVED = "removed"
_MAX_PIXELS = 100_000
_FIRST_HALO = 48
_PIECE = 1280

type Compute = Callable[[Window], Arrays]


def with_mapping_unit(inputs: ChangeMapInputs, grid: Grid, compute: Compute, key: str = "change") -> Compute:
    """`compute`, with patches of the layer `key` that are under the unit set to 0.

    That layer is uint8: 0 no change, 255 no data, and any other value a kind of change. The result also holds
    `REMOVED`, true where a patch was taken out. `compute` is only asked for windows inside the grid.
    """
    pixels = _unit_in_pixels(inputs, grid)
    centre_area = (grid.pixel_size_m or 1.0) ** 2
    by_area = inputs.min_area_ha is not None

    def sieved(window: Window) -> Arrays:
        halo = min(int(np.ceil(pixels)), _FIRST_HALO)
        grown = window.grown(halo).intersection(grid.window) or window
        wide = compute(grown)
        arrays, change = {name: values[window.within(grown)] for name, values in wide.items()}, wide[key]
        while True:
            areas = grid.pixel_areas_m2(grown) if by_area else None
            weights = areas / centre_area if isinstance(areas, np.ndarray) else None
            small, undecided = small_patches(change, pixels, weights, _open_edge(grown, grid))
            if not undecided[window.within(grown)].any():
                removed = small[window.within(grown)]
                return {**arrays, key: np.where(removed, np.uint8(0), arrays[key]), REMOVED: removed}
            # A long, thin patch leaves the halo before it is big enough: look farther.
            halo *= 2
            grown, change = _widen(compute, key, grown, change, window.grown(halo).intersection(grid.window) or window)

    def untouched(window: Window) -> Arrays:
        return {**compute(window), REMOVED: np.zeros(window.shape, bool)}

    return sieved if pixels > 1 else untouched


def _unit_in_pixels(inputs: ChangeMapInputs, grid: Grid) -> float:
    if inputs.min_area_ha is None:
        name, pixels = "min_pixels", float(inputs.min_pixels or 0)
    elif inputs.min_pixels is not None:
        raise InvalidParameterError("give either min_area_ha or min_pixels, not both", "min_pixels")
    elif grid.pixel_size_m is None:
        raise InvalidParameterError("the scenes have no georeferencing, so give min_pixels instead", "min_area_ha")
    else:  # a hair less, so that a patch of just that area stays
        name, pixels = "min_area_ha", inputs.min_area_ha * 1e4 / grid.pixel_size_m**2 * (1 - 1e-9)
    if pixels > _MAX_PIXELS:
        raise InvalidParameterError(f"that is {pixels:,.0f} pixels, and the limit is {_MAX_PIXELS:,}", name)
    return pixels


def _open_edge(window: Window, grid: Grid) -> np.ndarray:
    edge = np.zeros(window.shape, bool)
    edge[0] |= window.row > 0
    edge[-1] |= window.rows.stop < grid.height
    edge[:, 0] |= window.col > 0
    edge[:, -1] |= window.cols.stop < grid.width
    return edge


def _widen(compute: Compute, key: str, inner: Window, known: np.ndarray, outer: Window) -> tuple[Window, np.ndarray]:
    """The layer over `outer`, of which only the ring round `inner` is computed."""
    change = np.empty(outer.shape, np.uint8)
    change[inner.within(outer)] = known
    ring = (
        Window(outer.row, outer.col, inner.row - outer.row, outer.width),
        Window(inner.rows.stop, outer.col, outer.rows.stop - inner.rows.stop, outer.width),
        Window(inner.row, outer.col, inner.height, inner.col - outer.col),
        Window(inner.row, inner.cols.stop, inner.height, outer.cols.stop - inner.cols.stop),
    )
    for side in ring:
        for piece in side.split(_PIECE):
            change[piece.within(outer)] = compute(piece)[key]
    return outer, change
