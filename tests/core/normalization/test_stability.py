import numpy as np
from pytest import approx

from isolume.core.normalization.stability import deviation_about_median


def test_the_deviation_is_about_the_median_and_skips_gaps():
    assert deviation_about_median(np.array([[1, 5], [2, np.nan], [9, 7]])) == approx([8 / 3, 1])
