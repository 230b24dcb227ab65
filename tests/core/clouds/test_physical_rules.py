import numpy as np

from isolume.core.clouds.physical import physical_mask
from isolume.core.quality import Quality
from tests.support.clouds import SUN, add_clouds, by_name, ground, opacity, paint


def test_a_pale_shadow_counts_where_the_clouds_outline_falls():
    """It is too light to be a dark patch by itself."""
    image, pale = ground(shape=(260, 300)), ground(shape=(260, 300))
    add_clouds(image)
    cloud, shadow = add_clouds(pale, [(210, 240, 12)])
    image[:, 170:, 190:] = np.where(
        opacity((260, 300), [(210, 240, 12)]) > 0, pale, (pale + ground(shape=(260, 300))) / 2
    )[:, 170:, 190:]
    flags = physical_mask(by_name(image), **SUN).flags
    assert (flags[cloud] == Quality.CLOUD).all() and (flags[shadow] > 0).mean() > 0.9


def test_snow_beside_a_cloud_stays_snow():
    image = ground()
    paint(image, "snow", np.s_[40:80, 78:110])
    add_clouds(image)
    assert (physical_mask(by_name(image), **SUN).flags[50:70, 86:110] == Quality.SNOW).all()
