"""Straight lines through paired values."""

import math

import numpy as np

from isolume.core.linear import Linear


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
