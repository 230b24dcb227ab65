"""Against planted truths."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from isolume.core.change import find_starts


def changed_pair(seed, bands, changed):
    rng = np.random.default_rng(seed)
    before = rng.normal(100, 20, (bands, 2000))
    after = before + rng.normal(0, 1, before.shape)
    after[:, :changed] += rng.normal(80, 10, (bands, changed))
    return before, after


@settings(max_examples=15)
@given(st.integers(0, 99), st.integers(1, 6), st.integers(0, 1200), st.floats(0.3, 3), st.floats(-100, 100))
def test_the_best_start_is_unchanged_ground_on_any_scale(seed, bands, changed, gain, offset):
    before, after = changed_pair(seed, bands, changed)
    best = find_starts(before, gain * after + offset)[0]
    assert best.pixels.size == 700
    assert (best.pixels >= changed).mean() > 0.98


def test_starts_are_distinct_ordered_and_the_same_for_either_order_of_dates():
    before, after = changed_pair(0, 3, 1000)
    starts, swapped = find_starts(before, after), find_starts(after, before)
    assert [x.misfit for x in starts] == sorted(x.misfit for x in swapped)
    assert np.isin(starts[1].pixels, starts[0].pixels).mean() < 0.8
    assert any((start.pixels < 1000).mean() > 0.9 for start in starts[1:])


def test_change_in_one_band_is_set_apart_where_shading_is_the_main_difference():
    rng = np.random.default_rng(0)
    before = rng.normal(100, 10, (5, 3000))
    after = before + rng.normal(0, 8, 3000) + rng.normal(0, 0.5, before.shape)
    after[3, :1800] -= rng.normal(25, 3, 1800)
    assert any((start.pixels >= 1800).mean() > 0.95 for start in find_starts(before, after))


def test_a_lake_is_not_preferred_to_land():
    before, after = changed_pair(0, 3, 0)
    before[:, :900], after[:, :900] = np.random.default_rng(1).normal(10, 0.05, (2, 3, 900))
    after[:, :900] += 30
    assert (find_starts(before, after)[0].pixels >= 900).mean() > 0.5


def test_on_one_scale_a_gain_of_one_beats_a_slightly_better_fit():
    rng = np.random.default_rng(0)
    before = rng.normal(100, 20, (3, 2000))
    after = before + rng.normal(0, 7, before.shape)
    after[:, :1000] = 0.35 * (before[:, :1000] + rng.normal(0, 3.5, (3, 1000))) - 30
    assert (find_starts(before, after, same_scale=True)[0].pixels >= 1000).all()
    assert (find_starts(before, after)[0].pixels < 1000).all()
