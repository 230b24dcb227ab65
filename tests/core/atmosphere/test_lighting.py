import math

import numpy as np
from pytest import approx

from isolume.core.atmosphere.lighting import Atmosphere, Lighting


def test_reflectance_is_songs_eq_6():
    light, air = Lighting(2000, 0.5, 60, 60), Atmosphere(30, 0.8, 0.7, 100)
    assert (light.cos_view, light.white_radiance) == approx((0.5, 1000 / math.pi))
    assert air.to_reflectance(light)(94) == approx(math.pi * 64 / (0.8 * (1000 * 0.7 + 100)))
    assert Atmosphere(30).to_reflectance(light)(94) == approx(math.pi * 64 / 1000)
    assert Lighting(2000, 0.5, 60).cos_view == 1


def test_the_night_side_of_an_image_is_nan():
    assert np.isnan(Lighting(2000, 0.5, [60, 91]).white_radiance).tolist() == [False, True]
