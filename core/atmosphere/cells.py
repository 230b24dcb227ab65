"""Sums of reflectance over square cells, which is all that PARA and DDV need to know of an image."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.atmosphere.vegetation import BANDS, is_vegetation

_UNITS_PER_REFLECTANCE = 10_000


@dataclass(frozen=True)
class CellSums:
    """An image reduced to sums over square cells, so that a large one can be gathered block by block.

    Attributes
    ----------
    cell : int
        The side of a cell. [pixel]
    counts : ndarray, shape (cell rows, cell columns)
        How many pixels were counted in each cell.
    sums : mapping of str to ndarray, shape (cell rows, cell columns)
        Their summed top-of-atmosphere reflectance in `blue`, `red`, `nir` and `swir22`, and the summed squares of the
        last as `swir22_squared`.
    usable_pixels : int
        How many pixels of the image were clear, whether they were counted or not.
    """

    cell: int
    counts: np.ndarray
    sums: Mapping[str, np.ndarray]
    usable_pixels: int

    @classmethod
    def of(cls, toa: Mapping[str, np.ndarray], cell: int, limits: tuple[float, float] | None = None) -> "CellSums":
        """Sum the 2-D bands of `toa`, in which NaN marks what is not clear, over cells of `cell` pixels a side.

        With `limits`, which are `swir_max` and `ndvi_min` of `is_vegetation`, only vegetation is counted.
        """
        values = np.array([toa[name] for name in BANDS], np.float32)
        values = np.pad(values, [(0, 0), *((0, -side % cell) for side in values.shape[1:])], constant_values=np.nan)
        usable = np.isfinite(values).all(axis=0)
        return cls.from_totals(cell_totals(values, usable, cell, limits), cell, int(usable.sum()))

    @classmethod
    def from_totals(cls, totals: np.ndarray, cell: int, usable_pixels: int) -> "CellSums":
        """Wrap the `totals` of `cell_totals` for cells of `cell` pixels, in an image with `usable_pixels` clear."""
        sums = totals[1:] / _UNITS_PER_REFLECTANCE
        sums[-1] /= _UNITS_PER_REFLECTANCE
        return cls(cell, totals[0], dict(zip((*BANDS, "swir22_squared"), sums, strict=True)), usable_pixels)


def cell_totals(
    values: Sequence[np.ndarray] | np.ndarray, usable: np.ndarray, cell: int, limits: tuple[float, float] | None
) -> np.ndarray:
    """Sum one block over its cells, in whole numbers, so that the result does not depend on how an image is cut.

    Parameters
    ----------
    values : ndarray, shape (4, rows, columns)
        Top-of-atmosphere reflectance in blue, red, nir and swir22. Both sides are multiples of `cell`.
    usable : ndarray of bool, shape (rows, columns)
        The clear pixels.
    cell : int
        The side of a cell. [pixel]
    limits : tuple of float, or None
        `swir_max` and `ndvi_min` of `is_vegetation`, to count only vegetation.

    Returns
    -------
    ndarray, shape (6, cell rows, cell columns)
        The count, the four sums and the sum of squares, for `CellSums.from_totals`.
    """
    counted = usable & is_vegetation(dict(zip(BANDS, values, strict=True)), *limits) if limits else usable
    levels = [np.rint(np.where(counted, band, 0) * _UNITS_PER_REFLECTANCE) for band in values]
    return np.array([_by_cell(terms, cell) for terms in (counted, *levels, np.square(levels[-1], dtype=float))])


def _by_cell(values: np.ndarray, cell: int) -> np.ndarray:
    by_row = values.reshape(-1, cell, values.shape[1]).sum(axis=1, dtype=float)
    return by_row.reshape(by_row.shape[0], -1, cell).sum(axis=2)
