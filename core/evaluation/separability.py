"""How far apart two Gaussian classes are, on the scale from 0 (the same) to 2 (never confused)."""

import numpy as np

from isolume.core.classification.signatures import Signature

SEPARABLE = 1.88
"""The transformed divergence from which Paolini et al. (2006) count two classes as separable."""


def transformed_divergence(first: Signature, second: Signature) -> float:
    """Measure how well two classes can be told apart, by their transformed divergence: 2 (1 − e^(−D/8)).

    The divergence D is the sum of the two Kullback–Leibler divergences. Paolini et al. (2006) use this measure.

    Parameters
    ----------
    first, second : Signature
        The mean and covariance of each class, in the same features.

    Returns
    -------
    float
        From 0 for classes that are the same, to 2 for classes that are never confused.

    Examples
    --------
    >>> one, other = (Signature("", 100, np.array([mean]), np.eye(1)) for mean in (0.0, 4.0))
    >>> round(transformed_divergence(one, other), 3)
    1.729
    """
    gap = first.mean - second.mean
    divergence = -float(len(gap))
    for one, other in ((first, second), (second, first)):
        divergence += 0.5 * np.trace(np.linalg.solve(one.covariance, other.covariance + np.outer(gap, gap)))
    return float(-2 * np.expm1(-max(divergence, 0) / 8))


def jeffries_matusita(first: Signature, second: Signature) -> float:
    """Measure how well two classes can be told apart, by their Jeffries–Matusita distance: 2 (1 − e^(−B)).

    B is the Bhattacharyya distance. This is the form of Song et al. (2001); some authors take its square root.

    Parameters
    ----------
    first, second : Signature
        The mean and covariance of each class, in the same features.

    Returns
    -------
    float
        From 0 for classes that are the same, to 2 for classes that are never confused.

    Examples
    --------
    >>> one, other = (Signature("", 100, np.array([mean]), np.eye(1)) for mean in (0.0, 4.0))
    >>> round(jeffries_matusita(one, other), 3)
    1.729
    """
    gap, middle = first.mean - second.mean, (first.covariance + second.covariance) / 2
    both, one, other = (np.linalg.slogdet(matrix)[1] for matrix in (middle, first.covariance, second.covariance))
    distance = gap @ np.linalg.solve(middle, gap) / 8 + (both - (one + other) / 2) / 2
    return float(-2 * np.expm1(-max(distance, 0)))
