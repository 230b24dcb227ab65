import numpy as np
from pytest import approx

from isolume.core.clouds.clear_ground import sunlit_level


def test_the_sunlit_level_follows_a_gradient_between_the_centres_of_its_tiles():
    """Tiles are 200 cells wide, so the 60th percentile of a ramp lies 20 cells beyond the middle of each."""
    ramp = 1000 + np.arange(600.0) * np.ones((200, 1))
    found = sunlit_level(ramp, np.ones(ramp.shape, bool), 30)
    assert found[100] == approx(1020 + np.arange(600).clip(100, 500), abs=5)


def test_a_tile_with_no_land_takes_the_level_of_the_whole_image():
    infrared = np.repeat([[2000.0, 50]], 200, axis=1).repeat(200, axis=0)
    assert sunlit_level(infrared, infrared > 100, 30) == approx(np.full((200, 400), 2000))
    assert not sunlit_level(infrared, infrared < 0, 30).any()
