"""Accuracy from a confusion matrix, whose rows are the map's classes and columns the reference's."""

from dataclasses import dataclass

import numpy as np

Z_95 = 1.96
"""How many standard errors a 95% confidence interval reaches to each side."""


def confusion_matrix(mapped: np.ndarray, reference: np.ndarray, classes: int) -> np.ndarray:
    """Count how often each class of a map meets each class of the reference.

    Parameters
    ----------
    mapped, reference : ndarray of int, shape (samples,)
        The class of each sample in the map and in the reference, from 0 to `classes` - 1.
    classes : int
        The number of classes.

    Returns
    -------
    ndarray of int, shape (classes, classes)
        The counts. Rows are the map's classes, and columns the reference's.

    Examples
    --------
    >>> confusion_matrix(np.array([0, 0, 1]), np.array([0, 1, 1]), 2).tolist()
    [[1, 1], [0, 1]]
    """
    return np.bincount(mapped.astype(np.intp) * classes + reference, minlength=classes**2).reshape(classes, classes)


@dataclass(frozen=True)
class Accuracy:
    """How well a map agrees with a sample of reference data. A figure is NaN where there is nothing to divide by.

    Attributes
    ----------
    overall : float
        The share of the samples that are mapped rightly, from 0 to 1.
    kappa : float
        Cohen's kappa: 1 for full agreement, and 0 for no more than chance would give.
    users : ndarray, shape (classes,)
        Of the samples mapped as a class, the share that truly are it. This is also called precision.
    producers : ndarray, shape (classes,)
        Of the samples that truly are a class, the share mapped as it. This is also called recall.
    f1 : ndarray, shape (classes,)
        The harmonic mean of `users` and `producers`.
    """

    overall: float
    kappa: float
    users: np.ndarray
    producers: np.ndarray
    f1: np.ndarray


def sample_accuracy(matrix: np.ndarray) -> Accuracy:
    """Measure the agreement in a confusion matrix, counting every sample alike.

    These figures describe the sample. If rare classes were sampled more densely than common ones, use
    `stratified_estimates` for figures that describe the map. Kappa is that of Cohen (1960).

    Parameters
    ----------
    matrix : ndarray, shape (classes, classes)
        Counts of samples. Rows are the map's classes, and columns the reference's.

    Returns
    -------
    Accuracy
        The overall accuracy, kappa, and the accuracies of each class.

    Examples
    --------
    >>> found = sample_accuracy(np.array([[27, 3], [6, 24]]))
    >>> found.overall, round(found.kappa, 2)
    (0.85, 0.7)
    """
    shares = matrix / matrix.sum()
    right, mapped, actual = np.diag(shares), shares.sum(axis=1), shares.sum(axis=0)
    chance = mapped @ actual
    with np.errstate(invalid="ignore", divide="ignore"):
        kappa = (right.sum() - chance) / (1 - chance)
        overall = np.trace(matrix) / matrix.sum()
        return Accuracy(float(overall), float(kappa), right / mapped, right / actual, 2 * right / (mapped + actual))


accuracy = sample_accuracy
"""The same function. The package cannot export it under this name, which is that of this module."""


@dataclass(frozen=True)
class Estimate:
    """A figure that was estimated from a sample.

    Attributes
    ----------
    value : ndarray
        The estimate: one number, or one for each class.
    margin : ndarray
        Half the width of its 95% confidence interval, in the same unit.
    """

    value: np.ndarray
    margin: np.ndarray


@dataclass(frozen=True)
class StratifiedEstimates:
    """What a random sample says about the whole map.

    Attributes
    ----------
    areas : Estimate
        The true area of each class, in the unit of the areas that were given.
    overall : Estimate
        The share of the map's area that is mapped rightly, from 0 to 1.
    users : Estimate
        Of the area mapped as each class, the share that truly is it.
    producers : Estimate
        Of the true area of each class, the share that is mapped as it.
    """

    areas: Estimate
    overall: Estimate
    users: Estimate
    producers: Estimate


def _degrees_of_freedom(samples: np.ndarray, pixels: np.ndarray | None) -> np.ndarray:
    """One less than the samples. A stratum of a single pixel is known from one sample, so it adds no variance."""
    is_known = (samples == 0) | (False if pixels is None else pixels == 1)
    return np.where(is_known, np.inf, samples - 1)


