"""Each doubt is raised by a planted cause."""

import numpy as np
import pytest

from isolume.core.change import Doubt, Reliability, assess_reliability, count_magnitudes, detect_change
from tests.support.change import EVENTS, landscape_pair, pixels
from tests.support.products import BANDS


def test_levels_count_the_doubts():
    slight, grave = Doubt("slight"), Doubt("grave", True)
    levels = [Reliability(doubts, {}).level for doubts in ((), (slight,), (slight, slight), (grave,), (slight, grave))]
    assert levels == ["high", "medium", "low", "low", "low"]
    assert Reliability((slight, grave), {}).reasons == ["grave", "slight"]


def test_magnitudes_are_counted_about_the_threshold():
    assert count_magnitudes(np.array([np.nan, 0, 2.9, 3.1, 5.9, 6.1]), 4).tolist() == [5, 3, 1]


@pytest.mark.parametrize(
    ("counts", "shares", "level", "words"),
    [
        ((100, 12, 10), (0.1, 0), "high", "looks alike"),
        ((100, 1, 0), (0.001, 0), "high", "looks alike"),
        ((100, 40, 20), (0.25, 0), "medium", "faint: 50%"),
        ((100, 10, 1), (0.01, 0), "low", "faint: 90%"),
        ((100, 40, 38), (0.2, 0.2), "medium", "many ways"),
        ((100, 40, 38), (0.3, 0.1), "high", "looks alike"),
        ((100, 70, 68), (0.7, 0), "low", "70.0% of the ground"),
    ],
)
def test_the_map_itself_can_raise_doubt(counts, shares, level, words):
    before, after, _ = landscape_pair(EVENTS["burn"], rows=8)
    model = detect_change(before, after, BANDS).model
    found = assess_reliability(*pixels(before, after), BANDS, model, np.array(counts), np.array(shares))
    assert found.level == level
    assert words in found.reasons[0]


@pytest.mark.parametrize(("noise", "level"), [(0.3, "high"), (0.95, "medium"), (3, "low")])
def test_ground_that_is_unlike_itself(noise, level):
    ground, scatter = np.random.default_rng(0).normal(size=(2, 3, 60, 60))
    assert detect_change(ground + 50, ground + noise * scatter + 50).reliability.level == level


def test_one_band_that_is_unlike_itself():
    ground, scatter = np.random.default_rng(0).normal(size=(2, 3, 60, 60))
    scatter *= np.array([0.1, 0.1, 3])[:, None, None]
    found = detect_change(ground + 50, ground + scatter + 50).reliability
    assert found.level == "medium"
    assert found.evidence["lowest_correlation"] == pytest.approx(1 / np.sqrt(10), abs=0.08)


@pytest.mark.parametrize(
    ("factor", "target", "level"), [(1.5, "any", "medium"), (2, "any", "low"), (2, "built", "medium")]
)
def test_a_shift_of_the_infrared_everywhere(factor, target, level):
    before, after, _ = landscape_pair()
    after[5] *= factor  # lowers a burn ratio of 0.33 by 0.19 or 0.33
    assert detect_change(before, after, BANDS, is_reflectance=True, target=target).reliability.level == level


def test_two_equally_good_grounds():
    before, after = np.random.default_rng(0).normal(100, 10, (2, 3, 60, 60))
    after = before + after / 20
    after[:, :30] += 40
    found = detect_change(before, after).reliability
    assert found.evidence["agreement_with_close_starts"] < 0.1
    assert found.level == "low"
    assert "another start" in found.reasons[0]


def test_a_fire_over_everything_cannot_hide_in_reflectance():
    before, after, _ = landscape_pair(EVENTS["burn"], rows=80)
    found = detect_change(before, after, BANDS, is_reflectance=True)
    assert found.change.mean() < 0.05
    assert found.reliability.level == "low"
    assert "haze cannot explain" in " ".join(found.reliability.reasons)
    assert detect_change(before, after, BANDS, is_reflectance=True, target="burn").change.all()
