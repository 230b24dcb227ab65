import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.atmosphere.dark_object import dark_object_by_count, find_dark_object
from isolume.core.errors import AssumptionError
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
