import numpy as np
import pytest

from isolume.core.classification.splitting import split_pixels, split_sites

LABELS, SITES = np.repeat([0, 1, 2], [100, 20, 10]), np.arange(130) // 10


def test_each_class_keeps_back_its_share_whatever_the_order():
    rows, cols = np.divmod(np.arange(130), 13)
    held = split_pixels(LABELS, rows, cols, 0.3)
    assert np.bincount(LABELS[held]).tolist() == [30, 6, 3]
    assert np.array_equal(split_pixels(LABELS[::-1], rows[::-1], cols[::-1], 0.3), held[::-1])
    assert not np.array_equal(split_pixels(LABELS, rows, cols, 0.3, seed=1), held)


@pytest.mark.parametrize(("share", "expected"), [(0.01, [10, 10, 0]), (0.3, [30, 10, 0]), (0.99, [90, 10, 0])])
def test_whole_sites_are_kept_back_but_never_all(share, expected):
    held = split_sites(LABELS, SITES, share)
    assert np.bincount(LABELS[held], minlength=3).tolist() == expected
    assert not set(SITES[held]) & set(SITES[~held])
