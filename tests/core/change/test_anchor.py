"""Against a planted burn that covers most of a grassland."""

import numpy as np
import pytest

from isolume.core.change import anchor_detector, detect_change, fit_detector
from tests.support.change import COVERS, EVENTS, landscape_pair, pixels
from tests.support.products import BANDS


def mostly_burned():
    """The scar keeps the pattern of the ground, so that it fits a line as well as the unburned quarter does."""
    rng, truth = np.random.default_rng(0), np.zeros((80, 80), bool)
    truth[:60] = True
    ground = np.array(COVERS["grass"])[:, None, None] * rng.uniform(0.8, 1.2, truth.shape)
    ground = ground * rng.uniform(0.95, 1.05, ground.shape)
    scar = np.array([0.9, 0.8, 0.8, 0.65, 0.7, 1.15])[:, None, None]
    dates = ground, np.where(truth, scar * ground, ground)
    return *(date + rng.normal(0, 0.001, date.shape) for date in dates), truth


@pytest.mark.parametrize("order", [1, -1])
def test_the_land_whose_burn_ratio_stayed_is_taken_as_unchanged(order):
    *dates, truth = mostly_burned()
    sample = pixels(*dates[::order])
    first = fit_detector(*sample, BANDS, textbook_start=True)
    second = anchor_detector(*sample, BANDS, first, 1.0)
    agreement = [((x.magnitude(np.vstack(sample)) > x.threshold) == truth.ravel()).mean() for x in (first, second)]
    assert agreement[0] < 0.5
    assert agreement[1] > 0.98


@pytest.mark.parametrize("target", ["any", "burn"])
def test_a_burn_of_three_quarters_is_mapped_and_doubted(target):
    before, after, truth = mostly_burned()
    found = detect_change(before, after, BANDS, target=target, is_reflectance=True)
    assert (found.change == truth).mean() > 0.98
    assert found.reliability.level != "high"


def test_a_sound_fit_is_kept_and_so_is_one_that_cannot_be_judged():
    sample = pixels(*landscape_pair(EVENTS["burn"])[:2])
    sound = fit_detector(*sample, BANDS, same_scale=True)
    assert anchor_detector(*sample, BANDS, sound, 1.0) is sound
    sample = pixels(*mostly_burned()[:2])
    inverted = fit_detector(*sample, BANDS, textbook_start=True)
    assert anchor_detector(*sample, BANDS, inverted, None) is inverted
    assert anchor_detector(*sample, list("abcdef"), inverted, 1.0) is inverted
