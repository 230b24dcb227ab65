import math

import numpy as np
from pytest import approx

from isolume.core.invariant_areas.correction import BandAtmosphere, LitBand, pons_reflectance
from isolume.core.invariant_areas.model import TM_BANDS
from isolume.core.terrain.illumination import Illumination, Sun

BAND = LitBand(TM_BANDS["blue"], 0.485, 2000, 3.0)
# Level ground at 0 and 700 m, a slope in grazing light, and one that faces away, under a sun 30° high in the south.
LIGHT = Illumination(
    Sun(30, 180), np.array([0.0, 700, 0, 0]), np.zeros(4), np.tan(np.radians([0, 0, -27, -40])), np.zeros(4, bool)
)


def by_hand(depth, cos_incidence=0.5):
    return math.pi * 20 / (cos_incidence * 2000 * math.exp(-3 * depth))


def test_the_optical_depth_falls_with_height():
    """The standard depth of blue is 0.524 at sea level and 0.416 at 700 m."""
    found = pons_reflectance(np.full(4, 50), BAND, BandAtmosphere(30, -0.1, True), LIGHT)
    assert found == approx([by_hand(0.4242), by_hand(0.3155), np.nan, np.nan], rel=1e-3, nan_ok=True)


def test_kept_shadows_count_as_level_and_grazing_light_is_held_at_a_factor_of_five():
    found = pons_reflectance(np.full(4, 50), BAND, BandAtmosphere(30, 0.2, False), LIGHT, keep_shadows=True)
    assert found == approx([by_hand(0.2), by_hand(0.2), by_hand(0.2, 0.1), by_hand(0.2)])
