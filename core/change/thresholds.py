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
