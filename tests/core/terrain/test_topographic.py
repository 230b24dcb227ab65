"""The shading is planted by the model of each method, so these test the inversion."""

import math

import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import InvalidParameterError
from isolume.core.terrain.illumination import Sun
from isolume.core.terrain.relief import illuminate
from isolume.core.terrain.topographic import TerrainCorrection, correct_topography
from tests.support.arrays import texture

LIGHT = illuminate(55 * texture((60, 60), scale=4), Sun(35, 150), 30)
LEVEL, UNLIT = math.sin(math.radians(35)), LIGHT.flags() != 0
SHADED = 0.2 * LIGHT.cos_incidence + 0.05 + 1e-5 * texture((60, 60), 1)


def test_slopes_come_out_as_level_ground_and_unlit_ones_as_nan():
    band, lake = SHADED.copy(), np.arange(60) < 35
    band[:, lake], band[0] = 0.01, np.nan
    corrected, models = correct_topography({"nir": band}, LIGHT, land=~lake & np.ones((60, 1), bool))
    assert UNLIT.any() and models["nir"].c == approx(0.25, abs=1e-3)
    assert corrected["nir"][1:, 35:] == approx(
        np.where(UNLIT, np.nan, 0.2 * LEVEL + 0.05)[1:, 35:], abs=1e-4, nan_ok=True
    )


@pytest.mark.parametrize("method", ["c", "scs-c", "minnaert", "cosine"])
def test_gentle_and_shadowed_ground_can_be_left_as_it_was(method):
    found = correct_topography({"nir": SHADED}, LIGHT, method, min_slope_deg=10, keep_shadows=True)[0]["nir"]
    left = (LIGHT.slope_deg <= 10) | LIGHT.shadow
    assert found[left] == approx(SHADED[left], rel=1e-5)
    assert np.isfinite(found).all() and np.abs(found - SHADED)[~left].mean() > 0.01


def test_only_sunlit_slopes_are_fitted():
    assert np.array_equal(
        TerrainCorrection().fitting_pixels(LIGHT, np.ones((60, 60), bool)), ~UNLIT & (LIGHT.slope_deg > 5)
    )


def test_a_wrong_method_or_shape_is_named():
    with pytest.raises(InvalidParameterError, match="'teillet' is not one of"):
        correct_topography({"nir": SHADED}, LIGHT, "teillet")
    with pytest.raises(InvalidParameterError, match="nir is not of the terrain's shape"):
        correct_topography({"nir": SHADED[1:]}, LIGHT)
