import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import MissingBandError
from isolume.core.normalization.hall import ControlSets, fit_hall, rectification

COVERS = np.array(
    [
        (55, 20, 14, 8, 5, 3),
        (60, 25, 18, 110, 60, 20),
        (80, 40, 50, 60, 90, 50),
        (120, 70, 90, 90, 150, 90),
        (70, 35, 25, 250, 130, 40),
    ],
    float,
).T
"""DN of water, forest, soil, concrete, and a crop that is brighter than the concrete."""
TARGET = np.repeat(COVERS, [20, 300, 500, 20, 160], axis=1)


def test_the_sets_are_water_and_concrete_wherever_they_lie():
    fits, _ = fit_hall(0.8 * TARGET[:, ::-1] + 6, TARGET)
    assert [(fit.map.gain, fit.map.offset, fit.pifs) for fit in fits] == [approx((1.25, -7.5, 20))] * 6
    assert fits[3].details == approx({"dark": 12.4, "bright": 78, "reference_dark": 8, "reference_bright": 90})


def test_each_set_gets_its_share():
    plane = np.random.default_rng(0).random((2, 1000))
    assert [members.sum() for members in ControlSets.find(*plane, 0.05).select(*plane)] == [50, 50]


def test_sets_that_coincide_or_lack_bands_give_no_line():
    assert rectification(5, 5, 1, 9).gain == 0
    with pytest.raises(MissingBandError, match="there are 3 bands"):
        fit_hall(TARGET[:3], TARGET[:3])


def test_the_smaller_set_is_the_count_of_pifs():
    target = np.repeat(COVERS, [12, 300, 500, 28, 160], axis=1)
    assert fit_hall(target, target)[0][0].pifs == 12
