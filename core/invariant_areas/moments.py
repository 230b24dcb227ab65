"""The mean and deviation of each pixel over time, one date at a time."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from isolume.core.arrays import as_float32
from isolume.core.errors import InvalidParameterError

_MIN_SHARE_OF_DATES = 0.25


class RunningMoments:
    """The mean and deviation of each pixel over time, by the update of Welford (1962).

    Its memory does not grow with the number of dates.
    """

    def __init__(self, bands: int, shape: tuple[int, int]) -> None:
        self.count = np.zeros(shape, np.int32)
        self.mean, self._squares = np.zeros((2, bands, *shape), np.float32)

    def add(self, values: np.ndarray, where: np.ndarray) -> None:
        """Take in one date's `values` (bands, rows, columns), at the pixels that the mask `where` marks."""
        self.count += where
        share = 1 / np.maximum(self.count, 1).astype(np.float32)
        for band, mean, squares in zip(values, self.mean, self._squares, strict=True):
            step = np.where(where, band - mean, np.float32(0))
            mean += step * share
            squares += step * step * (1 - share)

    @property
    def deviation(self) -> np.ndarray:
        """The sample standard deviation; 0 with fewer than two dates."""
        return np.sqrt(self._squares / np.maximum(self.count - 1, 1).astype(np.float32))


@dataclass(frozen=True)
class InvariantGround:
    """The pixels whose reflectance stays the same through a series.

    Attributes
    ----------
    judged : ndarray of bool, shape (rows, columns)
        Where enough dates were usable to tell.
    invariant : ndarray of bool, shape (rows, columns)
        Where the deviation is within its limit in every band.
    mean : ndarray of float32, shape (bands, rows, columns)
        The mean reflectance over time, and NaN where a pixel is not invariant.
    deviation : ndarray of float32, shape (bands, rows, columns)
        The standard deviation over time, and NaN where a pixel was not judged.
    dates : ndarray of int, shape (rows, columns)
        The number of usable dates.
    """

    judged: np.ndarray
    invariant: np.ndarray
    mean: np.ndarray
    deviation: np.ndarray
    dates: np.ndarray


def find_invariant_pixels(
    dates: Iterable[tuple[np.ndarray, np.ndarray]], max_deviation: Sequence[float] | float, *, min_dates: int = 5
) -> InvariantGround:
    """Find the pixels whose reflectance varies little over time. Only one date is in memory at a time.

    Drop bad dates first, with `variogram_outliers` and `brightness_outliers`.

    Parameters
    ----------
    dates : iterable of (ndarray, ndarray)
        For each date: its reflectance (bands, rows, columns), with NaN for no data, and a mask (rows, columns) of the
        pixels that are clear, well lit and seen from near nadir.
    max_deviation : float or sequence of float
        The largest standard deviation of invariant ground, for all bands or for each. The paper's are in `TM_BANDS`.
        [reflectance]
    min_dates : int, optional
        A pixel must be usable on this many dates, and on a quarter of those on which it has data.

    Returns
    -------
    InvariantGround
        The pixels, with their mean and deviation.

    References
    ----------
    Pons et al. (2014), table 5.

    Examples
    --------
    >>> rock_and_crop = [np.array([[[0.3, crop]]]) for crop in (0.1, 0.2, 0.4, 0.4, 0.2)]
    >>> find_invariant_pixels([(date, np.ones((1, 2), bool)) for date in rock_and_crop], 0.02).invariant
    array([[ True, False]])
    """
    moments, imaged = None, np.zeros((), np.int32)
    for values, usable in dates:
        values = as_float32(values)
        moments = moments or RunningMoments(len(values), values.shape[1:])
        has_data = np.isfinite(values).all(axis=0)
        imaged = imaged + has_data
        moments.add(values, usable & has_data)
    if moments is None:
        raise InvalidParameterError("there are no dates", "dates")
    judged = (moments.count >= min_dates) & (moments.count >= _MIN_SHARE_OF_DATES * imaged)
    deviation, nothing = moments.deviation, np.float32("nan")
    stable = judged & (deviation <= np.reshape(max_deviation, (-1, 1, 1))).all(axis=0)
    mean = np.where(stable, moments.mean, nothing)
    return InvariantGround(judged, stable, mean, np.where(judged, deviation, nothing), moments.count)
