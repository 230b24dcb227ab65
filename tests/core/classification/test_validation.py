"""Holding out sites or pixels, and naming clusters, on labels that can be counted by hand."""

import numpy as np
import pytest

from isolume.core.classification.validation import hold_out, name_clusters

# Class 0 has ten sites of ten pixels, class 1 one site of fifty, and class 2 two sites of five.
LABELS = np.repeat([0, 1, 2], [100, 50, 10])
SITES = np.repeat(range(13), [*[10] * 10, 50, 5, 5])
ROWS, COLS = np.divmod(np.arange(160), 16)


@pytest.mark.parametrize(
    ("sites", "min_kept", "by_pixel", "counts"),
    [(SITES, 5, [1], [30, 15, 5]), (SITES, 6, [1, 2], [30, 15, 3]), (None, 0, [0, 1, 2], [30, 15, 3])],
)
def test_whole_sites_are_held_out_where_a_class_can_spare_them(sites, min_kept, by_pixel, counts):
    held, found = hold_out(LABELS, sites, ROWS, COLS, share=0.3, min_kept=min_kept)
    assert (found, np.bincount(LABELS[held]).tolist()) == (by_pixel, counts)
    assert (np.unique(SITES[held & (LABELS == 0)]).size == 3) == (sites is not None)


def test_a_share_of_nothing_holds_nothing_out():
    held, by_pixel = hold_out(LABELS, SITES, ROWS, COLS, share=0)
    assert (held.any(), by_pixel) == (False, [])


def test_a_cluster_takes_its_commonest_class():
    classes, purity = name_clusters(np.array([0, 0, 0, 1, 1, 3]), np.array([2, 2, 1, 1, 0, 0]), 4)
    assert classes.tolist() == [2, 0, -1, 0]
    np.testing.assert_allclose(purity, [2 / 3, 0.5, np.nan, 1])
