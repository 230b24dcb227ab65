"""The truth is planted. Real scenes are in tests/processes/clouds."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from isolume.core.clouds import add_buffer, physical_mask
from isolume.core.quality import Quality
from tests.support.clouds import OFFSET, SUN, add_clouds, by_name, ground, paint
from tests.support.products import BANDS


@pytest.mark.parametrize("sun", [SUN, {}])
@pytest.mark.parametrize("names", [BANDS, BANDS[:4], BANDS[1:4]])
def test_clouds_and_their_shadows_and_nothing_else(sun, names):
    image = ground()
    others = {"water": np.s_[10:30, 120:160], "burn": np.s_[50:80, 130:160], "shade": np.s_[150:165, 100:130]}
    others |= {"sand": np.s_[80:100, 10:40], "roof": np.s_[20:28, 180:188]}
    for cover, where in others.items():
        paint(image, cover, where)
    cloud, shadow = add_clouds(image)
    found = physical_mask(by_name(image, names), **sun)
    assert (found.flags[cloud] == Quality.CLOUD).all()
    assert (found.flags[shadow] > 0).mean() > 0.99
    assert (found.flags[shadow] == Quality.SHADOW).mean() > 0.9
    assert found.shadow_offset == pytest.approx(OFFSET, abs=1)
    assert {cover for cover, where in others.items() if found.flags[where].any()} == set()
    assert (found.flags > 0).sum() < 2 * (cloud | shadow).sum()


def test_surface_reflectance_gives_the_same_mask():
    image = ground()
    add_clouds(image)
    surface = (image - np.array([0.065, 0.035, 0.02, 0.01, 0, 0])[:, None, None]) / 0.87
    above, below = physical_mask(by_name(image), **SUN), physical_mask(by_name(surface), at_surface=True, **SUN)
    assert (above.flags == below.flags).mean() > 0.995


def test_dark_ground_on_the_sunny_side_is_no_shadow():
    image = ground()
    add_clouds(image, offset=(16, 23))
    assert not (physical_mask(by_name(image), **SUN).flags == Quality.SHADOW).any()


def test_a_higher_cloud_has_its_shadow_farther_away():
    image = ground(shape=(260, 300))
    add_clouds(image)
    _, shadow = add_clouds(image, [(235, 270, 10)], (-56, -80))
    assert (physical_mask(by_name(image), **SUN).flags[shadow] == Quality.SHADOW).all()


def test_a_cloud_beyond_the_edge_casts_a_shadow_too():
    image = ground()
    add_clouds(image)
    _, shadow = add_clouds(image, [(100, 212, 8)])
    assert (physical_mask(by_name(image), **SUN).flags[shadow] == Quality.SHADOW).all()


def test_snow_is_snow():
    image = ground()
    paint(image, "snow", np.s_[40:100, 40:100])
    flags = physical_mask(by_name(image), **SUN).flags
    assert (flags[40:100, 40:100] == Quality.SNOW).all()
    assert np.count_nonzero(flags) == 3600


@pytest.mark.parametrize(("kelvin", "flag"), [(275, Quality.CLOUD), (315, 0)])
def test_temperature_tells_cloud_from_a_salt_flat(kelvin, flag):
    image, temperature = ground(), np.full((180, 200), 298.0)
    paint(image, "roof", np.s_[40:100, 40:100])
    temperature[40:100, 40:100] = kelvin
    assert physical_mask(by_name(image), temperature_k=temperature).flags[70, 70] == flag


def test_a_faint_cloud_needs_to_be_cool_if_it_has_no_shadow():
    image = ground()
    cloud, _ = add_clouds(image, [(90, 90, 9)], None)
    faint = by_name(0.75 * ground() + 0.25 * image)
    alone = physical_mask(faint)
    assert not alone.flags.any()
    assert alone.doubtful[90, 90]
    assert physical_mask(faint, temperature_k=297 - 2.0 * cloud).flags[90, 90] == Quality.CLOUD


def test_cirrus_is_cloud_and_a_dry_mountain_is_not():
    image, cirrus = ground(), np.full((180, 200), 0.002)
    image[:, :40] += 0.02
    cirrus[:40] = cirrus[140:] = 0.022
    image[:, 140:] = np.array([0.11, 0.12, 0.14, 0.2, 0.25, 0.2])[:, None, None]
    flags = physical_mask(by_name(image) | {"cirrus": cirrus}).flags
    assert (flags[:40] == Quality.CLOUD).mean() > 0.99
    assert not flags[42:].any()


@pytest.mark.parametrize("shape", [(1, 1), (5, 300), (60, 60)])
def test_an_overcast_is_all_cloud(shape):
    assert (physical_mask(by_name(ground("cloud", shape)), **SUN).flags == Quality.CLOUD).all()


@given(arrays("float32", (6, 4, 5), elements=st.sampled_from([np.nan, np.inf, -0.25, 0, 0.0625, 0.25, 0.75, 2.0**100])))
def test_any_numbers_give_one_flag_a_pixel(values):
    flags = physical_mask(by_name(values.repeat(6, 1).repeat(6, 2)), **SUN).flags
    assert set(np.unique(flags)) <= {0, Quality.CLOUD, Quality.SHADOW, Quality.SNOW}


def test_the_buffer_widens_cloud_over_shadow_over_snow():
    flags = np.array([[0, 0, 4, 0, 8, 64, 64, 0]], "uint8")
    assert add_buffer(flags, 1).tolist() == [[0, 4, 4, 4, 8, 8, 64, 0]]
