"""Ordinal conversion (Nelson et al. 2005), and histogram matching, which goes through the same ranks."""

from dataclasses import dataclass

import numpy as np

from isolume.core.arrays import as_numbers
from isolume.core.errors import NoValidPixelsError

_MAX_KNOTS = 4096


@dataclass(frozen=True)
class Curve:
    """A rising map that is straight between its knots.

    Attributes
    ----------
    x, y : ndarray, shape (knots,)
        The knots, in rising order.
    outer_gain : float
        The slope beyond the first and the last knot.
    """

    x: np.ndarray
    y: np.ndarray
    outer_gain: float = 0.0

    def __call__(self, values: np.ndarray) -> np.ndarray:
        """Apply the map to `values` of any shape. The result is float32."""
        beyond = values - np.clip(values, self.x[0], self.x[-1])
        return (np.interp(values, self.x, self.y) + self.outer_gain * beyond).astype(np.float32)


def average_ranks(counts: np.ndarray, below: int = 0) -> np.ndarray:
    """The rank, from 1, of each of a rising run of values that `counts` pixels have; ties share their average.

    `below` pixels come before the run. A value that no pixel has falls half way between its neighbours.
    """
    return below + np.cumsum(counts, dtype=np.int64) - (counts - 1) / 2


def rank_curve(values: np.ndarray) -> Curve:
    """Return the map from a value to its average rank among `values`, divided by their number."""
    levels, counts = np.unique(values, return_counts=True)
    return Curve(levels, average_ranks(counts) / values.size)


def ordinal_ranks(dates: np.ndarray, *, scaled: bool = True) -> np.ndarray:
    """Replace each value by its rank in its band and date. No gain, offset or other rising distortion changes a rank.

    Parameters
    ----------
    dates : array_like, shape (dates, bands, ...)
        The images. Only pixels that are NaN in no band of any date are ranked.
    scaled : bool, optional
        Whether to divide by the number of pixels ranked, so that ranks run from 0 to 1.

    Returns
    -------
    ndarray
        The ranks, in the shape of `dates`, and NaN elsewhere. They count from 1, and ties share their average.

    References
    ----------
    Nelson et al. (2005).

    Examples
    --------
    >>> ordinal_ranks([[[10, 30, 30, 50]], [[7, 8, 9, 200]]], scaled=False)[:, 0]
    array([[1. , 2.5, 2.5, 4. ],
           [1. , 2. , 3. , 4. ]])
    """
    dates = as_numbers(dates)
    clear = ~np.isnan(dates).any(axis=(0, 1))
    if not clear.any():
        raise NoValidPixelsError("no pixel has a value on every date.", "dates")
    ranks = np.full(dates.shape, np.nan)
    for band in np.ndindex(dates.shape[:2]):
        _, places, counts = np.unique(dates[band][clear], return_inverse=True, return_counts=True)
        ranks[band][clear] = average_ranks(counts)[places] / (places.size if scaled else 1)
    return ranks


def matching_curve(values: np.ndarray, target: np.ndarray) -> Curve:
    """Return the map that gives `values` the distribution of `target`, which holds as many values.

    Tied values go to the mean of the target values that hold the same ranks, so the mean is matched exactly.
    """
    ordered, wanted = np.sort(values).astype(float), np.sort(target).astype(float)
    starts = np.flatnonzero(np.diff(ordered, prepend=-np.inf))
    if starts.size > _MAX_KNOTS:
        # Knots crowd towards both ends, where a value's rank says least about its neighbours'.
        spaced = (1 - np.cos(np.linspace(0, np.pi, _MAX_KNOTS))) / 2
        starts = starts[np.unique(np.rint(spaced * (starts.size - 1)).astype(int))]
    counts = np.diff(starts, append=ordered.size)
    x, y = (np.add.reduceat(each, starts) / counts for each in (ordered, wanted))
    return Curve(x, y, float(wanted.std() / ordered.std()) if starts.size > 1 else 0.0)
