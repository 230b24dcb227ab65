import numpy as np
from pytest import approx

from isolume.core.atmosphere.cells import CellSums
from tests.support.arrays import forest


def test_cells_sum_clear_pixels_and_pad_the_edge():
    toa = forest(np.array([[0.02, 0.04, 0.08], [0.08, np.nan, 0.02]]))
    cells = CellSums.of(toa, 2)
    assert (cells.counts.tolist(), cells.usable_pixels) == ([[3, 2]], 5)
    assert cells.sums["red"][0] == approx([0.07, 0.05])
    assert cells.sums["swir22_squared"][0] == approx([0.0084, 0.0068])
    assert CellSums.of(toa, 2, (0.05, 0.1)).sums["swir22"][0] == approx([0.06, 0.02])


def test_any_size_is_padded_to_whole_cells():
    assert CellSums.of(forest(np.full((7, 4), 0.03)), 3).counts.tolist() == [[9, 3], [9, 3], [3, 1]]
