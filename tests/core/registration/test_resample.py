import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from isolume.core.quality import Quality
from isolume.core.registration.resample import translate, translate_flags, undo_shift
from isolume.core.registration.shift import Shift


def bowl(rows, cols):
    return 0.3 * rows**2 - 0.2 * rows * cols + cols


@given(st.floats(-3, 3), st.floats(-3, 3))
def test_cubic_convolution_moves_a_quadratic_exactly(down, across):
    """Keys (1981) proves this for a = −0.5."""
    rows, cols = np.indices((16, 18))
    found = undo_shift(bowl(rows - down, cols - across), Shift(down, across, True))
    assert found[5:-5, 5:-5] == approx(bowl(rows, cols)[5:-5, 5:-5], abs=1e-4)


def test_a_gap_does_not_grow():
    image = np.ones((9, 9))
    image[4, 4] = np.nan
    assert np.argwhere(np.isnan(translate(image, 0.3, -0.4))).tolist() == [[2, 2]]


def test_cloud_spreads_to_the_pixels_that_it_is_mixed_into_and_fill_does_not():
    flags = np.zeros((9, 9), np.uint8)
    flags[4, 4] = Quality.CLOUD | Quality.FILL
    assert translate_flags(flags, 0.3, -0.3)[1:4, 1:4].tolist() == [[0, 4, 4], [0, 5, 4], [0, 0, 0]]
    assert np.count_nonzero(translate_flags(flags, 0.04, 0.06)) == 2
