import math

import numpy as np
import pytest
from pytest import approx

from isolume.core.classification.signatures import Signature
from isolume.core.evaluation.separability import jeffries_matusita, transformed_divergence


@pytest.mark.parametrize("measure", [jeffries_matusita, transformed_divergence])
def test_only_the_gap_between_the_means_counts(measure):
    """With unit variances and a gap of 2, both measures are 2 (1 − e^(−1/2))."""
    first, second = (Signature("", 9, np.array([mean]), np.eye(1)) for mean in (50.0, 52.0))
    assert measure(first, second) == approx(2 - 2 * math.exp(-0.5))
    assert measure(first, first) == approx(0)
