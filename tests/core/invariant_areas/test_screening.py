import numpy as np
import pytest
from pytest import approx

from isolume.core.invariant_areas.screening import (
    brightness_outliers,
    is_ideal_state,
    semivariance,
    variogram_outliers,
    variogram_sums,
)


@pytest.mark.parametrize(
    ("lowest_bit", "values", "bad"),
    [
        (0, 4, {1, 2}),
        (3, 8, {6, 7}),
        (6, 4, {3}),
        (8, 4, {2, 3}),
        (14, 2, set()),
        *((bit, 2, {1}) for bit in (2, 10, 11, 12, 13, 15)),
    ],
)
def test_each_field_of_the_modis_state(lowest_bit, values, bad):
    """From the MOD09 user guide: cloud, land or sea, aerosol, cirrus, salt pan, and the single flags."""
    assert set(np.flatnonzero(~is_ideal_state(np.arange(values) << lowest_bit))) == bad
    assert not is_ideal_state(np.array([np.nan]))[0]


def test_the_variogram_of_a_ramp_is_half_the_squared_rise():
    ramp = np.add.outer(np.arange(20.0), np.arange(20.0))[None]
    ramp[0, 5, 5] = np.nan
    assert semivariance(variogram_sums(ramp, 2))[0] == approx([0.5, 2, 8, 32])
    assert np.isnan(semivariance(variogram_sums(ramp[:, :5, :5]))[0]).tolist() == [False, False, True, True]


def test_an_odd_date_is_found_but_a_season_is_not():
    variograms = 1e-3 * np.random.default_rng(0).uniform(0.98, 1.02, (12, 2, 4))
    variograms[3, 1, 2] *= 3
    variograms[5, 0] *= 1.5
    variograms[7, 0, 0] /= 2
    found = variogram_outliers(variograms, ["red", "nir"])
    assert set(found) == {3, 7} and "nir at lag 4 is 3 times" in found[3]
    assert variogram_outliers(variograms[:4], ["red", "nir"]) == {}
    means = np.full((12, 1), 0.2)
    means[2], means[3] = 0.25, 0.23
    assert brightness_outliers(means, ["red"]) == {2: "its mean reflectance in red is +0.050 from the usual"}
    means[:4] = 0.3
    assert brightness_outliers(means, ["red"]) == {}
