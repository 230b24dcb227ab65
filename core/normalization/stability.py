"""How steady invariant ground is through a series."""

import numpy as np


def deviation_about_median(series: np.ndarray) -> np.ndarray:
    """Measure how steady ground is through a series, as the mean absolute deviation about the median.

    Parameters
    ----------
    series : ndarray, shape (dates, ...)
        The values on each date, with NaN for dates to leave out.

    Returns
    -------
    ndarray, shape (...)
        The deviation. [unit of the values]

    References
    ----------
    Pons et al. (2014).

    Examples
    --------
    >>> deviation_about_median(np.array([[1.0], [2.0], [6.0], [np.nan]])).round(2)
    array([1.67])
    """
    return np.nanmean(np.abs(series - np.nanmedian(series, axis=0)), axis=0)
