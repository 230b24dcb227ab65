"""Straight lines through paired values."""

import math

import numpy as np
from scipy import special

from isolume.core.linear import Linear

_MIN_PREDICTED = 0.2
_MAX_WITNESS_BANDS = 32


def orthogonal_line(x: np.ndarray, y: np.ndarray) -> Linear:
    """Fit the major axis: the line with the least squared distances at right angles to it.

    It suits noise of one size in x and y, which must then be in one unit.

    Parameters
    ----------
    x, y : ndarray, shape (points,)
        The paired values.

    Returns
    -------
    Linear
        The line from x to y.
    """
    (xx, xy), (_, yy) = np.cov(x, y)
    gain = math.tan(0.5 * math.atan2(2 * xy, xx - yy))
    return Linear(gain, float(y.mean(dtype=float) - gain * x.mean(dtype=float)))


def reduced_major_axis(x: np.ndarray, y: np.ndarray) -> Linear:
    """Fit the line that gives x the mean and the standard deviation of y. It does not depend on their units.

    Parameters
    ----------
    x, y : ndarray, shape (points,)
        The paired values.

    Returns
    -------
    Linear
        The line from x to y. Its gain has the sign of the correlation, and is 0 if x is constant.

    Examples
    --------
    >>> reduced_major_axis(np.array([1, 2, 3]), np.array([12, 14, 16]))
    Linear(gain=2.0, offset=10.0)
    """
    (xx, xy), (_, yy) = np.cov(x, y)
    gain = math.copysign(math.sqrt(yy / xx), xy) if xx > 0 else 0.0
    return Linear(gain, float(y.mean(dtype=float) - gain * x.mean(dtype=float)))


def rmse(x: np.ndarray, y: np.ndarray) -> float:
    """Compute the root mean square difference of two arrays.

    Parameters
    ----------
    x, y : ndarray
        The values, in one shape and unit.

    Returns
    -------
    float
        The RMSE. [unit of the values]
    """
    return float(np.sqrt(np.mean(np.square(x.astype(float) - y))))


def correlation(x: np.ndarray, y: np.ndarray) -> float:
    """Compute Pearson's correlation coefficient.

    Parameters
    ----------
    x, y : ndarray, shape (points,)
        The paired values.

    Returns
    -------
    float
        From −1 to 1. It is 0 if either side is constant.
    """
    (xx, xy), (_, yy) = np.cov(x, y)
    return float(xy / math.sqrt(xx * yy)) if xx > 0 and yy > 0 else 0.0


def least_squares_line(x: np.ndarray, y: np.ndarray) -> Linear:
    """Fit the line with the least squared errors in y. Noise in x flattens it.

    Parameters
    ----------
    x, y : ndarray, shape (points,)
        The paired values.

    Returns
    -------
    Linear
        The line from x to y. Its gain is 0 if x is constant.
    """
    (xx, xy), _ = np.cov(x, y)
    gain = float(xy / xx) if xx > 0 else 0.0
    return Linear(gain, float(y.mean(dtype=float) - gain * x.mean(dtype=float)))


def instrumented_line(x: np.ndarray, y: np.ndarray, witnesses: np.ndarray) -> Linear:
    """Fit a line through noisy x and y, with no assumption on how the noise is shared between them.

    Let z be the witnesses' best prediction of each point's place along the line. The gain is then cov(y, z) / cov(x,
    z), an instrumental-variable estimate. If they predict little, the line is the reduced major axis.

    Parameters
    ----------
    x, y : ndarray, shape (points,)
        The paired values.
    witnesses : ndarray, shape (variables, points)
        Other measurements of the same ground with noise of their own, such as other bands.

    Returns
    -------
    Linear
        The line from x to y.
    """
    plain, r = reduced_major_axis(x, y), correlation(x, y)
    if not len(witnesses) or r <= 0 or x.size < 20 * len(witnesses):
        return plain
    covariance = np.cov(np.vstack([plain(x), y, witnesses]))
    with_x, with_y = covariance[:2, 2:]
    weights = np.linalg.lstsq(covariance[2:, 2:], with_x + with_y, rcond=1e-10)[0]
    if weights @ (with_x + with_y) < _MIN_PREDICTED * covariance[:2, :2].sum():
        return plain
    # Any split of the noise puts the true gain between the two least-squares lines.
    gain = plain.gain * float(np.clip((weights @ with_y) / (weights @ with_x), r, 1 / r))
    return Linear(gain, float(y.mean(dtype=float) - gain * x.mean(dtype=float)))


def band_lines(values: np.ndarray, target: np.ndarray) -> list[Linear]:
    """Fit the `instrumented_line` of each band, with the nearest 32 other bands of both dates as its witnesses.

    Parameters
    ----------
    values, target : ndarray, shape (bands, pixels)
        A date and its reference, at unchanged pixels.

    Returns
    -------
    list of Linear
        The line of each band. Every gain is 0 if there are under two pixels.
    """
    if values.shape[1] < 2:
        return [Linear(0.0)] * len(values)

    def witnesses(band: int) -> np.ndarray:
        nearest = np.sort(np.argsort(np.abs(np.arange(len(values)) - band), kind="stable")[1 : _MAX_WITNESS_BANDS + 1])
        return np.vstack([values[nearest], target[nearest]])

    return [instrumented_line(values[band], target[band], witnesses(band)) for band in range(len(values))]


def trimmed_deviation(dimensions: int, share: float) -> float:
    """Return how much smaller the deviation of normal scatter is, if only its innermost `share` is kept."""
    return math.sqrt(special.chdtr(dimensions + 2, special.chdtri(dimensions, 1 - share)) / share)
