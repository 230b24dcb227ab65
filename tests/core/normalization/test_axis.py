import numpy as np
import pytest
from pytest import approx

from isolume.core.linear import Linear
from isolume.core.normalization.axis import Axis, axis_of_lines, fit_cylinder, major_axis

POINTS = (
    np.outer([2, 1, 2], np.linspace(10, 50, 2000)) + np.random.default_rng(0).normal(0, 1, (3, 2000)) + [[5], [0], [9]]
)


def test_distances_are_those_of_the_cross_product():
    axis = major_axis(POINTS)
    assert axis.direction == approx([2 / 3, 1 / 3, 2 / 3], abs=0.005)
    expected = np.linalg.norm(np.cross(POINTS.T - POINTS.mean(axis=1), axis.direction), axis=1)
    assert axis.distances(POINTS) == approx(expected)


def test_a_cylinder_holds_its_share_and_lies_within_its_strip():
    cylinder = fit_cylinder(POINTS, major_axis(POINTS), 0.1)
    inside, (a, b, c) = POINTS[:, cylinder.holds(POINTS)], cylinder.strip()
    assert inside.shape[1] == 200 and fit_cylinder(POINTS, cylinder.axis, 0.001).holds(POINTS).sum() == 30
    assert 0.9 * cylinder.radius < np.abs(a * inside[0] + b * inside[1] + c).max() <= cylinder.radius


def test_in_rounded_data_a_cylinder_is_widened_beyond_a_lake():
    points = np.hstack([POINTS[:2].round(), np.repeat([[45.0], [20.0]], 100, axis=1)])
    axis = axis_of_lines([Linear(0.5, -2.5), Linear()], 20)
    assert axis.centre == approx([45, 20]) and axis.direction == approx(np.array([2, 1]) / 5**0.5)
    tilted = Axis(axis.centre, np.array([0.9, 0.19**0.5]))
    assert points[1, fit_cylinder(points, tilted, 0.01).holds(points)].std() > 5


@pytest.mark.parametrize("order", [[0, 1], [1, 0], [2, 1, 0]])
def test_the_axis_is_a_unit_vector_towards_bright(order):
    direction = major_axis(POINTS[order] / 1000).direction
    assert direction.min() > 0 and np.linalg.norm(direction) == approx(1)


def test_a_cylinder_that_holds_only_a_lake_is_doubled():
    points, axis = (
        np.hstack([POINTS[:2].round(), np.repeat([[45.0], [20.0]], 100, axis=1)]),
        Axis(np.array([45.0, 20]), np.array([0.896, 0.444])),
    )
    assert 160 <= fit_cylinder(points, axis, 0.01).holds(points).sum() < 1000
