"""Against typical spectra, and the classes of Key and Benson (2006)."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.change import Kind, burn_severity, name_changes, possible_kinds
from tests.support.change import EVENTS, spectra

CASES = [
    *((*covers, kind) for kind, covers in EVENTS.items()),
    ("grass", "char", "burn"),
    ("forest", "water", "water-gain"),
    ("concrete", "water", "water-gain"),
    ("water", "crop", "water-loss"),
    ("crop", "stubble", "vegetation-loss"),
    ("char", "grass", "vegetation-gain"),
    ("soil", "concrete", "built"),
    ("forest", "soil", "built"),
    ("water", "silty water", "other"),
    ("concrete", "soil", "other"),
    ("forest", "crop", "other"),
]


def named(before, after, roles=("green", "red", "nir", "swir16", "swir22")):
    [kind] = name_changes(*({role: spectra(cover)[role] for role in roles} for cover in (before, after)))
    return Kind(kind).label


@pytest.mark.parametrize(("before", "after", "kind"), CASES)
def test_typical_changes_are_named(before, after, kind):
    assert named(before, after) == named(before, after, ("green", "red", "nir", "swir22")) == kind


def test_the_bands_limit_the_kinds():
    assert named("forest", "char", ("green", "red", "nir")) == "vegetation-loss"
    assert named("grass", "silty water", ("green", "red", "nir")) == "water-gain"
    assert named("forest", "char", ("nir", "swir22")) == "burn"
    assert named("forest", "water", ("green", "red")) == "other"
    assert possible_kinds(["nir", "swir22"]) == [Kind.BURN]


def test_dark_soil_is_no_burn_if_both_shortwave_bands_show_it():
    soil = dict(zip(spectra("crop"), np.array([[0.08], [0.10], [0.17], [0.31], [0.255]]), strict=True))
    assert name_changes(spectra("crop"), soil).tolist() == [Kind.VEGETATION_LOSS]


def test_a_bright_scar_in_dry_grass_is_a_burn():
    roles = ("green", "red", "nir", "swir22")
    before, after = (
        dict(zip(roles, np.array([x]).T, strict=True)) for x in ((0.12, 0.17, 0.28, 0.28), (0.17, 0.23, 0.32, 0.46))
    )
    assert name_changes(before, after).tolist() == [Kind.BURN]
    before["red"], before["swir22"] = np.array([0.1]), np.array([0.2])  # green enough to have been cut, not burned
    assert name_changes(before, after).tolist() == [Kind.BUILT]


@given(st.integers(0, 999))
def test_swapping_the_dates_swaps_loss_and_gain(seed):
    rng = np.random.default_rng(seed)
    before, after = ({role: rng.uniform(0, 0.6, 300) ** 2 for role in spectra("soil")} for _ in range(2))
    forward, back = name_changes(before, after), name_changes(after, before)
    np.testing.assert_array_equal(forward == Kind.WATER_GAIN, back == Kind.WATER_LOSS)
    # Vegetation that is lost may have a more exact name.
    assert np.isin(back[forward == Kind.VEGETATION_GAIN], [Kind.VEGETATION_LOSS, Kind.BURN, Kind.BUILT]).all()


def test_severity_steps_at_the_published_limits():
    ratio = 0.5 - np.array([0.05, 0.26, 0.28, 0.43, 0.45, 0.65, 0.67, 1.3])
    before = {"nir": np.full(8, 0.3), "swir22": np.full(8, 0.1)}
    assert burn_severity(before, {"nir": (1 + ratio) / 5, "swir22": (1 - ratio) / 5}).tolist() == [
        1,
        1,
        2,
        2,
        3,
        3,
        4,
        4,
    ]
