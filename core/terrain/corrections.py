"""Topographic corrections: each is a factor that brings a sloping pixel to what level ground would show."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from isolume.core.linear import Linear
from isolume.core.statistics.lines import correlation, least_squares_line

type Method = Literal["cosine", "c", "scs-c", "minnaert"]

LARGEST_FACTOR = 5.0
MIN_PIXELS = 100
WEAKEST_CORRELATION = 0.1
_MIN_SPREAD = 0.005
_LOWEST_C = -0.2
_OUTLIER_SIGMAS = 6


@dataclass(frozen=True)
class TerrainModel:
    """The correction of one band. With a `problem`, the band is left as it was."""

    method: Method
    c: float = 0.0
    k: float = 1.0
    line: Linear | None = None
    """The band against cos i."""
    fit_correlation: float | None = None
    problem: str | None = None

    def factor(self, cos_incidence: np.ndarray, cos_slope: np.ndarray, cos_zenith: float) -> np.ndarray:
        """What to multiply by. NaN stays NaN.

        cosine: cos θz / cos i; C: (cos θz + c) / (cos i + c) (Teillet et al. 1982);
        SCS+C: (cos s·cos θz + c) / (cos i + c); Minnaert: (cos θz / cos i)^k.
        The divisor is held where the ratio reaches `LARGEST_FACTOR`, since it may come near zero.
        """
        if self.problem:
            return cos_incidence * 0 + 1
        level = (cos_slope * cos_zenith if self.method == "scs-c" else cos_zenith) + self.c
        level = np.maximum(level, 1e-3, dtype=np.float32)
        ratio = cos_incidence + np.float32(self.c)
        np.maximum(ratio, level / np.float32(LARGEST_FACTOR), out=ratio)
        np.divide(level, ratio, out=ratio)
        return ratio if self.k == 1 else np.exp(np.float32(self.k) * np.log(ratio))


def fit_terrain(method: Method, values: np.ndarray, cos_incidence: np.ndarray, cos_zenith: float) -> TerrainModel:
    """Fit one band on sunlit pixels.

    c = b / m of the least-squares line value = m·cos i + b. k is the slope of ln value on ln cos i, at most 1.
    """
    if method == "cosine":
        return TerrainModel(method)
    if method == "minnaert":
        values, cos_incidence = values[values > 0], cos_incidence[values > 0]
    if values.size < MIN_PIXELS:
        return TerrainModel(method, problem=f"only {values.size} clear, sunlit pixels lie on slopes")
    x, y = cos_incidence.astype(float), values.astype(float)
    if x.std() < _MIN_SPREAD:
        return TerrainModel(method, problem="all slopes are lit alike")
    ordinary = _without_outliers(x, y)
    x, y = x[ordinary], y[ordinary]
    line, r = least_squares_line(x, y), correlation(x, y)
    c, k, problem = 0.0, 1.0, None
    if r <= -WEAKEST_CORRELATION:
        problem = f"it is darker where the sun is stronger (r = {r:.2f})"
    elif r < WEAKEST_CORRELATION:
        problem = f"it hardly follows the illumination (r = {r:.2f})"
    elif method == "minnaert":
        k = min(least_squares_line(np.log(x), np.log(y)).gain, 1.0)
        problem = None if k > 0 else f"its Minnaert constant is negative (k = {k:.2f})"
    else:
        c = line.offset / line.gain
        if c < max(_LOWEST_C, -cos_zenith / 2):
            problem = f"its line reaches zero on sunlit slopes (c = {c:.2f})"
    return TerrainModel(method, c, k, line, r, problem)


def _without_outliers(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Drops only what is far off the line, such as cloud that nothing flagged; land cover stays in."""
    keep = np.ones(x.shape, bool)
    for _ in range(2):
        residual = y - least_squares_line(x[keep], y[keep])(x)
        distance = np.abs(residual - np.median(residual))
        keep = distance <= _OUTLIER_SIGMAS * 1.4826 * np.median(distance)
    return keep
