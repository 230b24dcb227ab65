"""Accuracy from a confusion matrix, whose rows are the map's classes and columns the reference's."""

from dataclasses import dataclass

import numpy as np

Z_95 = 1.96


def confusion_matrix(mapped: np.ndarray, reference: np.ndarray, classes: int) -> np.ndarray:
    """Counts of each pair of class indices."""
    return np.bincount(mapped.astype(np.intp) * classes + reference, minlength=classes**2).reshape(classes, classes)


@dataclass(frozen=True)
class Accuracy:
    """Shares of the sample, from 0 to 1; NaN where there is nothing to divide by."""

    overall: float
    kappa: float
    users: np.ndarray
    producers: np.ndarray
    f1: np.ndarray


def accuracy(matrix: np.ndarray) -> Accuracy:
    shares = matrix / matrix.sum()
    right, mapped, actual = np.diag(shares), shares.sum(axis=1), shares.sum(axis=0)
    chance = mapped @ actual
    with np.errstate(invalid="ignore", divide="ignore"):
        kappa = (right.sum() - chance) / (1 - chance)
        overall = np.trace(matrix) / matrix.sum()
        return Accuracy(float(overall), float(kappa), right / mapped, right / actual, 2 * right / (mapped + actual))


@dataclass(frozen=True)
class Estimate:
    """A value, and half the width of its 95% confidence interval."""

    value: np.ndarray
    margin: np.ndarray


@dataclass(frozen=True)
class StratifiedEstimates:
    """What holds for the whole map. Areas are in the unit of the mapped areas."""

    areas: Estimate
    overall: Estimate
    users: Estimate
    producers: Estimate


def stratified_estimates(matrix: np.ndarray, mapped_areas: np.ndarray) -> StratifiedEstimates:
    """Olofsson et al. (2014), eqs. 1–11, for a random sample: simple, systematic, or stratified by the map's classes.

    A map class with no sample is left out. One with a single sample has no variance, and makes the margins NaN.
    """
    samples = matrix.sum(axis=1, keepdims=True)
    areas = np.where(samples[:, 0] > 0, mapped_areas, 0).astype(float)
    with np.errstate(invalid="ignore", divide="ignore"):
        shares = matrix / np.maximum(samples, 1)
        variances = np.where(samples > 0, shares * (1 - shares) / (samples - 1), 0)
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
