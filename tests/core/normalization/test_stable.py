import numpy as np
import pytest
from pytest import approx

from isolume.core.normalization.stable import find_stable
from tests.support.arrays import planted_pair


@pytest.mark.parametrize("changed", [0.0, 0.3, 0.65])
def test_the_planted_stable_ground_is_found_whatever_the_gain(changed):
    values, target = planted_pair(changed=changed)
    stable, count = find_stable(values, target), round(3000 * changed)
    assert stable[:count].sum() < 3 and stable[count:].mean() == approx(0.975, abs=0.012)
    assert (find_stable(1e-3 * values + 5, 40 * target) != stable).sum() < 3


def test_a_large_lake_is_not_all_that_is_stable():
    values, target = planted_pair(changed=0.1)
    for date, noise in zip((values, target), np.random.default_rng(1).normal(0, 0.5, (2, 3, 1200)), strict=True):
        date[:, -1200:] = date[:, [-1]] + noise
    assert find_stable(values.round(), target.round())[300:1800].mean() > 0.9


def test_too_few_pixels_show_nothing():
    assert not find_stable(*planted_pair(29)).any() and find_stable(*planted_pair(30)).any()


def test_a_narrow_cluster_does_not_beat_the_wider_ground_that_holds_more():
    values, target = planted_pair(3000, changed=0.3)
    values[:, :900], target[:, :900] = np.random.default_rng(2).normal([[[200]], [[30]]], 0.5, (2, 3, 900))
    stable = find_stable(values, target)
    assert not stable[:900].any() and stable[900:].mean() > 0.95
