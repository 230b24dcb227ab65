"""Spectra on either side of each limit."""

import numpy as np
import pytest
from pytest import approx

from isolume.core.clouds.pixel_tests import WHITE, examine_pixels


def examined(**bands):
    return examine_pixels({name: np.array([value]) for name, value in bands.items()})


@pytest.mark.parametrize(
    ("change", "is_white"),
    [({}, True), ({"nir": 1.7}, True), ({"nir": 1.9}, False), ({"swir16": 0.035}, True), ({"swir16": 0.025}, False)],
)
def test_cloud_is_not_lush_and_not_black_in_the_swir(change, is_white):
    grey = {"blue": 0.2, "green": 0.2, "red": 0.2, "nir": 0.3, "swir16": 0.2}
    assert bool(examined(**grey | change).marks[0] & WHITE) == is_white


@pytest.mark.parametrize(("red", "nir", "is_white"), [(0.3, 0.25, True), (0.3, 0.23, False), (0.7, 0.8, False)])
def test_without_swir_muddy_water_and_red_soil_are_not_white(red, nir, is_white):
    assert bool(examined(blue=0.25, green=0.25, red=red, nir=nir).marks[0] & WHITE) == is_white


def test_a_missing_blue_is_brighter_than_green_only_over_dark_ground():
    assert [examined(green=x, red=x, nir=0.5).blue[0] for x in (0.06, 0.5)] == approx([820, 5000], abs=1)


@pytest.mark.parametrize(("red", "expected"), [(0.6, 6000), (0.45, 3000), (0.7, 3000)])
def test_blue_counts_as_clipped_only_where_green_and_red_are_alike(red, expected):
    assert examined(blue=0.3, green=0.6, red=red, nir=0.7).blue[0] == approx(expected, abs=1)
