import numpy as np
import pytest

from isolume.core.clouds.bright_objects import find_bright_objects
from isolume.core.clouds.clear_ground import describe_clear_ground
from isolume.core.clouds.pixel_tests import examine_pixels
from tests.support.clouds import by_name, ground, paint


def objects_of(image, snow=None, **options):
    tests = examine_pixels(by_name(image), **options)
    return find_bright_objects(
        tests, describe_clear_ground(tests), np.zeros(image.shape[1:], bool) if snow is None else snow, 30.0
    )


def test_bright_soil_and_what_is_known_as_snow_are_no_objects():
    image, snow = ground(), np.zeros((180, 200), bool)
    image[:, 10:30, 10:30], snow[50:70, 50:70] = np.array([0.3, 0.31, 0.33, 0.36, 0.5, 0.45])[:, None, None], True
    paint(image, "cloud", np.s_[50:70, 50:70])
    assert not objects_of(image, snow).labels.any()


@pytest.mark.parametrize(("cold_columns", "is_cold"), [(3, False), (5, True)])
def test_an_object_is_cold_if_a_fifth_of_it_is(cold_columns, is_cold):
    image, temperature = ground(), np.full((180, 200), 295.0)
    paint(image, "cloud", np.s_[50:70, 50:70])
    temperature[50:70, 50 : 50 + cold_columns] = 285
    assert objects_of(image, temperature_k=temperature).cold[1] == is_cold


@pytest.mark.parametrize(("side", "is_wide"), [(8, False), (14, True)])
def test_a_patch_between_gaps_is_wide_only_if_it_is_large(side, is_wide):
    image = ground()
    image[:, 30:90, 30:90] = np.nan
    paint(image, "cloud", np.s_[50 : 50 + side, 50 : 50 + side])
    assert objects_of(image).wide[1] == is_wide


def test_an_object_is_over_snow_if_snow_lies_all_round_it():
    image, snow = ground(), np.ones((180, 200), bool)
    snow[50:70, 50:70] = False
    paint(image, "cloud", np.s_[50:70, 50:70])
    assert objects_of(image, snow).over_snow[1] and not objects_of(image).over_snow[1]
