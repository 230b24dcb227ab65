import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

from isolume.core.clouds import shadows

MASKS = arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=12))


@given(MASKS, st.integers(0, 14))
def test_growing_agrees_with_scipy(mask, cells):
    np.testing.assert_array_equal(shadows.grown(mask, cells), ndimage.maximum_filter(mask, 2 * cells + 1))


@given(MASKS, st.integers(-14, 14), st.integers(-14, 14))
def test_moving_agrees_with_scipy(mask, rows, cols):
    expected = ndimage.shift(mask.astype(int), (rows, cols), order=0, cval=1)
    np.testing.assert_array_equal(shadows.moved(mask, np.array([rows, cols])), expected)


def test_each_object_finds_its_own_shadow_and_a_dark_field_has_no_outline():
    labels, dark = np.zeros((80, 90), int), np.zeros((80, 90), bool)
    labels[60:66, 10:16], labels[60:66, 60:66] = 1, 2
    dark[40:46, 10:16] = dark[:59, 45:85] = True
    found = shadows.match_shadows(labels, 2, dark, labels > 0, np.array([-15, 0]), np.array([-30, 0]))
    assert found.offsets[1].tolist() == [-20, 0]
    assert found.share.tolist() == [0, 1, 1]
    assert shadows.shadow_contrast(shadows.surrounds_of(labels, 2), found, dark, labels > 0).tolist() == [0, 1, 0]
    fallen = shadows.cast(labels, np.array([False, True, False]), found.offsets)
    np.testing.assert_array_equal(fallen[:, :40], dark[:, :40])
    assert not fallen[:, 40:].any()


@pytest.mark.parametrize(("direction", "is_proven"), [(None, False), ((-1.0, 0.0), True)])
def test_one_small_pair_proves_nothing_without_the_sun(direction, is_proven):
    labels, dark = np.zeros((80, 90), int), np.zeros((80, 90), bool)
    labels[60:68, 10:18], dark[45:53, 10:18] = 1, True
    choices = [np.array([False, False]), np.array([False, True])]
    assert (shadows.proven_offset(labels, choices, dark, labels > 0, 50, direction) is not None) == is_proven


@pytest.mark.parametrize("fields_are_dark", [False, True])
def test_the_border_is_shadow_only_where_dark_ground_usually_is(fields_are_dark):
    cloud, shadow, unseen, dark = np.zeros((4, 100, 100), bool)
    cloud[40:55, 40:55] = shadow[20:35, 40:55] = dark[20:35, 40:55] = dark[85:93, 10:18] = True
    dark[10:40, 60:90] = fields_are_dark
    found = shadows.shadows_from_outside(dark, cloud, shadow, unseen, np.array([-20, 0]), 5)
    assert found.sum() == found[85:93, 10:18].sum() == (0 if fields_are_dark else 64)
