import math

import numpy as np
from pytest import approx

from isolume.core.targets.errors import reflectance_error


def test_the_figures_by_hand():
    error = reflectance_error(np.array([0.11, 0.23, 0.085, 0.419]), np.array([0.1, 0.2, 0.1, 0.4]))
    assert (error.count, error.bias, error.share_within) == approx((4, 0.011, 0.5))
    assert error.rmse == approx(math.sqrt((0.01**2 + 0.03**2 + 0.015**2 + 0.019**2) / 4))


def test_the_tolerance_is_half_a_percent_plus_a_twentieth_of_the_reference():
    reference = np.array([0.0, 0.2, 0.4])
    assert reflectance_error(reference + np.array([0.005, -0.015, 0.025]), reference).share_within == 1
    assert reflectance_error(reference + np.array([0.0051, -0.0151, 0.0251]), reference).share_within == 0
