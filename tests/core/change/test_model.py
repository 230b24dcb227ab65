import numpy as np
import pytest

from isolume.core.change import Kind, fit_change_model, fit_detector
from isolume.core.linear import Linear
from tests.support.change import EVENTS, landscape_pair, pixels
from tests.support.products import BANDS


@pytest.mark.parametrize(
    ("target", "kinds"),
    [
        (None, [0, Kind.BURN, Kind.WATER_GAIN]),
        (Kind.BURN, [0, Kind.BURN, 0]),
        (Kind.WATER_GAIN, [0, 0, Kind.WATER_GAIN]),
    ],
)
def test_stored_numbers_with_scales_give_the_planted_kinds(target, kinds):
    before, after, truth = landscape_pair(EVENTS["burn"], EVENTS["water-gain"])
    sample = pixels(before, after)
    model = fit_change_model(*sample, BANDS, fit_detector(*sample, BANDS), target=target, reflectance_scale=1)
    planes = [*np.rint(before * 1e4).astype("int16"), *np.rint(after * 2e4 + 1000).astype("uint16")]
    scales = [Linear(1e-4)] * 6 + [Linear(5e-5, -0.05)] * 6
    found, severity = model.name(model.magnitude(planes, scales) > model.threshold, planes, scales)
    assert (found == np.array(kinds)[truth]).mean() > 0.995
    np.testing.assert_array_equal(severity, 4 * (found == Kind.BURN))


def test_a_targets_noise_is_that_of_unchanged_ground():
    rng = np.random.default_rng(0)
    before = rng.uniform(0.1, 0.2, (3, 4000))
    after = before + rng.normal(0, 0.02, before.shape)
    after[:, :1500] += 0.3
    names = ["green", "red", "nir"]
    model = fit_change_model(before, after, names, fit_detector(before, after), target=Kind.BUILT, reflectance_scale=1)
    # The shift is the mean of two bands, and the fitted lines share the noise between the dates.
    assert model.target.noise == pytest.approx(0.02 / np.sqrt(2), rel=0.15)
