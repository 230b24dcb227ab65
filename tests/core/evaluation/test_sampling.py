"""Stratified samples, against allocations worked by hand and the frequencies that chance must give."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from isolume.core.evaluation import allocate_samples, first_of_each_stratum, random_order


@pytest.mark.parametrize(
    ("total", "pixels", "minimum", "expected"),
    [
        (100, [1000, 3000, 6000], 2, [10, 30, 60]),
        (100, [1000, 3000, 6000], 25, [25, 25, 50]),
        (100, [7, 3000, 6000], 25, [7, 31, 62]),
        (90, [100, 3000, 60_000], 50, [30, 30, 30]),
        (10, [1450, 3200, 5350], 1, [2, 3, 5]),  # 1.45, 3.2 and 5.35: the largest remainder gets the last
        (100, [4, 5], 50, [4, 5]),
    ],
)
def test_allocation(total, pixels, minimum, expected):
    assert allocate_samples(total, np.array(pixels), minimum, np.array(pixels)).tolist() == expected


@given(st.integers(1, 3000), st.lists(st.integers(1, 10**9), min_size=1, max_size=12), st.integers(1, 80))
def test_an_allocation_keeps_its_total_and_its_limits(total, pixels, minimum):
    pixels = np.array(pixels)
    counts, floors = allocate_samples(total, pixels / pixels.sum(), minimum, pixels), np.minimum(minimum, pixels)
    assert counts.sum() == min(total, pixels.sum())
    assert (counts <= pixels).all()
    assert floors.sum() > total or (counts >= floors).all()


def test_every_pixel_is_as_likely_as_any_other():
    rows, cols = np.divmod(np.arange(200), 20)
    drawn = [first_of_each_stratum(rows * 0, random_order(rows, cols, seed), np.array([10])) for seed in range(600)]
    assert stats.chisquare(np.bincount(np.concatenate(drawn), minlength=200)).pvalue > 0.01


def test_a_pixel_of_three_times_the_area_is_drawn_three_times_as_often():
    rows, cols = np.divmod(np.arange(200_000), 500)
    keys = random_order(rows, cols, 0, np.where(rows < 200, 3.0, 1.0))
    assert np.mean(rows[np.argsort(keys)[:2000]] < 200) == pytest.approx(0.75, abs=0.03)


@given(st.integers(0, 999))
def test_the_lowest_keys_of_each_stratum_are_chosen(seed):
    rng = np.random.default_rng(seed)
    strata, keys, counts = rng.integers(-1, 3, 50), rng.random(50), rng.integers(0, 20, 4)
    expected = [
        i for i in range(50) if strata[i] >= 0 and np.sum(keys[strata == strata[i]] < keys[i]) < counts[strata[i]]
    ]
    assert first_of_each_stratum(strata, keys, counts).tolist() == expected
