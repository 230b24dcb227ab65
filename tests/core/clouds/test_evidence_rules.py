import numpy as np
import pytest
from pytest import approx

from isolume.core.clouds.evidence import BLIND, CLOUD, DARK, SNOW, UNSEEN, Roles, common_scales, gather
from isolume.core.quality import Quality


def test_unnamed_bands_run_from_blue_to_infrared():
    found = [Roles.of([f"b{number}" for number in range(count)]).bands for count in (3, 4, 6)]
    assert found == [[0, 2], [0, 3], [0, 3, 4]]


def test_stable_ground_is_0_in_the_haze_band_and_1_in_the_infrared():
    values = np.random.default_rng(0).normal([[60], [90]], [[2], [5]], (2, 5000))
    values[1, :100] = 10
    haze, infrared = common_scales(values, np.arange(5000) >= 100, False)
    assert (haze(60), infrared(10), infrared(90)) == approx((0, 0, 1), abs=0.05)


def test_over_the_sea_the_infrared_is_scaled_by_the_land():
    values = np.repeat([[50.0, 70], [10, 90]], [900, 100], axis=1)
    assert common_scales(values, np.arange(1000) < 900, False)[1](np.array([10, 30])) == approx([0, 1])


@pytest.mark.parametrize(
    ("flag", "other_flag", "expected"),
    [
        (0, 0, SNOW | DARK),
        (Quality.CLOUD, 0, CLOUD | DARK),
        (0, Quality.CLOUD, SNOW | BLIND),
        (0, Quality.SNOW, SNOW | BLIND),
        (0, Quality.FILL, UNSEEN),
    ],
)
def test_flags_overrule_what_the_comparison_suggests(flag, other_flag, expected):
    """A cloud is no snow, and ground that is merely darker than cloud or snow is no shadow."""
    level, marks, flags, others = (np.full((1, 1), x, np.uint8) for x in (0, SNOW | DARK, flag, other_flag))
    assert gather(level, marks, flags, others, 1).marks[0, 0] == expected
