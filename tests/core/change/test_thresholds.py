"""Expected values come from scipy, or from trying every split."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from isolume.core import change


@given(st.lists(st.tuples(st.integers(0, 9), st.booleans()), min_size=1, max_size=30))
def test_no_split_has_fewer_errors(pixels):
    magnitude, changed = (np.array(column) for column in zip(*pixels, strict=True))
    errors = ((magnitude > change.least_error_threshold(magnitude, changed)) != changed).sum()
    assert errors == min(((magnitude > split) != changed).sum() for split in magnitude)


def test_the_fitted_noise_level_is_that_of_chi():
    lengths = 3 * stats.chi(4).rvs(200_000, random_state=0)
    assert change.fitted_chi_threshold(lengths, 0.001) == pytest.approx(3 * stats.chi(4).isf(0.001), rel=0.01)
    assert change.fitted_chi_threshold(np.full(9, 2.0), 0.001) == 2


def test_two_means_lies_midway_between_the_means():
    assert change.two_means_threshold(np.array([9, 1, 2, 3, 2, 13])) == (2 + 11) / 2


def test_the_largest_of_several_normals_passes_at_the_rate():
    assert 1 - (1 - 2 * stats.norm.sf(change.largest_normal_threshold(6, 0.05))) ** 6 == pytest.approx(0.05)


@pytest.mark.parametrize("changed", [0, 30, 1000])
def test_discoveries_are_those_of_benjamini_and_hochberg(changed):
    magnitude = stats.chi(3).rvs(3000, random_state=1)
    magnitude[:changed] += 3
    expected = stats.false_discovery_control(stats.chi(3).sf(magnitude)) <= 0.01
    np.testing.assert_array_equal(change.discoveries(magnitude, 3, 0.01), expected)
