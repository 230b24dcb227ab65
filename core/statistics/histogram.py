"""Exact histograms of 8- and 16-bit data."""

from dataclasses import dataclass

import numpy as np

from isolume.core.linear import Linear


@dataclass(frozen=True)
class Histogram:
    """The exact histogram of one band.

    Attributes
    ----------
    values : ndarray, shape (levels,)
        The distinct values, in rising order.
    counts : ndarray of int, shape (levels,)
        How many pixels have each.

    Examples
    --------
    >>> Histogram.of(np.array([5, 5, 7, 9])).quantile(0.75)
    7.0
    """

    values: np.ndarray
    counts: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray) -> "Histogram":
        """Count the distinct numbers among `values`, an array of any shape. NaN and infinity are left out."""
        values = np.asarray(values)
        levels, counts = np.unique(values[np.isfinite(values)], return_counts=True)
        return cls(levels.astype(float), counts)

    @classmethod
    def from_counts(cls, counts: np.ndarray, dtype: np.dtype | str, scale: Linear) -> "Histogram":
        """Build it from `counts`, the sum of `count_levels` over blocks of numbers of the type `dtype`.

        `scale` is the line from a stored number to its value.
        """
        occupied = np.flatnonzero(counts)
        values = scale(occupied.astype(f"u{np.dtype(dtype).itemsize}").view(dtype).astype(float))
        order = np.argsort(values)
        return cls(values[order], counts[occupied][order])

    @property
    def total(self) -> int:
        """The number of pixels."""
        return int(self.counts.sum())

    def quantile(self, share: float) -> float:
        """Return the lowest value at or below which `share` of the pixels lie. The share runs from 0 to 1."""
        return float(self.values[np.searchsorted(np.cumsum(self.counts), share * self.total)])


def has_levels(dtype: np.dtype | str) -> bool:
    """Tell whether a type is an integer of 8 or 16 bits, and so small enough for exact histograms and tables."""
    return np.dtype(dtype).kind in "iu" and np.dtype(dtype).itemsize <= 2


def count_levels(stored: np.ndarray) -> np.ndarray:
    """Count how many pixels have each stored number. The counts of several blocks add up.

    Parameters
    ----------
    stored : ndarray of 8- or 16-bit integers
        The numbers as a file holds them, in any shape.

    Returns
    -------
    ndarray of int, shape (256,) or (65536,)
        The count of each bit pattern, for `Histogram.from_counts`.
    """
    size = stored.dtype.itemsize
    flat = np.ascontiguousarray(stored).view(f"u{size}").ravel()
    if size == 1 and flat.size % 2 == 0 and flat.size > 1 << 17:
        # Counting pairs of bytes halves the work.
        pairs = np.bincount(flat.view(np.uint16), minlength=65536).reshape(256, 256)
        return pairs.sum(axis=0) + pairs.sum(axis=1)
    return np.bincount(flat, minlength=256**size)
