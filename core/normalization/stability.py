"""How steady invariant ground is through a series."""

import numpy as np


def deviation_about_median(series: np.ndarray) -> np.ndarray:
    """The mean absolute deviation about the median (Pons et al. 2014) along the first axis, leaving out NaN."""
    return np.nanmean(np.abs(series - np.nanmedian(series, axis=0)), axis=0)
