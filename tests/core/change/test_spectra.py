"""Against a planted atmosphere."""

import numpy as np
import pytest

from isolume.core.change import find_roles, fit_detector, fit_spectra
from tests.support.change import EVENTS, landscape_pair, pixels
from tests.support.products import BANDS


def reflectances(before, after, scale):
    found = fit_spectra(before, after, BANDS, fit_detector(before, after, BANDS), reflectance_scale=scale)
    values = np.array([line(x) for line, x in zip(found.scales, found.planes([*before, *after]), strict=True)])
    return found, *found.by_role(values)


def test_roles_take_the_best_band():
    assert find_roles(["swir16", "nir08", "green", "nir"]) == {"green": 2, "red": 2, "nir": 3, "swir16": 0}
    assert find_roles(["b1", "b2"]) == {}


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("scale", [1, 1e-4])
def test_both_dates_go_to_the_clearer_one(order, scale):
    clear, hazy = pixels(*landscape_pair()[:2])
    found, *dates = reflectances(*[clear / scale, hazy / scale][::order], scale)
    assert found.is_normalized
    for date in dates:
        assert np.abs(date["nir"] - clear[3]).mean() < 0.004
        assert date["green"].mean() == pytest.approx(clear[1].mean() - 0.8 * np.quantile(clear[1], 0.01), abs=0.003)


def test_unknown_units_become_rough_reflectance():
    clear, hazy = pixels(*landscape_pair()[:2])
    _, before, after = reflectances(300 * clear + 8, 40_000 * hazy + 5000, None)
    for role in ("nir", "swir16", "swir22"):
        assert np.abs(before[role] - after[role]).mean() < 0.004
        assert np.abs(before[role] - clear[BANDS.index(role)]).mean() < 0.07


def test_the_darkest_ground_is_not_black_where_it_is_close_to_the_brightest():
    """At half of the bright ground's value, it gets a quarter of the reflectance of bright land, 0.36."""
    ground = np.repeat(np.random.default_rng(0).uniform(0, 1, (6, 1000)), 2, axis=1)
    ground[3] = np.clip(40 + 70 * ground[3], 50, 100)
    _, before, _ = reflectances(ground, ground + np.random.default_rng(1).normal(0, 1e-3, ground.shape), None)
    assert (before["nir"].min(), before["nir"].max()) == pytest.approx((0.09, 0.36), abs=0.002)


def test_reflectance_stands_as_it_is_when_all_of_it_has_burned():
    before, after = pixels(*landscape_pair(EVENTS["burn"], rows=80)[:2])
    found, _, burned = reflectances(before, after, 1)
    assert not found.is_normalized
    np.testing.assert_allclose(burned["nir"], after[3])
    assert found.stable_shift == pytest.approx(0.245 / 0.355 + 0.055 / 0.237, abs=0.02)
    assert reflectances(before, after, None)[0].stable_shift == 0
