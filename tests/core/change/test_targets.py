"""Against typical spectra with planted noise."""

import numpy as np
import pytest

from isolume.core.change import Kind, fit_target, target_kind
from isolume.core.errors import InvalidParameterError, MissingBandError
from tests.support.change import EVENTS, spectra
from tests.support.products import BANDS


def noisy(noise, seed):
    rng = np.random.default_rng(seed)
    return {role: x + rng.normal(0, noise, x.shape) for role, x in spectra(*["grass"] * 5000).items()}


@pytest.mark.parametrize("target", EVENTS)
def test_a_target_finds_its_own_event_only(target):
    measure = fit_target(target_kind(target, BANDS), noisy(0.002, 0), noisy(0.002, 1))
    found = measure.magnitude(*(spectra(*covers) for covers in zip(*EVENTS.values(), strict=True))) > 3
    # A fire and new concrete take vegetation away too.
    also = {"burn", "built"} if target == "vegetation-loss" else set()
    assert {name for name, passes in zip(EVENTS, found, strict=True) if passes} == {target} | also


@pytest.mark.parametrize("target", ["burn", "built"])
def test_a_harvest_is_no_burn_and_no_building(target):
    measure = fit_target(target_kind(target, BANDS), noisy(0.002, 0), noisy(0.002, 1))
    assert measure.magnitude(spectra("crop"), spectra("stubble")) < 3


def test_a_bright_scar_is_not_built_ground():
    scar = dict(zip(spectra("soil"), np.array([[0.19], [0.24], [0.28], [0.44], [0.47]]), strict=True))
    for kind, found in ((Kind.BURN, True), (Kind.BUILT, False)):
        assert (fit_target(kind, noisy(0.002, 0), noisy(0.002, 1)).magnitude(spectra("soil"), scar) > 3) == found


def test_the_noise_is_measured_and_limits_the_magnitude_unless_no_ground_is_stable():
    dates = noisy(0.02, 0), noisy(0.02, 1)
    event = spectra("forest"), spectra("slash")
    quiet, loud = (fit_target(Kind.WATER_GAIN, noisy(x, 0), noisy(x, 1)) for x in (0.002, 0.02))
    assert loud.noise == pytest.approx(10 * quiet.noise)
    assert loud.noise == pytest.approx(0.02 * np.sqrt(2 * (0.25**2 + 2 * 0.375**2)), rel=0.05)
    stable, unstable = (fit_target(Kind.VEGETATION_LOSS, *dates, is_stable=x).magnitude(*event) for x in (True, False))
    assert stable < 3 < unstable


def test_missing_bands_and_unknown_targets_are_named():
    assert target_kind("any", ["b1"]) is None
    assert target_kind("vegetation-loss", ["green", "nir08"]) is Kind.VEGETATION_LOSS
    with pytest.raises(MissingBandError, match="the band swir22, "):
        target_kind("burn", ["green", "nir", "swir16"])
    with pytest.raises(InvalidParameterError, match="'other' is not one of"):
        target_kind("other", BANDS)


def test_faint_change_among_the_unchanged_ground_is_not_noise():
    before, after = noisy(0.002, 0), noisy(0.002, 1)
    clean = fit_target(Kind.BURN, before, after).noise
    after["nir"][:2000] -= np.linspace(0, 0.03, 2000)
    assert fit_target(Kind.BURN, before, after).noise < 1.35 * clean


def test_smoke_over_a_moderate_burn_does_not_hide_it_but_bared_ground_is_no_burn():
    measure = fit_target(Kind.BURN, noisy(0.002, 0), noisy(0.002, 1))
    # Both have the same infrared and red. Smoke adds more to the green than to the red, and bare soil less.
    smoky, bared = ({"green": green, "red": 0.07, "nir": 0.2, "swir22": 0.13} for green in (0.095, 0.065))
    before = {role: x for role, x in spectra("forest").items() if role in smoky}
    found = [measure.magnitude(before, {x: np.array([date[x]]) for x in date})[0] > 3 for date in (smoky, bared)]
    assert found == [True, False]
