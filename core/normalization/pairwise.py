"""The normalizations that fit one date to its reference at a time."""

from collections.abc import Sequence
from typing import Literal

import numpy as np

from isolume.core.normalization.checks import BandFit
from isolume.core.normalization.ranks import matching_curve
from isolume.core.normalization.ridge import Ridge, fit_ridges, on_ridges
from isolume.core.statistics.lines import least_squares_line, orthogonal_line, reduced_major_axis

type Regression = Literal["mean-deviation", "least-squares", "orthogonal"]

_LINES = {"mean-deviation": reduced_major_axis, "least-squares": least_squares_line, "orthogonal": orthogonal_line}
_MAX_PIF_SHARE = 0.2


def fit_ridge_lines(values: np.ndarray, target: np.ndarray) -> tuple[list[BandFit], Sequence[Ridge]]:
    """Fit each band by the ridge method: the line along the crest of the two dates' joint density.

    Change and unflagged cloud lie off the crest and do not pull on it, so long as a quarter of the ground is stable.

    Parameters
    ----------
    values, target : ndarray, shape (bands, pixels)
        A date and its reference, at pixels that are clear on both.

    Returns
    -------
    fits : list of BandFit
        The line of each band. Its PIFs are the pixels that lie on the crests of all bands.
    ridges : list of Ridge
        The crests, from which `on_ridges` marks the PIFs of any other pixels.

    References
    ----------
    Song et al. (2001).
    """
    ridges = fit_ridges(values, target)
    on = on_ridges(ridges, values, target)
    each = zip(ridges, values.compress(on, axis=1), target.compress(on, axis=1), strict=True)
    return [BandFit(ridge.line, x.size, (x, y), {"half_width": ridge.half_width}) for ridge, x, y in each], ridges


def fit_histograms(values: np.ndarray, target: np.ndarray) -> list[BandFit]:
    """Fit each band by histogram matching: the curve that gives it the distribution of the reference.

    It follows a curved response, but it also erases real change that covers much ground.

    Parameters
    ----------
    values, target : ndarray, shape (bands, pixels)
        A date and its reference, at pixels that are clear on both.

    Returns
    -------
    list of BandFit
        The curve of each band.
    """
    return [BandFit(matching_curve(x, y)) for x, y in zip(values, target, strict=True)]


def fit_pif_lines(values: np.ndarray, target: np.ndarray, regression: Regression = "mean-deviation") -> list[BandFit]:
    """Fit a line in each band to pseudo-invariant features (PIFs) that you chose, such as deep water and bare rock.

    Parameters
    ----------
    values, target : ndarray, shape (bands, pixels)
        A date and its reference at the PIFs. Pixels with NaN are left out.
    regression : {"mean-deviation", "least-squares", "orthogonal"}, optional
        The first matches both mean and deviation. Least squares gives the lowest RMSE, but noise flattens it. The
        orthogonal line suits dates with equal noise in one unit.

    Returns
    -------
    list of BandFit
        The line of each band.

    References
    ----------
    Schott et al. (1988).

    Examples
    --------
    >>> fit_pif_lines(np.array([[10.0, 20, 40]]), np.array([[25.0, 45, 85]]))[0].map
    Linear(gain=2.0..., offset=5.0...)
    """
    clear = ~np.isnan(values + target).any(axis=0)
    return [BandFit.through(x, y, _LINES[regression]) for x, y in zip(values[:, clear], target[:, clear], strict=True)]


def leaves_too_little_to_judge(pif_pixels: int, clear_pixels: int) -> bool:
    """Tell whether some of the user's PIFs must be held out of the fit.

    If all of very many were fitted, the verdict would be left with only the ground that changed.
    """
    return bool(pif_pixels > _MAX_PIF_SHARE * clear_pixels)
