"""How well a scene would serve as the reference of a series: it must be clear, and like the others."""

from collections.abc import Sequence

import numpy as np

from isolume.core.statistics.lines import correlation

_CLOUDLIKE_SIGMAS = 5
_USUAL_HAZE = 0.1


def clearness(blue: np.ndarray, imaged_pixels: int, *, is_reflectance: bool) -> float:
    """Score how clear a scene is: the share that is neither flagged nor as bright as cloud, less for haze and gaps.

    Parameters
    ----------
    blue : ndarray
        A sample of the blue band, or of the shortest one, with NaN where it is flagged or has no data.
    imaged_pixels : int
        How many of those pixels hold data, flagged or not.
    is_reflectance : bool
        Whether the values are reflectance, so that the darkest ones tell the haze.

    Returns
    -------
    float
        From 0 for a scene with no clear pixel to 1 for a whole, clear one with no haze.
    """
    clear = blue[~np.isnan(blue)]
    if not clear.size:
        return 0.0
    darkest, low, middle = np.percentile(clear, [1, 16, 50])
    share = np.count_nonzero(clear <= middle + _CLOUDLIKE_SIGMAS * (middle - low)) / imaged_pixels
    haze = np.clip(darkest, 0, 0.5) if is_reflectance else _USUAL_HAZE
    return float(share * (1 - haze) * np.sqrt(imaged_pixels / blue.size))


def likeness(candidate: np.ndarray, other: np.ndarray, band_pairs: Sequence[tuple[int, int]] = ()) -> float:
    """Score how like another scene a candidate is: their mean correlation, times the share of it that is covered.

    Parameters
    ----------
    candidate, other : ndarray, shape (bands, pixels)
        The same pixels of both scenes, with NaN where one is not clear.
    band_pairs : sequence of (int, int), optional
        The index of each shared band in `other` and in `candidate`. By default, bands match by position.

    Returns
    -------
    float
        From 0 to 1. A band of `other` that the candidate lacks, or that correlates negatively, counts as 0.
    """
    both = ~np.isnan(other[0] + candidate[0])
    if both.sum() < 3:
        return 0.0
    pairs = band_pairs or [(index, index) for index in range(min(len(other), len(candidate)))]
    total = sum(max(0.0, correlation(other[theirs, both], candidate[ours, both])) for theirs, ours in pairs)
    return float(total / len(other) * both.sum() / np.count_nonzero(~np.isnan(other[0])))
