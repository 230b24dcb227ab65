"""Against planted faults."""

import numpy as np
import pytest

from isolume.core.change import unfit_bands, usable_bands
from isolume.core.change.sample import FittingSample, thinned
from isolume.core.errors import AssumptionError, NoValidPixelsError


def dates(bands):
    return np.random.default_rng(0).uniform(45, 100, (2, bands, 3000))


def test_unfit_bands_are_left_out():
    before, after = dates(4)
    before[0], after[2], after[3] = 5, 2 * after[1], np.minimum(after[3], 65)
    assert unfit_bands(before, after) == [0, 2, 3]
    assert usable_bands(before, after) == [1]
    with pytest.raises(AssumptionError, match="constant"):
        usable_bands(before[:1], after[:1])
    with pytest.raises(NoValidPixelsError, match="19 pixels"):
        usable_bands(before[:, :19], after[:, :19])


def test_clipped_and_flooded_pixels_are_not_fitted():
    before, after = dates(2)
    after[:, :1500], before[0, 1500:1800] = after[:, :1500] / 20, 100
    sample = FittingSample.of(before, after, None)
    assert 45 <= sample.values.min() < sample.values.max() < 100
    assert sample.values.shape[1] == pytest.approx(1200, abs=100)
    assert (sample.share_of(0.3), sample.share_of(0.6)) == pytest.approx((0.6, 0.8), abs=0.04)


def test_thinning_keeps_the_order_and_takes_the_same_pixels_of_each_date():
    values = np.arange(100)[None]
    assert (np.diff(thinned(values, 30)) > 0).sum() == 29
    np.testing.assert_array_equal(thinned(values, 30), thinned(values + 5, 30) - 5)
