"""Telling a DEM's undeclared fill of 0 from a real sea at 0 m.

Land rises from a coast about as fast as it goes on rising inland. At the edge of a clipped DEM it jumps to its full
height at once. The rule and its limits are this project's own.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

SHORE_HALO = 5
"""How many pixels inland a shore is followed."""
MIN_JUMP_RATIO = 4
"""A jump, the height three pixels inland, is this many times more than the rise over the next two."""
MIN_JUMP_M = 10.0
MIN_CLIFF_M = 50.0
_NEARLY_ALL = 0.9
_MIN_SHEER_SHARE = 0.1
_MIN_BLENDED_SHARE = 0.25


@dataclass(frozen=True)
class Shores:
    """Counts of the places where 0 meets other heights, for each square cell of a DEM.

    Attributes
    ----------
    total : ndarray of int, (cell rows, cell columns)
        All such places. The other attributes count some of them, and have the same shape.
    jumps : ndarray of int
        Those where the ground jumps by 10 m or more.
    cliffs : ndarray of int
        Those where it jumps by 50 m or more.
    sheer : ndarray of int
        The cliffs that are also higher than a pixel is wide.
    blended : ndarray of int
        The jumps whose first pixel is a mix of 0 and the ground, as resampling leaves it.
    """

    total: np.ndarray
    jumps: np.ndarray
    cliffs: np.ndarray
    sheer: np.ndarray
    blended: np.ndarray

    @property
    def is_blended(self) -> bool:
        """Whether the pixels beside the zeros are mixed with them, and so are no true heights either."""
        return bool(self.blended.sum() > _MIN_BLENDED_SHARE * self.jumps.sum())


def count_shores(metres: np.ndarray, pixel_size_m: float, cell: int) -> Shores:
    """Count the places where heights of exactly 0 meet others, and how abruptly they do.

    Parameters
    ----------
    metres : ndarray, (rows + 10, columns + 10)
        Heights, with NaN for voids, and with a margin of 5 pixels on every side whose zeros are not counted. [m]
    pixel_size_m : float
        The side of a pixel. [m]
    cell : int
        The side of the cells that are counted in. [pixels]

    Returns
    -------
    Shores
        The counts, of shape (⌈rows / cell⌉, ⌈columns / cell⌉).

    Examples
    --------
    >>> clipped = np.pad(np.full((6, 6), 300.0), 7)
    >>> shores = count_shores(clipped, 30.0, cell=10)
    >>> int(shores.total.sum()), int(shores.cliffs.sum())
    (24, 24)
    """
    height, width = (side - 2 * SHORE_HALO for side in metres.shape)
    counts = np.zeros((5, -(-height // cell), -(-width // cell)), np.int64)

    def shifted(down: int, across: int) -> np.ndarray:
        return metres[SHORE_HALO + down :, SHORE_HALO + across :][:height, :width]

    is_zero = shifted(0, 0) == 0
    for down, across in ((0, 1), (0, -1), (1, 0), (-1, 0)):
        rows, cols = np.nonzero(is_zero & (shifted(down, across) != 0))
        first, third, fifth = (shifted(k * down, k * across)[rows, cols] for k in (1, 3, 5))
        is_shore = np.isfinite(first + third + fifth) & (third != 0) & (fifth != 0)
        jump = np.where(np.abs(third) > MIN_JUMP_RATIO * np.abs(fifth - third), np.abs(third), 0)
        is_jump = jump >= MIN_JUMP_M
        is_blended = is_jump & (np.abs(first) < 0.75 * jump)
        kinds = (is_shore, is_jump, jump >= MIN_CLIFF_M, jump >= max(MIN_CLIFF_M, pixel_size_m), is_blended)
        for count, kind in zip(counts, kinds, strict=True):
            np.add.at(count, (rows // cell, cols // cell), kind & is_shore)
    return Shores(*counts)


def find_zero_fill(shores: Shores, *, surrounds: bool) -> np.ndarray:
    """Decide in which cells of a DEM a height of 0 is fill, and not the sea.

    All zeros are fill if nine tenths of their edge is a cliff, or is a jump and they surround the data. A DEM that
    was clipped along a coast has both. If a tenth of the edge is sheer, each cell follows the edge nearest to it.

    Parameters
    ----------
    shores : Shores
        The counts of `count_shores`, over the whole DEM.
    surrounds : bool
        Whether three or four of the DEM's corners are 0.

    Returns
    -------
    ndarray of bool, (cell rows, cell columns)
        True where 0 is fill.
    """
    total = shores.total.sum()
    if total and (shores.jumps if surrounds else shores.cliffs).sum() >= _NEARLY_ALL * total:
        return np.ones(shores.total.shape, bool)
    if shores.sheer.sum() <= _MIN_SHEER_SHARE * total:
        return np.zeros(shores.total.shape, bool)
    nearest = ndimage.distance_transform_edt(shores.total == 0, return_distances=False, return_indices=True)
    return (2 * shores.jumps > shores.total)[tuple(nearest)]
