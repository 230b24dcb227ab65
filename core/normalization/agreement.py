"""How well two dates agree over a set of pixels."""

import math
from dataclasses import dataclass

import numpy as np

from isolume.core.statistics.lines import correlation, orthogonal_line, rmse

WEAKEST_CORRELATION = 0.7
"""Below it, points do not define a line: the two least-squares slopes differ by a factor of two."""


@dataclass(frozen=True)
class Agreement:
    """How well a date agrees with its reference in one band, over some pixels.

    Attributes
    ----------
    pixels : int
        The number of pixels. With under three, every figure is NaN.
    slope : float
        The slope of the major axis, with the reference as y.
    rmse : float
        The root mean square difference. [unit of the values]
    bias : float
        The date's mean less the reference's. [unit of the values]
    correlation : float
        Pearson's r.
    spread : float
        The reference's standard deviation. [unit of the values]
    contrast : float
        The date's standard deviation over the reference's.
    """

    pixels: int
    slope: float
    rmse: float
    bias: float
    correlation: float
    spread: float
    contrast: float

    @classmethod
    def of(cls, values: np.ndarray, target: np.ndarray) -> "Agreement":
        """Compare a date's `values` with the reference's `target`. Both have the shape (pixels,)."""
        if values.size < 3:
            return cls(values.size, *[math.nan] * 6)
        spread = float(target.std(dtype=float))
        return cls(
            values.size,
            orthogonal_line(values, target).gain,
            rmse(values, target),
            float(values.mean(dtype=float) - target.mean(dtype=float)),
            correlation(values, target),
            spread,
            float(values.std(dtype=float)) / spread if spread else math.nan,
        )

    @property
    def is_line(self) -> bool:
        """Whether the pixels define a line, which takes a correlation of 0.7."""
        return self.correlation >= WEAKEST_CORRELATION

    @property
    def is_mismatched(self) -> bool:
        """Whether a gain or an offset is left that the scatter does not explain.

        Scatter leaves the true slope open by a factor r, and a small sample by more.
        """
        unexplained = math.sqrt(max(0.0, 1 - self.correlation**2))
        slack = 0.03 + (1 - self.correlation) + 3 * unexplained / math.sqrt(self.pixels)
        return abs(math.log(self.contrast)) > slack or abs(self.bias) > self.spread * (0.1 + unexplained / 2)

    def is_worse_than(self, before: "Agreement") -> bool:
        """Tell whether the RMSE is over a tenth above that of `before`, by enough to show beside the contrast."""
        return self.rmse > 1.1 * before.rmse and self.rmse**2 - before.rmse**2 > (0.1 * self.spread) ** 2
