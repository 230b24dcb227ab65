"""Expected labels come from scipy's multivariate normal."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from isolume.core.classification.likelihood import REJECTED, MaxLikelihood
from isolume.core.classification.signatures import Signature

CLASSES = [
    Signature("a", 9, np.array([0.0, 0]), np.array([[1, 0.6], [0.6, 1]])),
    Signature("b", 9, np.array([2.0, 1]), np.diag([4.0, 9])),
    Signature("c", 9, np.array([-2.0, 3]), np.eye(2)),
]
PIXELS = np.random.default_rng(0).normal(0, 3, (2, 20_000))


@pytest.mark.parametrize("priors", [None, [0.1, 0.2, 0.7]])
def test_each_pixel_takes_its_likeliest_class(priors):
    densities = np.array([stats.multivariate_normal(x.mean, x.covariance).logpdf(PIXELS.T) for x in CLASSES])
    expected = (densities + np.log(priors or [1] * 3)[:, None]).argmax(axis=0)
    assert (MaxLikelihood.of(CLASSES, priors)(PIXELS) != expected).sum() <= 1


def test_the_threshold_rejects_that_share_of_a_class():
    far = [replace(CLASSES[0], mean=np.array([99.0, 99])), CLASSES[1]]
    labels = MaxLikelihood.of(far, threshold=0.05)(
        stats.multivariate_normal(far[1].mean, far[1].covariance, seed=1).rvs(20_000).T
    )
    assert set(labels) == {1, REJECTED} and (labels == 255).mean() == approx(0.05, abs=0.005)
