import numpy as np
import pytest
from pytest import approx

from isolume.core.atmosphere.response import Response
from isolume.core.errors import InvalidParameterError
from isolume.core.targets.spectrum import make_spectrum

NM = np.arange(400.0, 1001)
RED = Response(0.65, (1.0, 0.0, 3.0), "")


@pytest.mark.parametrize(
    ("wavelengths", "scale", "unit"), [(NM, 100, None), (NM / 1000, 1, None), (NM, 100, "percent")]
)
def test_a_band_sees_the_weighted_mean_in_any_unit(wavelengths, scale, unit):
    spectrum = make_spectrum(wavelengths[::-1], scale * NM[::-1] / 2000, unit, "it")
    assert spectrum.seen_by(RED) == approx((650 + 3 * 655) / 4 / 2000)
    assert spectrum.seen_by(Response(0.9975, (1.0, 1.0, 1.0), "")) is None


def test_a_hole_is_not_bridged_but_a_coarse_spectrum_is():
    assert make_spectrum(NM, np.where(abs(NM - 650) < 70, -9999, 0.3), None, "it").seen_by(RED) is None
    assert make_spectrum(NM[::200], np.full(4, 0.3), None, "it").seen_by(RED) == approx(0.3)


def test_noise_in_the_water_bands_does_not_decide_the_unit():
    spectrum = make_spectrum(np.array([500, 900, 1400, 1900, 2450]), np.array([0.2, 0.4, 30, -7, 9]), None, "it")
    assert spectrum.reflectance.tolist() == [0.2, 0.4]


@pytest.mark.parametrize(
    ("wavelengths", "values", "unit", "cause"),
    [
        ([500], [0.2], None, "fewer than two"),
        ([5000, 6000], [0.2, 0.3], None, "neither nm nor µm"),
        ([500, 600], [1.2, 1.8], None, "ambiguous"),
        ([500, 600], [20, 30], "fraction", "no reflectance as a fraction"),
        ([500, 600], [-0.2, -0.3], None, "negative"),
    ],
)
def test_what_is_no_spectrum_is_refused(wavelengths, values, unit, cause):
    with pytest.raises(InvalidParameterError, match=cause):
        make_spectrum(np.array(wavelengths), np.array(values), unit, "it")


def test_huge_marks_for_no_data_and_blank_wavelengths_are_dropped():
    spectrum = make_spectrum(np.array([400, 500, np.nan, 700]), np.array([20, 1e30, 30, 40]), None, "it")
    assert spectrum.wavelengths_um.tolist() == [0.4, 0.7] and spectrum.reflectance == approx([0.2, 0.4])
