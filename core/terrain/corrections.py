"""Topographic corrections: each is a factor that brings a sloping pixel to what level ground would show."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from isolume.core.arrays import Numbers, as_numbers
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
    """The topographic correction of one band.

    Attributes
    ----------
    method : str
        `cosine`, `c`, `scs-c` or `minnaert`.
    c : float
        The constant of the C-corrections, which stands for skylight and haze.
    k : float
        The Minnaert constant.
    line : Linear or None
        The band's least-squares line against cos i.
    fit_correlation : float or None
        The band's correlation with cos i.
    problem : str or None
        Why no correction could be fitted. If there is one, the band is left as it was.
    """

    method: Method
    c: float = 0.0
    k: float = 1.0
    line: Linear | None = None
    fit_correlation: float | None = None
    problem: str | None = None

    def factor(self, cos_incidence: Numbers, cos_slope: Numbers, cos_zenith: Numbers) -> Numbers:
        """Return what to multiply pixels by, from their `cos_incidence`, their `cos_slope` and the sun's `cos_zenith`.

        The cosine correction is cos θz / cos i, and the C-correction is (cos θz + c) / (cos i + c). SCS+C is (cos s·cos
        θz + c) / (cos i + c), and Minnaert's is (cos θz / cos i)^k. The ratio is held at 5, since its divisor may come
        near zero. NaN stays NaN.
        """
        cos_incidence = as_numbers(cos_incidence)
        if self.problem is not None:
            return cos_incidence * 0 + 1
        level = (cos_slope * cos_zenith if self.method == "scs-c" else cos_zenith) + self.c
        level = np.maximum(level, 1e-3, dtype=np.float32)
        ratio = np.asarray(cos_incidence + np.float32(self.c))
        np.maximum(ratio, level / np.float32(LARGEST_FACTOR), out=ratio)
        np.divide(level, ratio, out=ratio)
        return as_numbers(ratio if self.k == 1 else np.exp(np.float32(self.k) * np.log(ratio)))


def fit_terrain(method: Method, values: np.ndarray, cos_incidence: np.ndarray, cos_zenith: float) -> TerrainModel:
    """Fit the topographic correction of one band.

    The constant c is b / m of the least-squares line, value = m·cos i + b. The Minnaert constant k is the slope of ln
    value on ln cos i, and at most 1. Pixels far off the line, such as unflagged cloud, are left out.

    Parameters
    ----------
    method : {"cosine", "c", "scs-c", "minnaert"}
        The correction. The cosine correction has nothing to fit.
    values : ndarray, shape (pixels,)
        The band at clear, sunlit pixels on slopes, in any unit.
    cos_incidence : ndarray, shape (pixels,)
        The cosine of the sun's angle of incidence at those pixels.
    cos_zenith : float
        The cosine of the sun zenith.

    Returns
    -------
    TerrainModel
        The model. It has a `problem` if there are under 100 pixels, or the band does not brighten with the sunlight.

    References
    ----------
    Teillet et al. (1982); Soenen et al. (2005); Minnaert (1941).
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
