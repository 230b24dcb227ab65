import numpy as np

from isolume.core.clouds import examine_pixels
from isolume.core.clouds.bright_objects import find_bright_objects
from isolume.core.clouds.clear_ground import describe_clear_ground
from tests.support.clouds import add_clouds, by_name, ground, paint


def test_traits_of_planted_objects():
    image, kelvin = ground(), np.full((180, 200), 295.0)
    paint(image, "roof", np.s_[10:20, 10:20])
    paint(image, "roof", np.s_[170:175, :])
    cloud, _ = add_clouds(image, [(60, 70, 20), (120, 140, 7)], None)
    kelvin[cloud], kelvin[10:20, 10:20] = 285, 305
    tests = examine_pixels(by_name(image), temperature_k=kelvin)
    objects = find_bright_objects(tests, describe_clear_ground(tests), np.zeros_like(cloud), 30)

    def traits(row, col):
        names = ("thick", "wide", "soft", "puffy", "domed", "cold", "cool", "warm", "hot", "at_sea", "over_snow")
        return {name for name in names if getattr(objects, name)[objects.labels[row, col]]}

    assert traits(15, 15) == {"thick", "warm", "hot"}
    assert traits(172, 50) == {"thick"}
    assert traits(120, 140) == {"thick", "soft", "puffy", "domed", "cold", "cool"}
    assert traits(60, 70) == traits(120, 140) | {"wide"}
    assert traits(100, 10) == set()
    assert objects.size[objects.labels[15, 15]] == objects.area(objects.hot).sum() == 100
    assert objects.share_of(np.indices(cloud.shape)[0] < 15)[objects.labels[15, 15]] == 0.5
