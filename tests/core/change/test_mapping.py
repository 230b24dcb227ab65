"""Against planted truths. The spectra are typical ones, so this tests the method and not its limits on real ground."""

import numpy as np
import pytest

from isolume.core.change import Kind, detect_change
from isolume.core.errors import InputError, InvalidParameterError, NoValidPixelsError
from tests.support.change import EVENTS, landscape_pair
from tests.support.products import BANDS, kappa


@pytest.mark.parametrize("event", EVENTS)
@pytest.mark.parametrize("is_reflectance", [True, False])
def test_an_event_over_half_of_the_ground_is_found_and_named(event, is_reflectance):
    before, after, truth = landscape_pair(EVENTS[event], rows=44)
    if not is_reflectance:
        before, after = np.rint(400 * before + 9), np.rint(330 * after + 4)
    found = detect_change(before, after, BANDS, is_reflectance=is_reflectance)
    assert kappa(found.change == 1, truth == 1) > 0.95
    assert Kind(np.bincount(found.kind[truth == 1]).argmax()).label == event


@pytest.mark.parametrize("target", ["any", *EVENTS])
def test_nothing_is_found_where_nothing_happened(target):
    found = detect_change(*landscape_pair()[:2], BANDS, target=target)
    assert not found.change.any()
    assert found.reliability.level == "high"


@pytest.mark.parametrize("what", ["water", "vegetation"])
def test_swapping_the_dates_swaps_loss_and_gain(what):
    before, after, _ = landscape_pair(*EVENTS.values(), rows=6)
    loss = detect_change(before, after, BANDS, target=f"{what}-loss").change
    assert loss.any()
    assert (loss != detect_change(after, before, BANDS, target=f"{what}-gain").change).mean() < 0.001


def test_no_data_is_kept_out():
    before, after, truth = landscape_pair(EVENTS["burn"])
    usable = np.ones(truth.shape, bool)
    before[2, 50], usable[60], after[:, 60] = np.nan, False, 1e30
    after = np.ma.masked_array(after, np.zeros(after.shape, bool))
    after[0, 70] = np.ma.masked
    found = detect_change(before, after, usable=usable)
    for values in (found.change, found.kind, found.severity):
        assert np.flatnonzero((values == 255).any(axis=1)).tolist() == [50, 60, 70]
    np.testing.assert_array_equal(np.isnan(found.magnitude), found.change == 255)
    np.testing.assert_array_equal(found.kind == Kind.OTHER, truth == 1)


def test_one_band_a_constant_band_and_a_threshold():
    before, after, truth = landscape_pair(EVENTS["burn"])
    assert kappa(detect_change(before[3], after[3]).change == 1, truth == 1) > 0.95
    before[0] = 1
    found = detect_change(before, after, BANDS, threshold=1e3)
    assert (found.bands, found.threshold, found.change.any()) == ([1, 2, 3, 4, 5], 1e3, False)


def test_bad_input_is_named():
    before, after, _ = landscape_pair()
    for name, given in {"after": after[1:], "names": ["red"], "usable": np.ones((3, 3)), "target": "fire"}.items():
        with pytest.raises(InvalidParameterError) as caught:
            detect_change(**{"before": before, "after": after, name: given})
        assert caught.value.input_name == name
    with pytest.raises(NoValidPixelsError):
        detect_change(before * np.nan, after)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(60))
def test_odd_values_give_a_map_or_a_clear_error(seed):
    rng = np.random.default_rng(seed)
    bands, side = rng.integers(1, 7), rng.choice([5, 12, 30])
    dates = rng.choice([1e-4, 1, 1e4]) * rng.gamma(rng.choice([0.2, 3]), size=(2, bands, side, side))
    if rng.random() < 0.5:
        dates[1] = dates[0] * rng.choice([-1, 1, 2])
    dates -= rng.choice([0, 0, 2]) * dates.mean()
    dates[1, :, : rng.integers(side)] *= rng.choice([0, 0.01, 1])
    dates = np.rint(dates) if rng.random() < 0.3 else dates
    target, names = rng.choice(["any"] * 4 + list(EVENTS)), list(rng.permutation(BANDS)[:bands])
    try:
        found = detect_change(*dates, names, target=target, is_reflectance=rng.random() < 0.3)
    except InputError:
        return
    assert np.isfinite(found.magnitude).all()
    np.testing.assert_array_equal(found.kind > 0, found.change == 1)
    assert np.isfinite(list(found.reliability.evidence.values())).all()
