import numpy as np
import pytest

from isolume.core.clouds import examine_pixels
from isolume.core.clouds.clear_ground import describe_clear_ground, sunlit_level
from tests.support.clouds import by_name, ground, paint


def test_the_ground_is_measured_between_the_clouds():
    image, kelvin = ground(), np.tile(np.linspace(290, 300, 200), (180, 1))
    paint(image, "cloud", np.s_[:130, :])
    kelvin[:130] = 260
    found = describe_clear_ground(examine_pixels(by_name(image), temperature_k=kelvin))
    assert (found.blue, found.haze) == pytest.approx((850, 625), abs=10)
    assert found.temperature == pytest.approx((2917.5, 2982.5), abs=2)


def test_an_overcast_is_not_its_own_ground():
    found = describe_clear_ground(examine_pixels(by_name(ground("cloud"))))
    assert (found.blue, found.temperature) == (1000, None)


def test_the_sunlit_level_follows_the_land_and_not_its_shadows():
    infrared = np.full((200, 800), 2000, "int16")
    infrared[:, 400:] = 4000
    infrared[50:110, 20:120] = 500
    level = sunlit_level(infrared, np.ones(infrared.shape, bool), 30)
    assert (level[80, 70], level[80, 700]) == (2000, 4000)
    assert not sunlit_level(infrared, np.zeros(infrared.shape, bool), 30).any()