def stratified_estimates(
    matrix: np.ndarray, mapped_areas: np.ndarray, mapped_pixels: np.ndarray | None = None
) -> StratifiedEstimates:
    """Estimate the true area of each class, and the map's accuracy, with 95% confidence intervals.

    The sample must be random: simple, systematic, or stratified by the map's own classes. A map class with no sample
    is left out. One with a single sample has an unknown variance, which makes the margins NaN.

    Olofsson et al. (2014), eqs. 1–11.

    Parameters
    ----------
    matrix : ndarray, shape (classes, classes)
        Counts of samples. Rows are the map's classes, and columns the reference's.
    mapped_areas : ndarray, shape (classes,)
        The area of each class in the map, in any unit.
    mapped_pixels : ndarray, shape (classes,), optional
        The pixels of each class in the map. With these, a class of one pixel needs only one sample.

    Returns
    -------
    StratifiedEstimates
        The areas and accuracies of the whole map.

    Examples
    --------
    A map shows 100 km² of change, but a tenth of the far larger rest has changed too.

    >>> found = stratified_estimates(np.array([[45, 5], [20, 180]]), np.array([100, 900]))
    >>> round(float(found.areas.value[0])), round(float(found.areas.margin[0]))
    (180, 38)
    """
    samples = matrix.sum(axis=1)
    areas = np.where(samples > 0, mapped_areas, 0).astype(float)
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = matrix / np.maximum(samples, 1)[:, None]
        variances = shares * (1 - shares) / _degrees_of_freedom(samples, mapped_pixels)[:, None]
        cells, cell_variances = areas[:, None] * shares, areas[:, None] ** 2 * variances
        actual, actual_variance = cells.sum(axis=0), cell_variances.sum(axis=0)
        right, right_variance = np.diag(cells), np.diag(cell_variances)
        producers = right / actual
        producers_variance = right_variance * (1 - producers) ** 2 + producers**2 * (actual_variance - right_variance)
        return StratifiedEstimates(
            Estimate(actual, Z_95 * np.sqrt(actual_variance)),
            Estimate(right.sum() / areas.sum(), Z_95 * np.sqrt(right_variance.sum()) / areas.sum()),
            Estimate(right / areas, Z_95 * np.sqrt(right_variance) / areas),
            Estimate(producers, Z_95 * np.sqrt(producers_variance) / actual),
        )


def estimates_from_strata(
    strata: np.ndarray,
    mapped: np.ndarray,
    reference: np.ndarray,
    classes: int,
    stratum_areas: np.ndarray,
    stratum_pixels: np.ndarray | None = None,
) -> StratifiedEstimates:
    """Estimate areas and accuracies from a sample whose strata are not the classes of the map that is assessed.

    That is so when the points were drawn on another map, or on another layer of this one. Where the strata are the
    map's classes, the result is that of `stratified_estimates`. A stratum with no sample is left out.

    Stehman (2014), without the correction for a finite population.

    Parameters
    ----------
    strata : ndarray of int, shape (samples,)
        The stratum in which each sample was drawn, as an index of `stratum_areas`.
    mapped, reference : ndarray of int, shape (samples,)
        The class of each sample in the map and in the reference, from 0 to `classes` - 1.
    classes : int
        The number of classes.
    stratum_areas : ndarray, shape (strata,)
        The area of each stratum, in any unit.
    stratum_pixels : ndarray, shape (strata,), optional
        The pixels of each stratum. With these, a stratum of one pixel needs only one sample.

    Returns
    -------
    StratifiedEstimates
        The areas and accuracies of all the ground that the sampled strata cover.
    """
    samples = np.bincount(strata, minlength=len(stratum_areas))
    areas = np.where(samples > 0, stratum_areas, 0).astype(float)

    def shares(labels: np.ndarray, counted: np.ndarray | None = None) -> np.ndarray:
        counts = np.bincount(strata.astype(np.intp) * classes + labels, counted, samples.size * classes)
        return counts.reshape(-1, classes) / np.maximum(samples, 1)[:, None]

    def ratio(part: np.ndarray, whole: np.ndarray) -> Estimate:
        """The area of `part` over that of `whole`, which holds it. Both are shares of each stratum."""
        value = (areas @ part) / (areas @ whole)
        spread = part * (1 - value) ** 2 + (whole - part) * value**2 - (part - value * whole) ** 2
        variance = (areas**2 / _degrees_of_freedom(samples, stratum_pixels)) @ np.maximum(spread, 0)
        margin = Z_95 * np.sqrt(variance) / (areas @ whole)
        return Estimate(value, np.where(np.isinf(margin), np.nan, margin))

    right, actual = shares(mapped, mapped == reference), shares(reference)
    with np.errstate(invalid="ignore", divide="ignore"):
        share = ratio(actual, np.ones_like(actual))
        return StratifiedEstimates(
            Estimate(share.value * areas.sum(), share.margin * areas.sum()),
            ratio(right.sum(axis=1), np.ones(samples.size)),
            ratio(right, shares(mapped)),
            ratio(right, actual),
        )
