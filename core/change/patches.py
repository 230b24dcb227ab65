"""Patches of a change map: pixels of one value that share sides. 0 is no change and 255 no data."""

import numpy as np
from scipy import ndimage

NO_DATA = 255
"""The value of a change map where either date has no clear ground."""


def change_values(change: np.ndarray) -> list[int]:
    """The values that the map holds, other than no change and no data."""
    top = int(change.max(initial=0, where=change != NO_DATA))
    return [value for value in range(1, top + 1) if (change == value).any()]


def small_patches(
    change: np.ndarray, minimum: float, weights: np.ndarray | None, open_edge: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Find the patches of a change map that are under a minimum mapping unit.

    Parameters
    ----------
    change : ndarray of uint8, shape (rows, cols)
        0 for no change, 255 for no data, and any other value for a kind of change. A patch is pixels of one value
        that share sides.
    minimum : float
        The size of the smallest patch that is kept.
    weights : ndarray of shape (rows, cols), or None
        The size of each pixel. With None, each counts 1.
    open_edge : ndarray of bool, shape (rows, cols)
        The pixels beyond which the map goes on, if this is only a block of it.

    Returns
    -------
    small : ndarray of bool
        The pixels of patches that are smaller than `minimum`.
    undecided : ndarray of bool
        Those of them whose patch reaches `open_edge`, and so may be larger than it seems.
    """
    small, undecided = np.zeros((2, *change.shape), bool)
    for value in change_values(change):
        inside = change == value
        labels, count = ndimage.label(inside)
        members = labels[inside]
        is_small = np.bincount(members, None if weights is None else weights[inside], count + 1) < minimum
        is_open = np.zeros(count + 1, bool)
        is_open[labels[open_edge]] = True
        small[inside], undecided[inside] = is_small[members], (is_small & is_open)[members]
    return small, undecided
