"""The area table, worked by hand, and lone pixels against scipy's labelling."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from isolume.core.evaluation import area_table, lone_pixels


def test_losses_and_gains():
    table = area_table(np.array([[100, 30, 10], [4, 40, 0], [0, 6, 10]]))
    assert {key: column.tolist() for key, column in vars(table).items()} == {
        "before": [140, 44, 16],
        "after": [104, 76, 20],
        "lost": [40, 4, 6],
        "gained": [4, 36, 10],
        "change": [-36, 32, 4],
        "overall_change_percent": [-18, 16, 2],
    }


@given(st.integers(0, 999))
def test_lone_pixels_are_the_patches_of_one(seed):
    classes = np.random.default_rng(seed).integers(0, 3, (9, 13))
    for value in range(3):
        labels = ndimage.label(classes == value)[0]
        sizes = np.bincount(labels.ravel())[labels]
        np.testing.assert_array_equal(lone_pixels(classes)[labels > 0], sizes[labels > 0] == 1)
