import numpy as np
import pytest
from pytest import approx

from isolume.core.classification.isodata import History, fit_isodata

CENTRES = np.array([[10.0, 1000], [30, 5000], [60, 2000], [80, 9000]])
TRUTH = np.repeat(np.arange(4), [400, 300, 200, 100])
PIXELS = (CENTRES[TRUTH] + np.random.default_rng(0).normal(size=(1000, 2)) * (0.5, 50)).T


@pytest.mark.parametrize(
    "options",
    [
        {"classes": 4},
        {"classes": 4, "initial_classes": 1},
        {"classes": 9, "initial_classes": 9},
        {"classes": 4, "initial_classes": 12},
    ],
)
def test_planted_clusters_are_found_from_dark_to_bright(options):
    clusters, history = fit_isodata(PIXELS, **options)
    assert np.array_equal(clusters(PIXELS), TRUTH) and history.converged
    assert clusters.means == approx(CENTRES, rel=0.01)
    start = options.get("initial_classes", 2)
    assert start + history.splits - history.merges - history.dissolved == 4


def test_the_limits_are_kept():
    assert len(fit_isodata(PIXELS, 3)[0].centres) == 3
    assert 150 <= np.bincount(fit_isodata(PIXELS, 4, min_share=0.15)[0](PIXELS)).min() < 1000
    assert len(fit_isodata(PIXELS, 4, initial_classes=1, split_sd=3)[0].centres) == 1
    assert fit_isodata(PIXELS, 4, max_iterations=1)[1] == History(iterations=1, splits=1)


def test_a_constant_feature_does_no_harm():
    values = np.vstack([PIXELS, np.full(1000, 7)])
    assert np.array_equal(fit_isodata(values, 4)[0](values), TRUTH)


def test_with_no_room_left_two_like_clusters_merge_so_that_a_wide_one_can_split():
    """The start cuts the large cluster in two, and puts both small ones in the third part."""
    truth = np.repeat([0, 1, 2], [800, 200, 200])
    values = np.array([0.0, 50, 80])[truth] + np.random.default_rng(0).normal(0, 4, 1200)
    clusters, history = fit_isodata(values[None], 3, initial_classes=3)
    assert np.array_equal(clusters(values[None]), truth) and (history.merges, history.splits) == (1, 1)


def test_the_split_that_gains_most_comes_first():
    """Halving the large pair removes more variance than halving the small one, which lies further apart."""
    values = np.repeat([0.0, 10, 100, 116], [400, 400, 50, 50])[None]
    assert fit_isodata(values, 3, initial_classes=1)[0].means.ravel() == approx([0, 10, 108])
