"""The statistics of a band in a zone, gathered block by block."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, slots=True)
class BandSummary:
    """The count, mean, spread and range of some values. Summaries of parts add up to the summary of the whole.

    They are joined as in Chan et al. (1983), which keeps the spread accurate even where it is tiny beside the mean.

    Attributes
    ----------
    count : int
        The number of values. With none, the mean, the minimum and the maximum are NaN.
    mean, minimum, maximum : float
        These are in the unit of the values.
    squares : float
        The sum of the squared differences from the mean.

    Examples
    --------
    >>> whole = BandSummary.of(np.array([2, 4, 4, 4])).joined(BandSummary.of(np.array([5, 5, 7, 9])))
    >>> whole.mean, whole.std, whole.maximum
    (5.0, 2.0, 9.0)
    """

    count: int = 0
    mean: float = math.nan
    minimum: float = math.nan
    maximum: float = math.nan
    squares: float = 0.0

    @classmethod
    def of(cls, values: np.ndarray) -> "BandSummary":
        """Summarize `values`, an array of finite numbers of any shape."""
        if not values.size:
            return cls()
        mean = values.mean(dtype=float)
        squares = np.square(np.subtract(values, mean, dtype=float)).sum()
        return cls(values.size, float(mean), float(values.min()), float(values.max()), float(squares))

    def joined(self, other: "BandSummary") -> "BandSummary":
        """Return the summary of these values and those of `other` together."""
        if not (self.count and other.count):
            return self if self.count else other
        count, gap = self.count + other.count, other.mean - self.mean
        return BandSummary(
            count,
            self.mean + gap * other.count / count,
            min(self.minimum, other.minimum),
            max(self.maximum, other.maximum),
            self.squares + other.squares + gap * gap * self.count * other.count / count,
        )

    @property
    def std(self) -> float:
        """The standard deviation, over n and not n − 1, since a zone's pixels are all of it and not a sample."""
        return math.sqrt(self.squares / self.count) if self.count else math.nan
