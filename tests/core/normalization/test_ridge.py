import numpy as np
import pytest
from pytest import approx

from isolume.core.linear import Linear
from isolume.core.normalization.ridge import Ridge, fit_ridges, near_ridges, on_ridges
from tests.support.arrays import GAINS, OFFSETS, planted_pair


@pytest.mark.parametrize("bands", [1, 3])
def test_planted_lines_come_back_though_half_the_ground_changed(bands):
    values, target = (date[:bands] for date in planted_pair(changed=0.5))
    ridges = fit_ridges(values, target)
    assert [ridge.line.gain for ridge in ridges] == approx(GAINS[:bands], rel=0.004)
    assert [ridge.line.offset for ridge in ridges] == approx(OFFSETS[:bands], abs=0.4)
    assert [ridge.half_width for ridge in ridges] == approx(2.5 * 0.5 * np.hypot(1, GAINS[:bands]), rel=0.08)
    on = on_ridges(ridges, values, target)
    assert on[:1500].mean() < 0.03 and on[1500:].mean() == approx(0.975, abs=0.015)


def test_a_large_lake_does_not_turn_the_line():
    values, target = planted_pair()
    noise = np.random.default_rng(1).normal(0, 0.5, (2, 3, 1400))
    values[:, :1400], target[:, :1400] = noise[0] + ((20 - OFFSETS) / GAINS)[:, None], noise[1] + 20
    assert [ridge.line.gain for ridge in fit_ridges(values.round(), target.round())] == approx(GAINS, rel=0.005)


def test_a_falling_or_constant_band_gets_no_positive_gain():
    values, target = planted_pair()
    values[0], values[1] = -values[0], 7
    assert [ridge.line.gain for ridge in fit_ridges(values, target)] == approx([-GAINS[0], 0, GAINS[2]], rel=0.01)


def test_near_means_within_twice_the_width_in_most_bands():
    ridge, off = Ridge(Linear(2, 1), 1.0), np.array([[0.9, 1.9, 2.1, 2.1], [0, 1.9, 0, -2.1], [0, 1.9, 0, 0]])
    assert near_ridges([ridge] * 3, np.ones((3, 4)), 3 + off).tolist() == [True, True, True, False]
    assert ridge.holds(np.ones(4), 3 + off[0]).tolist() == [True, False, False, False]


def test_the_bands_tell_each_other_noise_that_is_on_one_date_only():
    """The reduced major axis alone would be 4% too flat here."""
    rng = np.random.default_rng(0)
    ground = rng.normal(60, 10, 6000) * np.ones((4, 1))
    ridges = fit_ridges(ground + rng.normal(0, 3, ground.shape), 2 * ground + rng.normal(0, 0.5, ground.shape))
    assert np.mean([ridge.line.gain for ridge in ridges]) == approx(2, rel=0.012)


def test_a_crest_that_is_blurred_in_each_band_is_sharp_in_all_together():
    """Most pixels have changed a little, and more so if they are bright."""
    values, target = planted_pair(6000)
    target[:, :4200] += np.abs(np.random.default_rng(3).normal(0, 0.05, (3, 4200))) * target[:, :4200]
    assert [ridge.line.gain for ridge in fit_ridges(values, target)] == approx(GAINS, rel=0.012)


def test_the_order_of_the_bands_changes_nothing():
    values, target = (date.round() for date in planted_pair(changed=0.2))
    ridges, order = fit_ridges(values, target), [2, 0, 1]
    assert fit_ridges(values[order], target[order]) == [ridges[band] for band in order]


def test_thin_cloud_over_most_of_the_ground_does_not_shift_the_crest():
    """In one band the cloud blurs the crest to one side. In all bands together, the clear third stands apart."""
    values, target = planted_pair(6000)
    target[:, :4000] += np.random.default_rng(3).uniform(0, 6, 4000) * [[1], [0.8], [0.6]] + np.random.default_rng(
        4
    ).normal(0, 2, (3, 4000))
    ridges = fit_ridges(values, target)
    assert [ridge.line(70) for ridge in ridges] == approx(GAINS * 70 + OFFSETS, abs=0.3)
