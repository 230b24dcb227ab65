import math

import numpy as np
from pytest import approx

from isolume.core.targets.errors import reflectance_error


def test_the_figures_by_hand():
    error = reflectance_error(np.array([0.11, 0.23, 0.085, 0.419]), np.array([0.1, 0.2, 0.1, 0.4]))
    assert (error.count, error.bias, error.share_within) == approx((4, 0.011, 0.5))
    assert error.rmse == approx(math.sqrt((0.01**2 + 0.03**2 + 0.015**2 + 0.019**2) / 4))
