"""Patches of a change map: pixels of one value that share sides. 0 is no change and 255 no data."""

import numpy as np
from scipy import ndimage

NO_DATA = 255


def change_values(change: np.ndarray) -> list[int]:
    """The values that the map holds, other than no change and no data."""
    top = int(change.max(initial=0, where=change != NO_DATA))
    return [value for value in range(1, top + 1) if (change == value).any()]


def small_patches(
    change: np.ndarray, minimum: float, weights: np.ndarray | None, open_edge: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Where patches are smaller than `minimum`, and where those may yet go on beyond `open_edge`.

    A patch's size is its count of pixels, or the sum of their `weights`.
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
