import numpy as np

from isolume.core.terrain.water import is_water


def test_reflectance_follows_fmasks_water_test():
    red, nir = np.array([(0.1, 0.1), (0.12, 0.115), (0.1, 0.104), (0.04, 0.048), (0.045, 0.052), (0.03, 0.045)]).T
    assert is_water(red, nir, reflectance=True).tolist() == [True, False, False, True, False, False]


def test_other_units_need_a_clearly_negative_ndvi():
    assert is_water(np.array([50.0, 50, 0]), np.array([29.0, 31, 0]), reflectance=False).tolist() == [
        True,
        False,
        False,
    ]


def test_both_limits_of_the_second_test_count():
    assert is_water(np.array([0.036, 0.034]), np.array([0.043, 0.043]), reflectance=True).tolist() == [True, False]
