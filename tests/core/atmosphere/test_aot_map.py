import numpy as np
from pytest import approx
from scipy import ndimage

from isolume.core.atmosphere.aot_map import AotMap, fill_gaps, recentre, window_sums
from tests.support.arrays import texture


def test_window_sums_equal_a_convolution():
    cells = np.random.default_rng(0).random((7, 9))
    assert window_sums(cells, 5) == approx(ndimage.convolve(cells, np.ones((5, 5)), mode="constant"))


def test_a_gap_in_a_ramp_is_bridged_by_the_ramp():
    ramp = np.add.outer(np.arange(15.0), 2 * np.arange(21.0))
    holed = ramp.copy()
    holed[4:10, 6:13] = np.nan
    assert fill_gaps(holed) == approx(ramp, abs=0.1)


def test_recentring_undoes_the_flattening_at_an_edge():
    ramp, counts = np.add.outer(np.arange(30.0), np.arange(30.0)), np.ones((30, 30))
    means = window_sums(ramp, 5) / window_sums(counts, 5)
    assert means[0, 0] == 2
    assert recentre(means, counts, 5) == approx(ramp, abs=0.7)


def test_a_map_is_bilinear_between_the_centres_of_its_cells():
    aot = AotMap(np.array([[0.0, 4.0], [8.0, 12.0]]), 4)
    steps = np.array([0, 0, 0.5, 1.5, 2.5, 3.5, 4, 4])
    assert aot.at(range(8), range(8)) == approx(np.add.outer(2 * steps, steps))
    assert aot.at(range(3, 5), range(6, 8)) == approx(aot.at(range(8), range(8))[3:5, 6:8])


def test_a_map_of_many_cells_equals_scipys_interpolation():
    values, (rows, cols) = texture((6, 7)), np.mgrid[4:17, 2:20]
    expected = ndimage.map_coordinates(
        values, [(rows + 0.5) / 3 - 0.5, (cols + 0.5) / 3 - 0.5], order=1, mode="nearest"
    )
    assert AotMap(values, 3).at(range(4, 17), range(2, 20)) == approx(expected, abs=1e-6)
