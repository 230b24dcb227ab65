import math

import numpy as np
import pytest
from pytest import approx

from isolume.core.simulation.patterns import fractal_noise, parcel_means, parcels, smooth_noise


@pytest.mark.parametrize("scale", [1.5, 4])
def test_smooth_noise_has_the_autocorrelation_of_its_gaussian_kernel(scale):
    field, lag = smooth_noise((256, 256), scale, np.random.default_rng(0)), round(2 * scale)
    assert (field.mean(), field.std()) == approx((0, 1), abs=1e-5)
    assert [(field * np.roll(field, lag, axis)).mean() for axis in (0, 1)] == approx([math.exp(-1)] * 2, abs=0.07)


def test_rougher_noise_has_more_fine_detail():
    smooth, rough = (fractal_noise((64, 64), 8, np.random.default_rng(0), roughness=x) for x in (0.2, 0.9))
    assert rough.std() == approx(1) and np.diff(rough).std() > 2 * np.diff(smooth).std()


def test_parcels_are_numbered_and_about_as_large_as_asked():
    labels = parcels((150, 150), 8, np.random.default_rng(0))
    assert np.array_equal(np.unique(labels), np.arange(labels.max() + 1))
    assert 64 < np.median(np.bincount(labels.ravel())[labels]) < 2.2 * 64
    assert parcel_means(np.array([1.0, 3, 8]), np.array([1, 1, 0])).tolist() == [2, 2, 8]
