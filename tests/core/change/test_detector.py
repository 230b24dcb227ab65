"""Against planted truths."""

import numpy as np
import pytest
from scipy import stats

from isolume.core.change import fit_detector, fit_from_stable_ground, fit_rivals, plain_detector
from isolume.core.linear import Linear
from tests.support.change import EVENTS, landscape_pair, pixels


def dates(changed=0, bands=3, noise=1.0):
    rng = np.random.default_rng(0)
    before = rng.normal(100, 20, (bands, 3000))
    after = 0.5 * (before + rng.normal(0, noise, before.shape)) + 30
    after[:, :changed] = rng.normal(150, 5, (bands, changed))
    return before, after


@pytest.mark.parametrize("changed", [0, 300, 1800])
@pytest.mark.parametrize("bands", [1, 3])
def test_it_finds_the_lines_and_the_change(changed, bands):
    before, after = dates(changed, bands)
    detector = fit_detector(before, after)
    assert detector.is_anchored
    assert detector.threshold == pytest.approx(stats.chi(bands).isf(0.0027))
    assert (detector.lines[0].gain, detector.lines[0].offset) == pytest.approx((2, -60), rel=0.02)
    found = detector.magnitude([*before, *after]) > detector.threshold
    assert (found == (np.arange(3000) < changed)).mean() > 0.99


def test_plain_irmad_from_stable_ground_bears_what_the_textbook_start_does_not():
    *images, truth = landscape_pair(EVENTS["vegetation-loss"], rows=46)
    (before, after), cleared = pixels(*images), truth.ravel() == 1
    np.testing.assert_array_equal(fit_from_stable_ground(before, after).chi_square(before, after) > 60, cleared)
    textbook = fit_detector(before, after, textbook_start=True)
    assert (textbook.magnitude([*before, *after]) > textbook.threshold)[cleared].mean() < 0.5


def test_ground_may_vary_by_a_quarter_of_the_contrast_and_more_where_it_is_unusual():
    detector = fit_detector(*dates(bands=1))
    before, after = np.array([100.0, 140.0]), np.array([110.0, 150.0])
    # 10 is two quarters of the deviation, 20; and 140 lies two deviations from the centre.
    found = detector.magnitude([before, after], [Linear(), Linear(0.5, 30)])
    np.testing.assert_allclose(found, [2, 1], rtol=0.06)


def test_noise_that_is_larger_sets_the_scale():
    before, after = dates(bands=1, noise=10)
    detector = fit_detector(before, after)
    assert (detector.magnitude([*before, *after]) > detector.threshold).mean() < 0.005


def test_change_that_borders_on_the_noise_is_not_absorbed():
    rng = np.random.default_rng(0)
    before = rng.normal(100, 20, (1, 3000))
    rise = np.append(np.zeros(1200), rng.uniform(5, 45, 1800))
    after = before + rise + rng.normal(0, 3, before.shape)
    detector = fit_detector(before, after)
    assert (detector.magnitude([*before, *after]) > detector.threshold)[rise > 35].mean() > 0.8


def test_widespread_change_is_found_in_many_bands():
    rng = np.random.default_rng(0)
    before = rng.normal(100, 10, (110, 2400))
    after = before + rng.normal(0, 1, before.shape) + 20 * (np.arange(2400) < 1000)
    detector = fit_detector(before, after)
    found = detector.magnitude([*before, *after]) > detector.threshold
    np.testing.assert_array_equal(found, np.arange(2400) < 1000)


def test_a_clipped_value_is_a_bound():
    before, after = dates(bands=1)
    after = np.clip(after, 72, 88)
    detector = fit_detector(before, after)
    found = detector.magnitude([np.array([170.0, 30.0, 70.0]), np.array([88.0, 72.0, 88.0])]) > detector.threshold
    assert found.tolist() == [False, False, True]


def test_a_flood_is_change_even_where_crops_hide_it_from_a_difference():
    before, after = np.random.default_rng(0).uniform(45, 100, (2, 2, 3000))
    after[:, :1500] = after[:, :1500] / 20
    detector = fit_detector(before, after)
    found = detector.magnitude([*before, *after]) > detector.threshold
    assert found[:1500].all()
    assert found[1500:].mean() < 0.2
    assert not detector.is_anchored
    assert not detector.is_lit(np.vstack([before, after]))[:1500].any()
    assert fit_detector(before, after, is_brightness=False).darkening is None


def test_two_equally_good_grounds_are_rivals():
    before, after = dates()
    after[:, :1500] += 40
    offsets = {round(rival.lines[0].offset, -1) for rival in fit_rivals(before, after, max_extra_misfit=0.25)}
    assert offsets == {-60, -140}
    assert len(fit_rivals(before, after, max_extra_misfit=0)) == 1


def test_the_plain_detector_counts_from_the_median_difference():
    before, after = np.full((1, 9), 50.0), np.array([[57.0] * 8 + [90.0]])
    detector = plain_detector(before, after)
    assert detector.lines == [Linear(1, -7)]
    assert detector.magnitude([*before, *after]).tolist() == pytest.approx([0] * 8 + [33 / (after.std() / 4)])
