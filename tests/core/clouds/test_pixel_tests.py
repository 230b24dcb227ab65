"""The limits are those of Zhu and Woodcock (2012); the spectra are textbook values."""

import numpy as np
import pytest

from isolume.core.clouds import brightness_temperature, examine_pixels
from isolume.core.clouds.pixel_tests import PART_SNOW, SNOW, UNSEEN, WATER, WHITE
from isolume.core.errors import MissingBandError
from tests.support.clouds import SPECTRA, by_name
from tests.support.products import BANDS


def examined(spectrum, names=BANDS, **options):
    return examine_pixels(by_name(np.array(spectrum)[:, None], names), **options)


@pytest.mark.parametrize(
    ("spectrum", "marks"),
    [
        (SPECTRA["cloud"], WHITE),
        (SPECTRA["snow"], SNOW | PART_SNOW),
        (SPECTRA["water"], WATER),
        ((0.7, 0.68, 0.68, 0.7, 0.27, 0.2), WHITE),  # ice cloud, with an NDSI of 0.43
        ((0.2, 0.18, 0.17, 0.3, 0.11, 0.07), WHITE | PART_SNOW),  # snow among trees
        ((0.3, 0.31, 0.33, 0.36, 0.5, 0.45), 0),  # pale rock: nir / swir16 is below 0.75
        ((0.12, 0.2, 0.4, 0.5, 0.5, 0.4), 0),  # red soil is not white
        ((0.18, 0.22, 0.25, 0.14, 0.02, 0.01), 0),  # muddy water is neither snow nor cloud
        ((0.6, np.nan, 0.6, 0.6, 0.5, 0.3), UNSEEN),
    ],
)
def test_marks(spectrum, marks):
    assert examined(spectrum).marks[0] == marks


def test_planes():
    found = examined((0.3, 0.28, 0.2, 0.4, 0.2, 0.1), temperature_k=np.array([280.0]))
    assert np.ravel(found[1:]) == pytest.approx([3000, 2000, 3000, 0, 2800], abs=1)


@pytest.mark.parametrize("saturated", [{"blue": np.array([True])}, None])
def test_saturated_blue_counts_as_bright(saturated):
    found = examined((0.33, 0.8, 0.8, 0.82, 0.55, 0.4), saturated=saturated)
    assert found.marks[0] == WHITE
    assert found.haze[0] == pytest.approx(4000, abs=1)


def test_a_detector_that_saturates_in_every_visible_band():
    found = examined((0.3, 0.33, 0.31, 0.7, 0.45, 0.3), saturated={x: np.array([True]) for x in BANDS[:3]})
    assert found.blue[0] == pytest.approx(7000, abs=1)


def test_warm_salt_is_not_snow():
    assert not examined(SPECTRA["snow"], temperature_k=np.array([305.0])).marks[0] & SNOW


def test_surface_reflectance_is_judged_as_from_above():
    surface = examined((0.02, 0.04, 0.02, 0.33, 0.15, 0.06), at_surface=True)
    assert surface.haze[0] == pytest.approx(examined(SPECTRA["forest"]).haze[0], abs=50)


def test_needed_bands_are_named():
    with pytest.raises(MissingBandError, match="nir is missing"):
        examined(SPECTRA["cloud"], BANDS[:3])


def test_temperature_agrees_with_landsat_8s_constants():
    radiance = np.array([5.0, 8.0, 11.0])
    assert brightness_temperature(radiance, 10.9) == pytest.approx(1321.0789 / np.log(774.8853 / radiance + 1), abs=0.3)
    assert np.isnan(brightness_temperature(np.array([0.0, -1.0]), 10.9)).all()
