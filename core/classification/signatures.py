"""The mean and covariance of each class."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_DEPENDENT = 1e-9
"""A share of a feature's variance that is rounding error of float32, and not signal."""
_WIDENING = 0.01


@dataclass(frozen=True)
class Signature:
    """One class as a Gaussian distribution.

    Attributes
    ----------
    name : str
        The name of the class.
    pixels : int
        The number of training pixels.
    mean : ndarray, shape (features,)
        Their mean.
    covariance : ndarray, shape (features, features)
        Their covariance, divided by n and not by n − 1.
    widened : bool
        Whether the covariance was singular, and was given some width.
    """

    name: str
    pixels: int
    mean: np.ndarray
    covariance: np.ndarray
    widened: bool = False


def independent_features(values: np.ndarray) -> list[int]:
    """Find the features that a classifier can use: those that are neither constant nor a mix of earlier ones.

    Parameters
    ----------
    values : ndarray, shape (features, pixels)
        The training pixels.

    Returns
    -------
    list of int
        The indices of those features.
    """
    covariance = _covariance(values)
    variances = np.diag(covariance).copy()
    kept = []
    for index in np.flatnonzero(np.ptp(values, axis=1) > 0).tolist():
        if covariance[index, index] > _DEPENDENT * variances[index]:
            kept.append(index)
            covariance = covariance - np.outer(covariance[index], covariance[index]) / covariance[index, index]
    return kept


def fit_signatures(values: np.ndarray, labels: np.ndarray, names: Sequence[str]) -> list[Signature]:
    """Compute the mean and covariance of each class from training pixels.

    A singular covariance gains 1% of the classes' mean variance in each feature. That scales with the data, so a linear
    correction still leaves the classification as it was.

    Parameters
    ----------
    values : ndarray, shape (features, pixels)
        The training pixels, in any units.
    labels : ndarray of int, shape (pixels,)
        The class of each pixel, as an index into `names`.
    names : sequence of str
        The names of the classes.

    Returns
    -------
    list of Signature
        One signature for each class that has more pixels than there are features. Other classes are left out.
    """
    features = len(values)
    moments = {}
    for index, name in enumerate(names):
        own = values[:, labels == index]
        if own.shape[1] > features:
            moments[name] = own.shape[1], own.mean(axis=1, dtype=float), _covariance(own)
    if not moments:
        return []
    total = np.maximum(values.var(axis=1, dtype=float), 1e-30)
    within = np.mean([np.diag(covariance) for *_, covariance in moments.values()], axis=0)
    width = np.diag(np.maximum(_WIDENING * within, 1e-6 * total))
    signatures = []
    for name, (pixels, mean, covariance) in moments.items():
        singular = bool(np.linalg.eigvalsh(covariance / np.sqrt(np.outer(total, total)))[0] < _DEPENDENT / 10)
        signatures.append(Signature(name, pixels, mean, covariance + singular * width, singular))
    return signatures


def _covariance(values: np.ndarray) -> np.ndarray:
    """The maximum-likelihood estimate: over n, not n − 1."""
    centred = values - values.mean(axis=1, dtype=float, keepdims=True)
    return centred @ centred.T / values.shape[1]
