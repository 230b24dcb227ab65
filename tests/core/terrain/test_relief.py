import math

import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import InputError
from isolume.core.terrain.illumination import Sun
from isolume.core.terrain.relief import ground_rise, illuminate, sun_rays
from tests.support.arrays import texture


def test_a_plane_has_one_slope_to_its_edges_on_oblong_pixels():
    """It rises 0.3 to the east and 0.4 to the north, so it falls to the south-west."""
    light = illuminate(np.add.outer(-4 * np.arange(4), 6 * np.arange(5)), Sun(50, 200), (10, 20))
    assert light.slope_deg == approx(np.full((4, 5), math.degrees(math.atan(0.5))))
    assert light.aspect_deg == approx(np.full((4, 5), 180 + math.degrees(math.atan2(3, 4))))


@pytest.mark.parametrize(("azimuth", "down", "across"), [(180, -1, 0), (90, 0, -1), (0, 1, 0), (270, 0, 1)])
def test_shadows_fall_away_from_the_sun(azimuth, down, across):
    """A tower 60 m high under a sun 30° high shades 104 m, which is three pixels."""
    heights = np.full((9, 13), 500.0)
    heights[4, 6] += 60
    found = np.argwhere(illuminate(heights, Sun(30, azimuth), 30).cast_shadow) - (4, 6)
    assert sorted(found.tolist()) == sorted([step * down, step * across] for step in (1, 2, 3))
    assert not illuminate(heights, Sun(30, azimuth), 30, cast_shadows=False).cast_shadow.any()


def test_a_turned_grid_gives_true_directions():
    """Its rows step east, and its columns north."""
    steps = np.array([[10.0, 0], [0, 20]])
    assert ground_rise(1.0, 4.0, steps) == approx((0.1, 0.2))
    assert list(vars(sun_rays(Sun(45, 90), steps)).values()) == approx([-0.1, 0])


@pytest.mark.parametrize(
    ("heights", "elevation", "size"),
    [(np.ones(4), 30, 30), (np.ones((4, 4)), 30, 0), (np.ones((4, 4)), 0, 30), (np.full((4, 4), np.nan), 30, 30)],
)
def test_what_cannot_be_lit_is_refused(heights, elevation, size):
    with pytest.raises(InputError):
        illuminate(heights, Sun(elevation, 100), size)


@pytest.mark.parametrize("azimuth", [20, 110, 200, 290])
def test_nothing_beyond_the_grid_casts_a_shadow(azimuth):
    """The same hills in a wide void must have the same shadows. The rays repeat every 20 pixels under these suns."""
    heights, sun = 40 * texture((30, 30)), Sun(15, azimuth - 20 + math.degrees(math.atan(0.5)))
    alone, in_void = (
        illuminate(x, sun, 30).cast_shadow for x in (heights, np.pad(heights, 20, constant_values=np.nan))
    )
    assert alone.any() and (alone != in_void[20:-20, 20:-20]).sum() == 0


def test_both_steps_of_an_oblique_grid_enter_both_rises():
    steps = np.array([[6.0, -8], [8, 6]])
    assert ground_rise(*steps @ [0.3, -0.2], steps) == approx((0.3, -0.2))
