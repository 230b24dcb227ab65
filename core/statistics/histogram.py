"""Exact histograms of 8- and 16-bit data."""

from dataclasses import dataclass

import numpy as np

from isolume.core.linear import Linear


@dataclass(frozen=True)
class Histogram:
    """The distinct values of a band in increasing order, and how many pixels have each."""

    values: np.ndarray
    counts: np.ndarray

    @classmethod
    def from_counts(cls, counts: np.ndarray, dtype: np.dtype | str, scale: Linear) -> "Histogram":
        """From the sum of `count_levels` over blocks. `scale` turns a stored level into a value."""
        occupied = np.flatnonzero(counts)
        values = scale(occupied.astype(f"u{np.dtype(dtype).itemsize}").view(dtype).astype(float))
        order = np.argsort(values)
        return cls(values[order], counts[occupied][order])

    @property
    def total(self) -> int:
        return int(self.counts.sum())

    def quantile(self, share: float) -> float:
        """The lowest value at or below which `share` of the pixels lie."""
        return float(self.values[np.searchsorted(np.cumsum(self.counts), share * self.total)])


def has_levels(dtype: np.dtype | str) -> bool:
    """Whether a type is small enough for exact histograms and look-up tables."""
    return np.dtype(dtype).kind in "iu" and np.dtype(dtype).itemsize <= 2


def count_levels(stored: np.ndarray) -> np.ndarray:
    """How many pixels have each bit pattern. Counts of blocks add up."""
    size = stored.dtype.itemsize
    flat = np.ascontiguousarray(stored).view(f"u{size}").ravel()
    if size == 1 and flat.size % 2 == 0 and flat.size > 1 << 17:
        # Counting pairs of bytes halves the work.
        pairs = np.bincount(flat.view(np.uint16), minlength=65536).reshape(256, 256)
        return pairs.sum(axis=0) + pairs.sum(axis=1)
    return np.bincount(flat, minlength=256**size)
