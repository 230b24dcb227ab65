import numpy as np
import pytest

from isolume.core.terrain.shadows import Rays
from tests.support.arrays import texture


def shadow_of(heights, rays, rows=None, cols=None):
    padded, (height, width) = np.pad(heights.astype(np.float32), 500, constant_values=np.nan), heights.shape

    def read(rows, cols):
        return padded[500 + rows.start : 500 + rows.stop, 500 + cols.start : 500 + cols.stop]

    return rays.shadow(
        read, rows or range(height), cols or range(width), np.ptp(heights), range(height if rays.along_rows else width)
    )


@pytest.mark.parametrize(("down", "across"), [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1)])
def test_a_tower_casts_a_shadow_as_long_as_geometry_says(down, across):
    heights = np.zeros((21, 21))
    heights[10, 10] = 55
    found = np.argwhere(shadow_of(heights, Rays(down / 10, across / 10))) - 10
    assert sorted(found.tolist()) == sorted([step * down, step * across] for step in range(1, 6))


def test_a_slope_across_the_rays_does_not_shade_itself():
    assert not shadow_of(np.add.outer(np.zeros(30), 20.0 * np.arange(30)), Rays(0.1, -0.03))[:, 2:-2].any()


@pytest.mark.parametrize("rays", [Rays(0.2, 0.07), Rays(-0.05, -0.3)])
def test_a_window_sees_the_shadows_of_terrain_outside_it(rays):
    heights = 40 * texture((300, 150), scale=5)
    whole = shadow_of(heights, rays)
    assert 0.1 < whole.mean() < 0.9
    assert np.array_equal(shadow_of(heights, rays, range(140, 290), range(33, 71)), whole[140:290, 33:71])
