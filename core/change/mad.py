"""Iteratively reweighted multivariate alteration detection, IR-MAD (Nielsen 2007).

MAD variates are differences between canonical variates of two dates. No gain or offset of either
date changes them, so they need no prior correction. Arrays are (bands, pixels).
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg, special

from isolume.core.errors import AssumptionError, NoValidPixelsError
from isolume.core.statistics.quantization import rounding_variance

PIXELS_PER_BAND = 20
_COLLINEAR = 1e-7


@dataclass(frozen=True)
class MadModel:
    """MAD variates, each of unit variance on unchanged ground: before_weights·x − after_weights·y − offset."""

    before_weights: np.ndarray
    after_weights: np.ndarray
    offset: np.ndarray
    correlations: np.ndarray
    """The canonical correlations on unchanged ground, highest first."""
    iterations: int
    converged: bool

    def variates(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """The variates of arrays whose first axis is the band."""
        flat = (len(before), -1)
        # float64, because BLAS rounds differently for different lengths and blocks must not show.
        mad = self.before_weights @ before.reshape(flat) - self.after_weights @ after.reshape(flat)
        mad -= self.offset[:, None]
        return mad.reshape(before.shape)

    def chi_square(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        """The sum of squared variates: χ² with one degree of freedom a band where nothing changed."""
        mad = self.variates(before, after)
        return np.einsum("i...,i...->...", mad, mad)

    def no_change_probability(self, before: np.ndarray, after: np.ndarray) -> np.ndarray:
        return special.chdtrc(len(before), self.chi_square(before, after))


def redundant_bands(values: np.ndarray) -> list[int]:
    """The bands that are constant, or a linear combination of earlier ones."""
    covariance = np.atleast_2d(np.cov(values))
    kept: list[int] = []
    for band, row in enumerate(values):
        shared = covariance[kept, band]
        explained = shared @ np.linalg.solve(covariance[np.ix_(kept, kept)], shared) if kept else 0.0
        if np.ptp(row) > 0 and explained < (1 - _COLLINEAR) * covariance[band, band]:
            kept.append(band)
    return [band for band in range(len(values)) if band not in kept]


def fit_irmad(
    before: np.ndarray,
    after: np.ndarray,
    *,
    names: Sequence[str] | None = None,
    max_iterations: int = 100,
    tolerance: float = 1e-4,
    least_variation: float = 0.0,
) -> MadModel:
    """Reweight pixels by their probability of no change until the canonical correlations settle.

    Two departures from Nielsen. Weighting by that probability shrinks the variance even where nothing
    changed, and with one or two bands down to zero; it is divided by that known factor, which keeps χ² true
    to its name. And no variate counts as quieter than the rounding of the data.

    With `least_variation`, none counts as quieter than that share of its standard deviation over all the ground
    either. The fit then cannot close in on one very quiet cover, such as a lake.
    """
    bands, pixels = before.shape
    _check(before, after, names or [str(band + 1) for band in range(bands)])
    data = np.vstack([before, after]).astype(float)
    centre, spread = data.mean(axis=1), data.std(axis=1)
    data = (data - centre[:, None]) / spread[:, None]
    rounding = np.concatenate([rounding_variance(before), rounding_variance(after)]) / spread**2
    shrinkage = 2 * special.betainc(bands / 2 + 1, bands / 2, 0.5)
    ground = linalg.block_diag(np.cov(data[:bands]), np.cov(data[bands:])) / 2

    weights, previous = np.ones(pixels), np.full(bands, np.inf)
    for iteration in range(1, max_iterations + 1):
        weights /= weights.sum()
        mean = data @ weights
        covariance = (data * weights) @ data.T - np.outer(mean, mean)
        projection, correlations = _canonical_differences(covariance + np.diag(rounding) * 1e-3, bands)
        variance = 2 * (1 - correlations) / (shrinkage if iteration > 1 else 1)
        projection /= np.sqrt(np.maximum(variance, projection**2 @ rounding))[:, None]
        if least_variation:
            contrast, axes = linalg.eigh(projection @ ground @ projection.T)
            projection = axes.T @ projection / np.sqrt(np.maximum(1, least_variation**2 * contrast))[:, None]
        converged = bool(np.abs(correlations - previous).max() < tolerance)
        if converged:
            break
        mad = projection @ data - (projection @ mean)[:, None]
        weights, previous = special.chdtrc(bands, np.einsum("ij,ij->j", mad, mad)), correlations

    raw = projection / spread
    offset = projection @ mean + raw @ centre
    return MadModel(raw[:, :bands], -raw[:, bands:], offset, correlations, iteration, converged)


def _canonical_differences(covariance: np.ndarray, bands: int) -> tuple[np.ndarray, np.ndarray]:
    """Rows (a, −b) for each pair of canonical variates, and their correlations."""
    whiten_x = linalg.inv(linalg.cholesky(covariance[:bands, :bands], lower=True))
    whiten_y = linalg.inv(linalg.cholesky(covariance[bands:, bands:], lower=True))
    left, correlations, right = linalg.svd(whiten_x @ covariance[:bands, bands:] @ whiten_y.T)
    return np.hstack([left.T @ whiten_x, -right @ whiten_y]), np.minimum(correlations, 1.0)


def _check(before: np.ndarray, after: np.ndarray, names: Sequence[str]) -> None:
    bands, pixels = before.shape
    if pixels < PIXELS_PER_BAND * bands:
        raise NoValidPixelsError(
            f"only {pixels} pixels are clear on both dates, and IR-MAD on {bands} bands needs "
            f"{PIXELS_PER_BAND * bands}. Use scenes that overlap more or have less cloud."
        )
    for date, values in (("first", before), ("second", after)):
        if redundant := redundant_bands(values):
            raise AssumptionError(
                f"in the {date} scene, {', '.join(names[band] for band in redundant)} is constant or duplicates "
                "other bands, which makes IR-MAD singular. Leave it out with `bands`."
            )
