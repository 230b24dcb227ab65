import numpy as np

from isolume.core.change.sample import FittingSample
from tests.support.arrays import planted_pair


def test_the_limits_are_each_bands_lowest_and_highest_value():
    before, after = planted_pair(500)
    found = FittingSample.of(before, after, None, False)
    assert found.limits.tolist() == [[band.min(), band.max()] for band in (*before, *after)]


def test_clipped_pixels_are_left_out_unless_a_band_varies_only_by_them():
    before, after = planted_pair(500)
    assert FittingSample.of(before.clip(max=np.quantile(before, 0.8)), after, None, False).values.shape[1] < 400
    before[0] = np.r_[0, np.full(498, 50), 99]
    assert FittingSample.of(before, after, None, False).values.shape[1] == 500
