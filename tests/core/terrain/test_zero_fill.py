"""Planted hills, with zeros planted as a collar, as a sea, or as both."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from isolume.core.terrain.zero_fill import SHORE_HALO, count_shores, find_zero_fill

ROWS, COLS = np.mgrid[:120, :120]
OUTSIDE = np.hypot(ROWS - 60, COLS - 60) > 52


def hills(seed):
    field = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=ROWS.shape), 8)
    return 60 * field / field.std()


def shores_of(metres):
    return count_shores(np.pad(metres, SHORE_HALO, constant_values=np.nan), 30.0, 4)


def fill_of(metres):
    surrounds = np.count_nonzero(metres[::119, ::119] == 0) >= 3
    return find_zero_fill(shores_of(metres), surrounds=surrounds).repeat(4, 0).repeat(4, 1) & (metres == 0)


@given(st.integers(0, 1000), st.sampled_from([0.1, 1, 3]))
def test_a_collar_is_fill_and_a_coast_is_not(seed, relief):
    land = hills(seed) * relief
    assert (fill_of(np.where(OUTSIDE, 0, land + 400 * relief).round()) == OUTSIDE).all()
    assert not fill_of(np.maximum(land, 0).round()).any()


def test_an_island_is_not_a_collar():
    assert not fill_of(np.maximum(800 - 16 * np.hypot(ROWS - 60, COLS - 60), 0).round()).any()


def test_a_low_bluff_along_one_side_is_a_coast():
    assert not fill_of(np.where(COLS < 40, 0, 30 + hills(0) / 30).round()).any()


def test_a_clip_that_crosses_a_coast_keeps_its_sea():
    found = fill_of(np.where(ROWS < 15, 0, np.maximum(6.0 * (COLS - 40), 0)))
    assert found[:15, 60:].all() and not found[30:].any()


@pytest.mark.parametrize("is_resampled", [False, True])
def test_an_edge_that_was_resampled_is_noticed(is_resampled):
    clipped = np.where(OUTSIDE, 0, hills(1) + 400)
    metres = ndimage.shift(clipped, (0.5, 0.5), order=1, mode="nearest") if is_resampled else clipped
    assert fill_of(metres)[0, 0] and shores_of(metres).is_blended == is_resampled
