import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from isolume.core.atmosphere.dark_object import (
    dark_object_by_count,
    default_dark_count,
    find_dark_object,
    subtract_dark_object,
)
from isolume.core.atmosphere.dos import dos2
from isolume.core.atmosphere.lighting import Lighting
from isolume.core.errors import AssumptionError, NoValidPixelsError
from isolume.core.statistics.histogram import Histogram

TM = Histogram(np.array([3.0, 50, 51, 52, 53, 90]), np.array([40, 600, 999, 1000, 9000, 35_000_000]))


def test_a_whole_scene_gets_songs_rule():
    """The level's own count decides: the cumulative count reaches 1,000 at 51 already."""
    assert find_dark_object(TM, TM.total, 0.0015).value == dark_object_by_count(TM, 1000).value == 52


def test_a_count_that_no_level_reaches_is_refused():
    with pytest.raises(AssumptionError, match="dark_count"):
        dark_object_by_count(TM, 10**8)


@given(st.integers(0, 1000), st.sampled_from([20_000, 200_000]))
def test_bit_depth_does_not_move_the_dark_object(seed, pixels):
    rng = np.random.default_rng(seed)
    reflectance = np.concatenate([rng.normal(0.08, 0.002, pixels // 50), rng.uniform(0.1, 0.4, pixels), [0.001]])
    found = []
    for step in (0.002, 0.00002):
        levels, counts = np.unique(np.round(reflectance / step), return_counts=True)
        found.append(find_dark_object(Histogram(levels, counts), reflectance.size, step).value * step)
    assert found[0] == pytest.approx(found[1], abs=0.003)
    assert 0.07 < found[1] < 0.08  # the planted lake's dark end, not the lone pixel


def test_the_count_follows_the_area_between_5_and_1000():
    assert [default_dark_count(pixels) for pixels in (100, 3_000_000, 10**9)] == [5, 100, 1000]


def test_a_thin_dark_tail_is_not_passed_over():
    """No level of the tail has 5 pixels, so the dark object is the brightest of the darkest 0.1%."""
    dn = np.concatenate([np.arange(10, 50), np.full(19_960, 90)])
    assert find_dark_object(Histogram.of(dn), dn.size, 0.002).value == 29


def test_a_band_is_corrected_by_its_usable_dark_pixels():
    light, radiance = Lighting(2000, 0.485, 60), np.repeat([5.0, 40.0, 90.0, np.nan], 300).reshape(4, -1)
    found = subtract_dark_object(radiance, light, dos2, usable=radiance > 10)
    assert found[1:, 0] == approx([0.01, 0.01 + 50 * math.pi / 500, np.nan], nan_ok=True)
    with pytest.raises(NoValidPixelsError):
        subtract_dark_object(radiance, light, usable=radiance > 100)


def test_deep_data_are_pooled_over_one_8_bit_step():
    """Of a whole scene's 1,000 pixels, the tail has 400 in each 0.002 of reflectance, and the lake 2,000."""
    values, light = np.arange(0.05, 0.3, 2e-5), Lighting(2000, 0.485, 60)
    counts = np.select([values < 0.07, values < 0.08], [4, 20], 3000)
    assert find_dark_object(Histogram(values, counts), counts.sum(), 1).value == approx(0.0703, abs=2e-4)
    radiance = np.r_[10, np.linspace(40, 40.3, 50), np.linspace(41, 200, 20_000)]
    assert subtract_dark_object(radiance, light)[25] == approx(0.01, abs=5e-4)
