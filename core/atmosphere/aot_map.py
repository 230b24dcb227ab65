"""A smooth map of aerosol from values on a coarse lattice of cells, some of them unknown."""

from dataclasses import dataclass

import numpy as np

_SWEEPS = 40


def window_sums(cells: np.ndarray, side: int) -> np.ndarray:
    """Return the sum over the `side` × `side` cells around each of `cells`. The side is odd."""
    total = np.pad(cells, ((side // 2 + 1, side // 2),) * 2).cumsum(axis=0).cumsum(axis=1)
    return total[side:, side:] - total[:-side, side:] - total[side:, :-side] + total[:-side, :-side]


def fill_gaps(values: np.ndarray) -> np.ndarray:
    """Replace each NaN by the mean of its neighbours, which is Laplace's equation, solved from coarse to fine.

    A gap is bridged smoothly, and never by a value outside those that are known. At least one must be known.
    """
    gaps = np.isnan(values)
    if not gaps.any():
        return values
    height, width = values.shape
    fours = np.pad(values, ((0, height % 2), (0, width % 2)), constant_values=np.nan)
    fours = fours.reshape(-1, 2, (width + 1) // 2, 2)
    with np.errstate(invalid="ignore"):
        coarse = fill_gaps(np.nansum(fours, axis=(1, 3)) / np.isfinite(fours).sum(axis=(1, 3)))
    filled = np.where(gaps, coarse.repeat(2, axis=0).repeat(2, axis=1)[:height, :width], values)
    for _ in range(_SWEEPS):
        edged = np.pad(filled, 1, mode="edge")
        around = edged[:-2, 1:-1] + edged[2:, 1:-1] + edged[1:-1, :-2] + edged[1:-1, 2:]
        np.copyto(filled, (around + filled) / 5, where=gaps)
    return filled


def recentre(means: np.ndarray, counts: np.ndarray, side: int) -> np.ndarray:
    """Move each window's mean, along the local trend, from the centroid of its pixels to the window's centre.

    At the edge of the scene or of a forest the pixels lie to one side, and a gradient would be flattened.
    """
    filled, around = fill_gaps(means), np.maximum(window_sums(counts, side), 1)
    moved, neighbours = means.copy(), window_sums(np.ones(means.shape), 2 * side + 1)
    for axis, place in enumerate((np.arange(means.shape[0])[:, None], np.arange(means.shape[1]))):
        if means.shape[axis] > 1:
            trend = window_sums(np.gradient(filled, axis=axis).astype(float), 2 * side + 1) / neighbours
            moved -= trend * (window_sums(counts * place, side) / around - place)
    return moved


@dataclass(frozen=True)
class AotMap:
    """Aerosol optical thickness at 550 nm on a coarse lattice, from which that of any pixel is interpolated.

    Attributes
    ----------
    values : ndarray, shape (cell rows, cell columns)
        The AOT at the centre of each cell.
    cell : int
        The side of a cell. [pixel]
    """

    values: np.ndarray
    cell: int

    def at(self, rows: range, cols: range) -> np.ndarray:
        """Return the AOT of the pixels in the ranges `rows` and `cols`, as float32 (rows, columns).

        The interpolation is bilinear. It depends only on a pixel's place in the scene, so blocks meet with no seam.
        """
        above, below, down = self._between(rows, 0)
        left, right, across = self._between(cols, 1)
        first = left.min()
        part = self.values[:, first : right.max() + 1]
        strip = (part[above] + down[:, None] * (part[below] - part[above])).astype(np.float32)
        start = strip[:, left - first]
        return start + across * (strip[:, right - first] - start)

    def _between(self, pixels: range, axis: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        last = self.values.shape[axis] - 1
        place = np.clip((np.array(pixels) + 0.5) / self.cell - 0.5, 0, last)
        before = place.astype(int)
        return before, np.minimum(before + 1, last), (place - before).astype(np.float32)
