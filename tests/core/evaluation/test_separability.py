"""Separability, against numerical integration of its definitions."""

import numpy as np
import pytest
from scipy import stats

from isolume.core.classification.signatures import Signature
from isolume.core.evaluation import jeffries_matusita, transformed_divergence


def test_separability_matches_its_integrals():
    first = Signature("a", 9, np.array([0.0, 0]), np.array([[1, 0.5], [0.5, 2]]))
    second = Signature("b", 9, np.array([1.5, -1]), np.array([[2, -0.3], [-0.3, 0.6]]))
    points = np.mgrid[-14:14:0.1, -14:14:0.1].reshape(2, -1).T
    p, q = (stats.multivariate_normal(x.mean, x.covariance).pdf(points) for x in (first, second))
    assert jeffries_matusita(first, second) == pytest.approx(0.01 * np.sum((p**0.5 - q**0.5) ** 2))
    divergence = 0.01 * np.sum((p - q) * np.log(p / q))
    assert transformed_divergence(first, second) == pytest.approx(2 * (1 - np.exp(-divergence / 8)))
