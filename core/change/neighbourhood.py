"""What a pixel's neighbours add to the evidence that it has changed."""

import numpy as np

SMOOTHING_PX = 0.7
"""The standard deviation of the Gaussian that smooths the magnitude. [pixel]"""
CORE = 1.25
"""Change must lie within two pixels of a magnitude this many times the threshold."""
_REACH = 2
_SURROUNDINGS = 4
"""A pixel's surroundings reach this many pixels to each side."""
_MAX_SUPPORT = 0.75
HALO = 2 * _REACH + _SURROUNDINGS
"""`in_context` looks this far from a pixel, so a block needs a margin as wide. [pixel]"""


def in_context(magnitude: np.ndarray, usable: np.ndarray, threshold: float) -> np.ndarray:
    """Weigh each pixel's magnitude of change with its neighbours', so that faint patches stay and lone noise goes.

    There are three steps. The magnitude is smoothed by a Gaussian; what exceeds twice the threshold is not shared, so
    that the edges of strong change stay in place. Where more than half of the 9 × 9 pixels around are above the
    threshold, it is raised by up to 75%, since faint change inside a patch is likelier than faint change alone. Last,
    it is held to the highest value within two pixels over `CORE`, so that a patch which barely passes anywhere does
    not pass at all.

    Parameters
    ----------
    magnitude : ndarray of float32, shape (rows, cols)
        The magnitude of each pixel by itself, not negative.
    usable : ndarray of bool, shape (rows, cols)
        Where it is known. Give a margin of `HALO` pixels, which may be unusable, round the part that is wanted.
    threshold : float
        The magnitude above which a pixel counts as changed.

    Returns
    -------
    ndarray of float32, shape (rows, cols)
        The magnitude to compare with the threshold, and 0 where it is not usable.
    """
    own = np.where(usable, magnitude, np.float32(0))
    shared = np.minimum(own, np.float32(2 * threshold))
    own -= shared
    own += _blur(shared) / (_FULL_WEIGHT if usable.all() else np.maximum(_blur(usable.astype(np.float32)), 1e-6))
    own *= usable
    own *= _support(own > np.float32(threshold))
    limit = _highest_nearby(own)
    limit /= np.float32(CORE)
    return np.minimum(own, limit, out=own)


def _support(changed: np.ndarray) -> np.ndarray:
    """A factor of 1 where up to half of the surroundings have changed, which rises as more of them have."""
    count = changed.view(np.uint8)
    for _ in range(2):
        total = count.copy(order="K")
        for shift in range(1, _SURROUNDINGS + 1):
            total[shift:] += count[:-shift]
            total[:-shift] += count[shift:]
        count = total.T
    half = (2 * _SURROUNDINGS + 1) ** 2 // 2
    factor = np.maximum(count, np.uint8(half)) * np.float32(_MAX_SUPPORT / half)
    factor += np.float32(1 - _MAX_SUPPORT)
    return factor


def _highest_nearby(values: np.ndarray) -> np.ndarray:
    for _ in range(2):
        highest = values.copy(order="K")
        for shift in range(1, _REACH + 1):
            np.maximum(highest[shift:], values[:-shift], out=highest[shift:])
            np.maximum(highest[:-shift], values[shift:], out=highest[:-shift])
        values = highest.T
    return values


def _blur(values: np.ndarray) -> np.ndarray:
    """A Gaussian, not normalized. Shifted slices are several times faster than ndimage's filter."""
    for _ in range(2):
        total = values.copy(order="K")
        for shift in range(1, _REACH + 1):
            part = values * np.float32(np.exp(-0.5 * (shift / SMOOTHING_PX) ** 2))
            total[shift:] += part[:-shift]
            total[:-shift] += part[shift:]
        values = total.T
    return values


_FULL_WEIGHT = _blur(np.ones((2 * HALO + 1, 2 * HALO + 1), np.float32))[HALO, HALO]
