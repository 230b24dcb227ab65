import numpy as np
from pytest import approx

from isolume.core.arrays import as_float32, as_numbers, cos_zenith


def test_a_single_number_becomes_a_float_that_leaves_float32_alone():
    assert (np.ones(2, np.float32) * as_numbers(np.float64(2))).dtype == np.float32


def test_longer_values_become_floating_point_with_nan_where_masked():
    assert as_numbers([1, 2]) ** -1 == approx([1, 0.5])
    assert as_numbers(np.ones(2, np.float32)).dtype == as_float32([1, 2]).dtype == np.float32
    for convert in (as_numbers, as_float32):
        assert convert(np.ma.array([1, 2], mask=[0, 1])) == approx([1, np.nan], nan_ok=True)


def test_no_light_arrives_from_the_horizon_on():
    assert cos_zenith([0, -60, 89, 90, 120]) == approx([1, 0.5, 0.0174524, np.nan, np.nan], nan_ok=True)
