import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import ndimage

from isolume.core.quality import Quality
from isolume.core.terrain.illumination import Illumination, Sun, pixel_gradient
from tests.support.arrays import texture


def slope_facing(slope, aspect, sun, cast=False):
    rise, aspect = math.tan(math.radians(slope)), math.radians(aspect)
    return Illumination(sun, *(np.array([x]) for x in (0.0, -rise * math.sin(aspect), -rise * math.cos(aspect), cast)))


@given(st.floats(1, 70), st.floats(1, 359), st.floats(5, 89), st.floats(0, 360))
def test_incidence_is_the_textbook_formula(slope, aspect, elevation, azimuth):
    light, (s, z, turn) = (
        slope_facing(slope, aspect, Sun(elevation, azimuth)),
        np.radians([slope, 90 - elevation, azimuth - aspect]),
    )
    assert light.cos_incidence[0] == approx(np.cos(z) * np.cos(s) + np.sin(z) * np.sin(s) * np.cos(turn), abs=1e-9)
    assert (light.slope_deg[0], light.aspect_deg[0], light.sun.tan_elevation) == approx((slope, aspect, 1 / np.tan(z)))


@pytest.mark.parametrize(
    ("slope", "cast", "flag"),
    [
        (19, False, 0),
        (21, False, Quality.GRAZING_LIGHT),
        (41, False, Quality.TERRAIN_SHADOW),
        (21, True, Quality.TERRAIN_SHADOW),
    ],
)
def test_a_slope_that_turns_from_the_sun_is_flagged(slope, cast, flag):
    assert slope_facing(slope, 0, Sun(40, 180), cast).flags().tolist() == [flag]


def test_the_sun_may_differ_from_pixel_to_pixel():
    level = Illumination(Sun(np.array([30, 90]), 0), *np.zeros((3, 2)), np.zeros(2, bool))
    assert level.cos_incidence == approx([0.5, 1]) and np.isnan(level.aspect_deg).all()
    assert level.take(np.array([False, True])).cos_incidence == approx([1])


def test_the_gradient_is_horns_and_voids_do_not_grow():
    heights = texture((8, 9))
    for axis, found in enumerate(pixel_gradient(heights)):
        assert found == approx(ndimage.sobel(heights, axis)[1:-1, 1:-1] / 8)
    plane = np.add.outer(2.0 * np.arange(5), -3.0 * np.arange(5))
    plane[2, 2] = np.nan
    for rise, found in zip((2, -3), pixel_gradient(plane), strict=True):
        assert found == approx(rise + 0 * plane[1:-1, 1:-1], nan_ok=True)
