import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from isolume.core.errors import NoValidPixelsError
from isolume.core.normalization.ranks import average_ranks, matching_curve, ordinal_ranks, rank_curve


@given(st.lists(st.integers(0, 9), min_size=1, max_size=30))
def test_ranks_are_scipys_over_the_pixels_that_all_dates_have(numbers):
    first, expected = np.array([*numbers, 5.0]), stats.rankdata(numbers)
    ranks = ordinal_ranks([[first], [np.r_[np.exp(numbers), np.nan]]])
    assert ranks[:, 0] == approx(np.array([[*expected / len(numbers), np.nan]] * 2), nan_ok=True)
    assert rank_curve(first[:-1])(first[:-1]) == approx(expected / len(numbers))


def test_a_run_of_ranks_goes_on_from_those_below():
    assert average_ranks(np.array([2, 0, 1]), below=10).tolist() == [11.5, 12.5, 13]
    with pytest.raises(NoValidPixelsError):
        ordinal_ranks([[[1, np.nan]], [[np.nan, 1]]])


@pytest.mark.parametrize("pixels", [200, 20_000])
def test_matching_undoes_a_curve(pixels):
    target = np.random.default_rng(0).uniform(1, 2, pixels)
    assert np.abs(matching_curve(target**3, target[::-1])(target**3) - target).max() < 1e-4


def test_ties_take_the_mean_of_their_ranks_and_the_ends_go_on_straight():
    values, target = np.array([1, 1, 3, 3]), np.array([10, 20, 30, 60])
    slope = target.std()
    assert matching_curve(values, target)(np.array([0, 1, 2, 3, 5])) == approx([15 - slope, 15, 30, 45, 45 + 2 * slope])
    assert matching_curve(np.ones(4), target)(np.array([0, 9])).tolist() == [30, 30]


def test_beyond_its_ends_a_curve_has_the_ratio_of_the_deviations():
    values = np.array([0.0, 4, 8])
    assert matching_curve(values, 3 * values + 1)(np.array([-10, 0, 20])) == approx([-29, 1, 61])
