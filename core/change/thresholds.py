"""Where a magnitude becomes change."""

import numpy as np
from scipy import special


def two_means_threshold(magnitude: np.ndarray) -> float:
    """Find the split with the least variance within its two classes (Otsu 1979).

    It splits noise as readily as change.

    Parameters
    ----------
    magnitude : ndarray, shape (pixels,)
        The magnitudes of change, in any unit.

    Returns
    -------
    float
        The threshold, in the unit of the magnitudes.
    """
    ordered = np.sort(magnitude.astype(float))
    below = np.arange(1, ordered.size)
    sums = np.cumsum(ordered)
    low, high = sums[:-1] / below, (sums[-1] - sums[:-1]) / (ordered.size - below)
    best = np.argmax(below * (ordered.size - below) * (high - low) ** 2)
    return float(low[best] + high[best]) / 2


def chi_threshold(bands: int, false_alarm_rate: float) -> float:
    """Find the length that a vector of independent standard normal variates exceeds at a given rate.

    Parameters
    ----------
    bands : int
        The number of variates.
    false_alarm_rate : float
        The share of unchanged pixels that may pass, between 0 and 1.

    Returns
    -------
    float
        The threshold. [standard deviations]

    Examples
    --------
    >>> round(chi_threshold(1, 0.05), 2)
    1.96
    """
    return float(np.sqrt(special.chdtri(bands, false_alarm_rate)))


def fitted_chi_threshold(unchanged: np.ndarray, false_alarm_rate: float) -> float:
    """Find the length that any normal vector exceeds at a given rate, from its lengths on unchanged ground.

    The squares are matched by a scaled χ² of equal mean and variance (Satterthwaite 1946).

    Parameters
    ----------
    unchanged : ndarray, shape (pixels,)
        The magnitudes of unchanged pixels, in any unit.
    false_alarm_rate : float
        The share of unchanged pixels that may pass, between 0 and 1.

    Returns
    -------
    float
        The threshold, in the unit of the magnitudes.
    """
    squares = np.square(unchanged.astype(float))
    mean, variance = squares.mean(), squares.var()
    if variance <= 0:
        return float(np.sqrt(mean))
    return float(np.sqrt(variance / (2 * mean) * special.chdtri(2 * mean**2 / variance, false_alarm_rate)))


def least_error_threshold(magnitude: np.ndarray, changed: np.ndarray) -> float:
    """Find the split of the magnitudes that disagrees least with a known answer.

    Parameters
    ----------
    magnitude : ndarray, shape (pixels,)
        The magnitudes of change, in any unit.
    changed : ndarray of bool, shape (pixels,)
        Which of those pixels have changed.

    Returns
    -------
    float
        The highest of the best thresholds. It is the greatest magnitude if mapping nothing is as good as any.
    """
    order = np.argsort(-magnitude, kind="stable")
    ordered = magnitude[order].astype(float)
    gain = np.cumsum(np.where(changed[order], 1, -1))[:-1]
    gain[ordered[:-1] == ordered[1:]] = 0  # equal magnitudes cannot be split
    if not gain.size or gain.max() <= 0:
        return float(ordered[0])
    best = gain.argmax()
    return float(ordered[best] + ordered[best + 1]) / 2


def largest_normal_threshold(count: int, false_alarm_rate: float) -> float:
    """Find the size that the largest of several standard normal variates exceeds at no more than a given rate.

    The bound is that of Šidák (1967), which holds however the variates are correlated.

    Parameters
    ----------
    count : int
        The number of variates.
    false_alarm_rate : float
        The share of unchanged pixels that may pass, between 0 and 1.

    Returns
    -------
    float
        The threshold. [standard deviations]
    """
    return chi_threshold(1, -np.expm1(np.log1p(-false_alarm_rate) / count))


def discoveries(magnitude: np.ndarray, bands: int, false_discovery_rate: float) -> np.ndarray:
    """Find the magnitudes so high that noise accounts for only a small share of them (Benjamini and Hochberg 1995).

    Parameters
    ----------
    magnitude : ndarray, shape (pixels,)
        The root of χ² at each pixel.
    bands : int
        Its degrees of freedom.
    false_discovery_rate : float
        The share of the result that may be noise, between 0 and 1.

    Returns
    -------
    ndarray of bool, shape (pixels,)
        The pixels that have changed. The less has changed, the higher their magnitudes must be.
    """
    found = np.ones(magnitude.shape, bool)
    while found.any():
        fewer = magnitude > chi_threshold(bands, false_discovery_rate * found.mean())
        if fewer.sum() == found.sum():
            break
        found = fewer
    return found
