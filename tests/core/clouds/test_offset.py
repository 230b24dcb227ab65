import numpy as np
import pytest
from scipy import ndimage

from isolume.core.clouds import find_shadow_offset
from tests.support.clouds import CUMULUS, OFFSET, opacity

BRIGHT, DARK = (opacity((180, 200), CUMULUS, offset) > 0 for offset in ((0, 0), OFFSET))


@pytest.mark.parametrize("direction", [None, (-1.0, -1.2)])
def test_the_planted_offset_is_found(direction):
    assert find_shadow_offset(BRIGHT, DARK, BRIGHT, 100, direction).tolist() == list(OFFSET)


@pytest.mark.parametrize(("reach", "direction"), [(100, (1.0, 1.2)), (100, (-1.0, 1.2)), (5, None)])
def test_not_against_the_sun_or_out_of_reach(reach, direction):
    assert find_shadow_offset(BRIGHT, DARK, BRIGHT, reach, direction) is None


def test_unrelated_patches_seldom_give_an_offset():
    found = 0
    for seed in range(20):
        fields = ndimage.gaussian_filter(np.random.default_rng(seed).normal(size=(2, 120, 120)), (0, 2, 2))
        bright, dark = fields[0] > 2.6 * fields.std(), fields[1] > 1.5 * fields.std()
        found += find_shadow_offset(bright, dark, bright, 120) is not None
    assert found <= 1


def test_a_lake_is_not_a_shadow():
    bright, dark = np.zeros((2, 120, 120), bool)
    bright[100:108, 56:64] = dark[:80] = True
    assert find_shadow_offset(bright, dark, bright, 100) is None
