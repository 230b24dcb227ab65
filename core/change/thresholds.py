"""Where a magnitude becomes change."""

import numpy as np
from scipy import special


def two_means_threshold(magnitude: np.ndarray) -> float:
    """The split with the least variance within its two classes. It splits noise as readily as change."""
    ordered = np.sort(magnitude.astype(float))
    below = np.arange(1, ordered.size)
    sums = np.cumsum(ordered)
    low, high = sums[:-1] / below, (sums[-1] - sums[:-1]) / (ordered.size - below)
    best = np.argmax(below * (ordered.size - below) * (high - low) ** 2)
    return float(low[best] + high[best]) / 2


def chi_threshold(bands: int, false_alarm_rate: float) -> float:
    """The length that `bands` independent unit normal variates exceed at this rate."""
    return float(np.sqrt(special.chdtri(bands, false_alarm_rate)))


def fitted_chi_threshold(unchanged: np.ndarray, false_alarm_rate: float) -> float:
    """The same for the length of any normal vector, given its magnitudes on unchanged ground.

    The squares are matched by a scaled χ² of equal mean and variance (Satterthwaite's approximation).
    """
    squares = np.square(unchanged.astype(float))
    mean, variance = squares.mean(), squares.var()
    if variance <= 0:
        return float(np.sqrt(mean))
    return float(np.sqrt(variance / (2 * mean) * special.chdtri(2 * mean**2 / variance, false_alarm_rate)))


def least_error_threshold(magnitude: np.ndarray, changed: np.ndarray) -> float:
    """The highest of the splits that disagree least with `changed`; the greatest magnitude if none helps."""
    order = np.argsort(-magnitude, kind="stable")
    ordered = magnitude[order].astype(float)
    gain = np.cumsum(np.where(changed[order], 1, -1))[:-1]
    gain[ordered[:-1] == ordered[1:]] = 0  # equal magnitudes cannot be split
    if not gain.size or gain.max() <= 0:
        return float(ordered[0])
    best = gain.argmax()
    return float(ordered[best] + ordered[best + 1]) / 2


def largest_normal_threshold(count: int, false_alarm_rate: float) -> float:
    """The size that any of `count` unit normal variates exceeds at no more than this rate (Šidák's bound)."""
    return chi_threshold(1, -np.expm1(np.log1p(-false_alarm_rate) / count))


def discoveries(magnitude: np.ndarray, bands: int, false_discovery_rate: float) -> np.ndarray:
    """The χ magnitudes so high that noise accounts for only this share of them (Benjamini and Hochberg 1995)."""
    found = np.ones(magnitude.shape, bool)
    while found.any():
        fewer = magnitude > chi_threshold(bands, false_discovery_rate * found.mean())
        if fewer.sum() == found.sum():
            break
        found = fewer
    return found
