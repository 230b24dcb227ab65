import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import InvalidParameterError
from isolume.core.registration.shift import Shift
from isolume.core.registration.windows import measure_shift, shift_scatter, window_corners
from tests.support.arrays import texture


def test_windows_are_spread_over_the_image_and_stay_inside():
    assert window_corners((400, 90), 3, 100) == [(50, 0), (150, 0), (250, 0)]
    assert window_corners((160, 100), 5, 100) == [(3, 0), (56, 0)]


def test_the_band_that_matches_gives_the_shift():
    ground = texture((110, 110), scale=1)
    reference, moving = [texture((100, 100), 1), ground[5:105, 5:105]], [texture((100, 100), 2), ground[2:102, 7:107]]
    shift, windows = measure_shift(reference, moving, side=50)
    assert shift.reliable and len(windows) == 4 and (shift.rows, shift.cols) == approx((3, -2), abs=0.03)
    with pytest.raises(InvalidParameterError, match="one shape"):
        measure_shift(ground, ground[1:])


def test_scatter_counts_only_reliable_windows():
    assert shift_scatter(Shift(1, 2, True), [Shift(4, 6, True), Shift(90, 90, False)]) == 5
    assert shift_scatter(Shift(0, 0, False), [Shift(0, 0, False)]) is None


def test_each_window_sees_only_its_own_ground():
    ground = texture((70, 250), scale=1)
    moving = np.hstack([ground[3:63, 5:105], ground[7:67, 105:245]])
    _, (left, right) = measure_shift(ground[5:65, 5:245], moving, across=2, side=60)
    assert (left.rows, right.rows) == approx((2, -2), abs=0.1)
    assert window_corners((30, 30), 3, 100) == [(0, 0)] and window_corners((151, 100), 5, 100)[-1] == (50, 0)
