import numpy as np
import pytest
from scipy import ndimage

from isolume.core.simulation.terrain import simulate_terrain


def test_water_is_level_and_lowest_and_crosses_the_scene():
    terrain = simulate_terrain((200, 240), seed=3)
    assert np.all(terrain.elevation_m[terrain.water] == terrain.elevation_m.min())
    bodies, _ = ndimage.label(terrain.water)
    assert set(bodies[:, 0]) & set(bodies[:, -1]) - {0}


def test_too_small_a_grid_is_refused():
    with pytest.raises(ValueError, match="at least 32"):
        simulate_terrain((8, 100))


def test_the_relief_is_as_asked_in_proportion_to_the_grid():
    terrain = simulate_terrain((60, 90), relief_m=1000, pixel_size_m=10)
    assert (terrain.elevation_m.min(), terrain.elevation_m.max(), terrain.pixel_size_m) == (200, 300, 10)


def test_the_river_runs_through_the_middle_and_the_hills_are_high():
    terrain = simulate_terrain((120, 120))
    assert 0.02 < terrain.water.mean() < 0.15 and not terrain.water[:20].any() and not terrain.water[-20:].any()
    assert (terrain.elevation_m > 250).mean() > 0.2
