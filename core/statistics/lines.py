"""Straight lines through paired values."""

import math

import numpy as np
from scipy import special

from isolume.core.linear import Linear

_MIN_PREDICTED = 0.2


def orthogonal_line(x: np.ndarray, y: np.ndarray) -> Linear:
    """The major axis of the points: least squares at right angles, for noise of one size in x and y."""
    (xx, xy), (_, yy) = np.cov(x, y)
    gain = math.tan(0.5 * math.atan2(2 * xy, xx - yy))
    return Linear(gain, float(y.mean(dtype=float) - gain * x.mean(dtype=float)))


def reduced_major_axis(x: np.ndarray, y: np.ndarray) -> Linear:
    """The line that matches mean and deviation. Unlike the major axis, it does not depend on units."""
    (xx, xy), (_, yy) = np.cov(x, y)
    gain = math.copysign(math.sqrt(yy / xx), xy) if xx > 0 else 0.0
    return Linear(gain, float(y.mean(dtype=float) - gain * x.mean(dtype=float)))


def rmse(x: np.ndarray, y: np.ndarray) -> float:
    return float(np.sqrt(np.mean(np.square(x.astype(float) - y))))


def correlation(x: np.ndarray, y: np.ndarray) -> float:
    """Pearson's r, and 0 where either side is constant."""
    (xx, xy), (_, yy) = np.cov(x, y)
    return float(xy / math.sqrt(xx * yy)) if xx > 0 and yy > 0 else 0.0


def least_squares_line(x: np.ndarray, y: np.ndarray) -> Linear:
    """Least squares in y. Noise in x flattens it."""
    (xx, xy), _ = np.cov(x, y)
    gain = float(xy / xx) if xx > 0 else 0.0
    return Linear(gain, float(y.mean(dtype=float) - gain * x.mean(dtype=float)))


def instrumented_line(x: np.ndarray, y: np.ndarray, witnesses: np.ndarray) -> Linear:
    """The line through noisy x and y, with no assumption on how the noise is shared between them.

    `witnesses` (variables, points) see the same ground with noise of their own, as other bands do. With z their
    best prediction of the points' place along the line, the gain is cov(y, z) / cov(x, z): an instrumental-variable
    estimate. Where they predict little, it is the reduced major axis.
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
    """The `instrumented_line` of each band of (bands, pixels) arrays, with the other bands as witnesses."""
    if values.shape[1] < 2:
        return [Linear(0.0)] * len(values)
    both = np.vstack([values, target])
    others = [np.delete(both, [band, band + len(values)], axis=0) for band in range(len(values))]
    return list(map(instrumented_line, values, target, others))


def trimmed_deviation(dimensions: int, share: float) -> float:
    """The deviation of the innermost `share` of normally scattered points, against that of all of them."""
    return math.sqrt(special.chdtr(dimensions + 2, special.chdtri(dimensions, 1 - share)) / share)
