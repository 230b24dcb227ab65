"""Chavez's (1988) classes, and haze spectra worked out by hand."""

import math

import pytest
from pytest import approx

from isolume.core.atmosphere.haze import chavez_exponent, excess_haze, predict_haze, relative_scattering
from isolume.core.atmosphere.lighting import Lighting
from isolume.core.atmosphere.rayleigh import rayleigh_path_reflectance

LIGHTS = {"blue": Lighting(2000, 0.485, 60), "red": Lighting(1500, 0.66, 60), "nir": Lighting(1000, 0.83, 60)}


def one_percent(name):
    return 0.01 * LIGHTS[name].solar_irradiance * 0.5 / math.pi


@pytest.mark.parametrize(
    ("dn", "exponent"),
    [(40, -4), (55, -4), (56, -2), (74, -2), (76, -1), (94, -1), (96, -0.7), (114, -0.7), (116, -0.5)],
)
def test_the_classes_of_haze_are_chavezs(dn, exponent):
    """His limits are DN of TM 1, whose radiance then ran from −1.52 to 152.1 over 255 steps."""
    radiance = -1.52 + dn * 153.62 / 255 - 0.02
    assert chavez_exponent(radiance, LIGHTS["blue"]) == exponent


def test_without_a_blue_band_the_air_is_taken_as_clear():
    assert chavez_exponent([10, 90], Lighting(1800, 0.55, 30)).tolist() == [-2, -2]


@pytest.mark.parametrize(
    ("blue", "share_in_red"), [(30, 0.2916), (40, 0.5400), (50, 0.7348), (60, 0.8060), (70, 0.8572)]
)
def test_predicted_haze_falls_with_wavelength(blue, share_in_red):
    """The shares are (0.66 / 0.485) to the powers −4, −2, −1, −0.7 and −0.5."""
    found = predict_haze({"red": 99, "blue": blue, "nir": 2}, LIGHTS)
    assert found.start == "blue"
    assert found.lowered == approx({"red": (blue - one_percent("blue")) * share_in_red + one_percent("red")}, rel=2e-4)


def test_a_given_exponent_and_the_shortest_band_are_used():
    found = predict_haze({"red": 20, "nir": 99}, {name: LIGHTS[name] for name in ("nir", "red")}, -1)
    assert (found.start, found.exponent) == ("red", -1)
    assert found.lowered["nir"] == approx((20 - one_percent("red")) * 0.66 / 0.83 + one_percent("nir"))


def test_a_dark_object_below_one_percent_means_no_haze():
    assert relative_scattering([0, 1], LIGHTS["blue"], LIGHTS["red"], -2) == approx([one_percent("red")] * 2)


def with_aerosol(**paths):
    total = {
        name: 0.01 + path + rayleigh_path_reflectance(LIGHTS[name].wavelength_um, 60) for name, path in paths.items()
    }
    return excess_haze(
        {name: 100 * one_percent(name) * x for name, x in total.items()}, {name: LIGHTS[name] for name in paths}
    )


def test_haze_cannot_fall_more_slowly_than_the_root_of_the_wavelength():
    ceiling = 0.1 * (0.485 / 0.83) ** 0.5
    assert with_aerosol(nir=ceiling + 0.019, blue=0.1) == {}
    assert with_aerosol(nir=ceiling + 0.021, blue=0.1) == approx({"nir": 0.021})
    assert with_aerosol(blue=0.2) == approx({"blue": 0.08})
    assert with_aerosol(blue=-0.05, red=0.03) == approx({"red": 0.03})


def test_the_clearest_of_the_shorter_bands_sets_the_ceiling():
    assert with_aerosol(blue=0.1, red=0.01, nir=0.06) == approx({"nir": 0.06 - 0.01 * (0.66 / 0.83) ** 0.5})
