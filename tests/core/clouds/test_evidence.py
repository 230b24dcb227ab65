import numpy as np
import pytest

from isolume.core.clouds import evidence
from isolume.core.clouds.evidence import BLIND, CLOUD, DARK, SNOW, UNSEEN, Roles
from isolume.core.quality import Quality


def test_roles():
    assert Roles.of(["red", "blue", "swir16", "nir"]) == Roles(1, 3, 2)
    assert Roles.of([f"b{n}" for n in range(1, 7)]) == Roles(0, 3, 4)
    assert Roles.of(["red"]) is None


@pytest.mark.parametrize(
    ("own", "other", "level", "marks"),
    [
        ((10, 2, 2), (0, 1, 1), 40, 0),  # cloud
        ((2, 2, 2), (0, 1, 1), 0, 0),  # within the ground's variation
        ((10, 0.5, 2), (0, 1, 1), 0, 0),  # brighter, but the near infrared fell: bare ground
        ((-1, 0.4, 0.4), (0, 1, 1), 0, DARK),
        ((-1, 0.05, 0.05), (0, 0.5, 0.5), 0, 0),  # a lake, under haze on the other date
        ((16, 2, 2), (9, 1.5, 1.5), 0, 0),  # a roof, likewise
        ((20, 2, 0.3), (0, 1, 1), 80, SNOW),
        ((0, 0.05, 0.05), (0, 0.1, 0.1), 0, BLIND),
    ],
)
def test_weighing_one_pixel(own, other, level, marks):
    found = evidence.weigh(*(np.array(date, "float32")[:, None] for date in (own, other)))
    assert np.ravel(found).tolist() == [level, marks]


def test_a_shore_is_not_as_bright_as_cloud_when_only_the_lake_is_stable():
    lake = np.array([[200.0], [100.0]]) + np.random.default_rng(0).normal(0, 5, (2, 700))
    values = np.hstack([lake, np.tile([[900.0], [2600.0]], 300)])
    blue, nir = evidence.common_scales(values, np.arange(1000) < 700, False)
    assert evidence.BRIGHT < blue(900.0) < evidence.VERY_BRIGHT
    assert evidence.is_black(np.array([0, nir(100.0)]))


def test_cells_keep_the_peak_the_rim_and_every_mark():
    level, marks, flags, other = np.zeros((4, 6, 6), "uint8")
    level[:3, :3], level[1, 1], marks[4, 4], flags[0, 5], other[5, 0] = 20, 90, DARK, Quality.CLOUD, Quality.FILL
    cells = evidence.gather(level, marks, flags, other, 3)
    assert cells.marks.tolist() == [[0, CLOUD], [UNSEEN, DARK]]
    assert (cells.peak.tolist(), cells.rim.tolist()) == ([[90, 0], [0, 0]], [[20, 0], [0, 0]])
