"""Expected values are the papers' equations, written out again."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from isolume.core.atmosphere.dos import clark_dos, cost1, cost2, dos1, dos2, dos3, dos4
from isolume.core.atmosphere.lighting import Lighting
from isolume.core.errors import AssumptionError
from isolume.core.normalization.cross_calibration import paolini_dos3

LIGHT = Lighting(2000, 0.485, 60, 20)
SUN, VIEW, DEPTH = 0.5, math.cos(math.radians(20)), 0.16267
THROUGH_VIEW, THROUGH_SUN = math.exp(-DEPTH / VIEW), math.exp(-DEPTH / SUN)
MODELS = [dos1, dos2, dos3, dos4, clark_dos, cost1, cost2, paolini_dos3]


def terms(air):
    return air.view_transmittance, air.sun_transmittance, air.diffuse_irradiance


@pytest.mark.parametrize(
    ("air", "expected"),
    [
        (dos1(40, LIGHT), (1, 1, 0)),
        (dos2(40, LIGHT), (1, SUN, 0)),
        (dos2(40, replace(LIGHT, wavelength_um=1.65)), (1, 1, 0)),
        (dos3(40, LIGHT, 140), (THROUGH_VIEW, THROUGH_SUN, 140)),
    ],
)
def test_songs_models_dim_the_dark_object_too(air, expected):
    view, sun, skylight = expected
    assert terms(air) == approx(expected, rel=1e-4)
    assert air.path_radiance == approx(40 - 0.01 * view * (1000 * sun + skylight) / math.pi, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "expected"), [(clark_dos, (VIEW, 1, 0)), (cost1, (VIEW, SUN, 0)), (cost2, (THROUGH_VIEW, THROUGH_SUN, 0))]
)
def test_clarks_models_have_one_path_radiance(model, expected):
    assert terms(model(40, LIGHT)) == approx(expected, rel=1e-4)
    assert model(40, LIGHT).path_radiance == approx(40 - 10 / math.pi)


def test_dos3_has_the_skylight_of_molecules():
    assert dos3(40, LIGHT).diffuse_irradiance == approx(139, rel=0.02)


def test_dos4_solves_eqs_9_and_10():
    air = dos4(40, LIGHT)
    assert air.optical_depth == approx(-SUN * math.log(1 - 4 * math.pi * air.path_radiance / 1000), rel=1e-7)
    depth = air.optical_depth
    assert terms(air) == approx((math.exp(-depth / VIEW), math.exp(-depth / SUN), math.pi * air.path_radiance))
    assert air.to_reflectance(LIGHT)(40) == approx(0.01)
    assert terms(dos4(1, LIGHT)) == (1, 1, 0)


@pytest.mark.parametrize("dark", [100, [40, 100]])
def test_dos4_refuses_a_dark_object_that_leaves_no_sunlight(dark):
    with pytest.raises(AssumptionError, match=r"0.485 µm.* 0.31, .*30.0° high"):
        dos4(dark, LIGHT)


@pytest.mark.parametrize("dtype", [np.float32, float])
@pytest.mark.parametrize("model", MODELS)
def test_arrays_give_what_each_number_gives(model, dtype):
    rows = np.array([(40, 2000, 0.485, 30, 0), (12, 1000, 0.84, 50, 5), (0.2, 200, 1.65, 60, 20)], dtype)

    def reflectance(dark, *light):
        return model(dark, Lighting(*light)).to_reflectance(Lighting(*light))(60.0)

    assert reflectance(*rows.T) == approx([reflectance(*row) for row in rows.tolist()], rel=1e-5)
    assert type(reflectance(*rows[0].tolist())) is float
