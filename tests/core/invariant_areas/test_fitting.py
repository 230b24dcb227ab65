"""The path radiance and the optical depth are planted by eq. 1 of Pons et al."""

import math

import numpy as np
import pytest
from pytest import approx

from isolume.core.invariant_areas.fitting import Areas, fit_areas

REFERENCE, WEIGHT = np.linspace(0.03, 0.4, 60), np.random.default_rng(0).uniform(0.004, 0.006, 60)


def fit(errors=0.0, corrector=-0.05, reference=REFERENCE, fewest=8):
    areas = Areas(20 * WEIGHT + (reference + errors) * math.exp(-2.5 * corrector), WEIGHT, reference)
    return fit_areas(areas, 2.5, 0.015, fewest, (0, 50), (-0.2, 0.3), 0.0)


def test_the_air_comes_back_though_most_areas_are_cloudy():
    cloudy = np.arange(60) % 3 > 0
    found = fit(cloudy * np.random.default_rng(1).uniform(0.05, 0.6, 60))
    assert (found.path_radiance, found.corrector) == approx((20, -0.05), abs=1e-3)
    assert np.array_equal(found.used, ~cloudy) and (found.tolerance_factor, found.enough) == (1, True)


@pytest.mark.parametrize(("error", "factor", "enough"), [(0.012, 1, True), (0.019, 1.5, True), (0.03, 1.5, False)])
def test_the_tolerance_is_widened_once(error, factor, enough):
    found = fit(error * (-1) ** np.arange(60), fewest=55)
    assert (found.tolerance_factor, found.enough) == (factor, enough)


def test_the_air_is_never_clearer_than_its_limit():
    found = fit(corrector=-0.21)
    assert found.corrector == approx(-0.2) and found.path_radiance == approx(21.7, abs=0.3)


def test_areas_that_are_all_alike_take_the_likely_depth():
    areas = Areas(np.full(20, 0.3), np.full(20, 0.005), np.full(20, 0.2))
    found = fit_areas(areas, 2.5, 0.015, 8, (0, 50), (-0.2, 0.3), 0.1)
    assert found.corrector == approx(0.1) and areas.reflectance(found.path_radiance, math.exp(-0.25)) == approx(0.2)


def test_a_larger_group_under_cloud_that_no_air_explains_does_not_win():
    """Two thirds of the areas agree on a path radiance of 80, which is beyond the limit of 50."""
    found = fit((np.arange(60) % 3 > 0) * 60 * WEIGHT * math.exp(-0.125))
    assert found.path_radiance == approx(20, abs=0.01) and found.used.sum() == 20


def test_areas_that_are_nearly_alike_lean_on_the_likely_depth():
    """Their reflectance spans 0.002, so noise of 0.005 would give any slope."""
    reference = np.linspace(0.2, 0.202, 30)
    areas = Areas(0.1 + reference + 0.005 * np.sin(np.arange(30) / 2), np.full(30, 0.005), reference)
    assert fit_areas(areas, 2.5, 0.015, 8, (0, 50), (-0.2, 0.3), 0.0).corrector == approx(0, abs=0.035)
