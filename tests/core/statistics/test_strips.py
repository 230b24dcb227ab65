import numpy as np
import pytest

from isolume.core.linear import Linear
from isolume.core.statistics.strips import map_strips, squared_length, strips


@pytest.mark.parametrize("shape", [(0, 3), (5, 7), (300, 250)])
def test_strips_give_what_whole_planes_give(shape):
    first, second = np.random.default_rng(0).integers(0, 99, (2, *shape))
    [found] = map_strips(lambda values: [squared_length(values)], [first, second], [Linear(2, 1), Linear()])
    assert np.array_equal(found, (2 * first + 1) ** 2 + second**2)
    for scale in (Linear(1, 3), Linear(3, 0), Linear()):
        assert np.array_equal(map_strips(lambda values: [values[0]], [first], [scale])[0], scale(first))


def test_each_strip_is_centred_over_a_row_of_ones():
    found = [(part, strip.tolist()) for part, strip in strips(np.array([[5.0, 6, 7]]), np.array([4.0]), 2)]
    assert found[0] == (slice(0, 2), [[1, 2], [1, 1]]) and found[1][0] == slice(2, 3) and found[1][1][0][0] == 3


def test_an_offset_on_one_plane_alone_is_applied():
    assert map_strips(lambda values: [values.sum(axis=0)], [np.ones(2)] * 2, [Linear(), Linear(1, 5)])[0].tolist() == [
        7,
        7,
    ]
    assert [strip[0, 0] for _, strip in strips(np.arange(7.0)[None], np.zeros(1), 3)] == [0, 3, 6]
    assert [strip[0, :2].tolist() for _, strip in strips(np.arange(5.0)[None], np.zeros(1), 3)] == [[0, 1], [3, 4]]
