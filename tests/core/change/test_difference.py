"""Expected values are worked out by hand."""

import numpy as np
import pytest

from isolume.core.change import change_vectors, fit_differencing, scales_differ
from isolume.core.linear import Linear


def test_the_band_that_moved_most_gives_magnitude_and_direction():
    usual = fit_differencing(np.zeros((2, 2)), np.array([[4, 6], [-10, 10]]))
    before, after = np.full((2, 1, 2), 100, "uint8"), np.array([[[108, 104]], [[80, 60]]], "uint8")
    magnitude, direction, signed = usual.measure(before, after)
    assert magnitude.tolist() == [[3, 4]]
    assert direction.tolist() == [[2, 1]]
    assert signed.tolist() == [[[8, 4]], [[-20, -40]]]


def test_rounding_is_not_change_between_identical_dates():
    values = np.array([[1000.0, 2000.0]], "float32")
    assert fit_differencing(values, values).measure(values, np.nextafter(values, 9999))[0].max() < 0.1


def test_angles_and_quadrants_run_anticlockwise():
    after = np.array([[0, 0, 0, 0], [1, -1, -1, 1], [1, 1, -1, -1]])
    length, angle, quadrant = change_vectors(np.zeros((3, 4)), np.add(after, [[1], [0], [0]]), 1, 2)
    np.testing.assert_allclose(length, np.sqrt(3))
    assert (angle.tolist(), quadrant.tolist()) == ([45, 135, 225, 315], [1, 2, 3, 4])
    assert change_vectors(np.zeros((3, 4)), after, 1)[1].tolist() == [0, 180, 180, 0]


@pytest.mark.parametrize(
    ("gain", "offset", "offset_matters", "differ"),
    [
        (1, 0.4, True, False),
        (1, 0.6, True, True),
        (1, 9, False, False),
        (1.04, 0, False, False),
        (1.06, 0, False, True),
    ],
)
def test_scales_differ_from_half_the_noise(gain, offset, offset_matters, differ):
    rng = np.random.default_rng(0)
    after, line = rng.normal(0, 10, 5000), Linear(gain, offset)
    assert scales_differ(line(after) + rng.normal(0, 1, 5000), after, line, offset_matters=offset_matters) == differ
