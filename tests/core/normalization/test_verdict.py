import math

import numpy as np
import pytest
from pytest import approx

from isolume.core.linear import Linear
from isolume.core.normalization.checks import Problem
from isolume.core.normalization.verdict import hold_out, judge_normalization, pair_slopes, series_qd, verdict_of
from tests.support.arrays import GAINS, OFFSETS, planted_pair

VALUES, TARGET = planted_pair(1500, changed=0.2)
RIGHT = GAINS[:, None] * VALUES + OFFSETS[:, None]


def judged(*arrays):
    found = judge_normalization(*arrays)
    return found.verdict, set(found.problems)


def test_the_planted_line_passes():
    normalized = RIGHT.copy()
    normalized[1, -100:] = np.nan
    found = judge_normalization(VALUES, normalized, TARGET)
    assert (found.verdict, found.problems) == ("passed", {})
    assert found.stable_share == approx(0.975 * 1100 / 1400, abs=0.02)
    figures = {"slope_before": 1.25, "slope_after": 1, "qd_before": 0.0625, "rmse_after": 0.78}
    assert {key: found.bands[0][key] for key in figures} == approx(figures, rel=0.05)


def test_a_wrong_result_does_not_pass():
    assert judged(VALUES, VALUES, TARGET) == judged(VALUES, RIGHT + 4, TARGET) == ("doubtful", {"poor-fit"})
    assert judged(VALUES, RIGHT + 60, TARGET) == ("failed", {"worse-than-input"})


def test_ground_that_cannot_judge_does_not_pass():
    assert judged(VALUES[:, :300], RIGHT[:, :300], TARGET[:, :300]) == ("failed", {"no-stable-ground"})
    assert judged(VALUES[:, -20:], RIGHT[:, -20:], TARGET[:, -20:]) == ("failed", {"no-stable-ground"})
    assert judged(VALUES[:, :415], RIGHT[:, :415], TARGET[:, :415]) == ("doubtful", {"little-stable-ground"})


@pytest.mark.parametrize(
    ("problem", "count", "expected"),
    [
        ("no-stable-ground", 3, "doubtful"),
        ("no-stable-ground", 4, "failed"),
        ("few-pifs", 6, "doubtful"),
        ("negative-gain", 1, "failed"),
        ("absurd-gain", 1, "failed"),
    ],
)
def test_which_problems_fail_six_bands(problem, count, expected):
    assert verdict_of({Problem(problem): ["band"] * count}, 6) == expected


def test_only_held_out_clear_pixels_are_judged():
    usable, pool = np.ones((2, 1500), bool), np.arange(1500) % 2 == 0
    usable[0, -100:], usable[1, -300:-200] = False, False
    trial = hold_out(np.array([TARGET, VALUES]), usable, 0, pool, {1: list(map(Linear, GAINS, OFFSETS))})
    assert np.array_equal(trial.after, np.array([TARGET, RIGHT])[:, :, :1400:2])
    assert not trial.stable[1, 600:650].any() and trial.stable[0].all()
    qd = series_qd(trial, 0)
    assert (qd["qd_before"], qd["qd_after"]) == approx((0.04, 0), abs=1e-3) and qd["qd_all_pixels_after"] > 0.01
    assert math.isnan(pair_slopes(np.ones((2, 2)), np.ones((2, 2), bool))[0])


def test_very_many_pixels_are_thinned_for_the_verdict():
    trial = hold_out(np.zeros((1, 1, 60_000)), np.ones((1, 60_000), bool), 0, np.ones(60_000, bool), {})
    assert trial.before.shape == (1, 1, 20_000)
