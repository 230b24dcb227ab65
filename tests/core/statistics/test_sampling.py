import itertools

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from isolume.core.statistics.sampling import (
    is_held_out,
    sample_positions,
    scramble,
    series_sample_size,
    stride_for,
    uniform_at,
)


def test_the_mixer_is_splitmix64():
    """The generator's first outputs from a state of 0, as its reference implementation gives them."""
    zero = np.zeros(1, int)
    assert [int(scramble(zero, zero, seed)[0]) for seed in (0, 1)] == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]


@given(st.integers(1, 9), st.integers(1, 35), st.integers(1, 35))
def test_a_sample_has_one_pixel_a_cell_however_the_image_is_cut(stride, row, col):
    def places(rows, cols):
        return list(zip(*sample_positions(rows, cols, stride), strict=True))

    side = 36 * stride
    whole = places(range(side), range(side))
    parts = [places(rows, cols) for rows in (range(row), range(row, side)) for cols in (range(col), range(col, side))]
    assert sorted(itertools.chain(*parts)) == sorted(whole)
    assert len({(r // stride, c // stride) for r, c in whole}) == len(whole) == 36**2


def test_the_draws_are_even_and_independent():
    rows, cols = np.indices((200, 200)).reshape(2, -1)
    assert is_held_out(rows, cols).mean() == approx(0.3, abs=0.01)
    assert np.unique(uniform_at(rows, cols)).size == rows.size
    assert abs(np.corrcoef(uniform_at(rows, cols), uniform_at(rows, cols, 1))[0, 1]) < 0.02
    rows, cols = sample_positions(range(200), range(200), 2)
    assert np.bincount(2 * (rows % 2) + cols % 2) == approx([2500] * 4, rel=0.06)


def test_the_size_of_a_sample_is_bounded():
    assert [stride_for(pixels, 100) for pixels in (0, 100, 101, 10_000)] == [1, 1, 2, 10]
    assert [series_sample_size(dates) for dates in (2, 100)] == [250_000, 15_000]
