import numpy as np
import pytest
from pytest import approx

from isolume.core.atmosphere.vegetation import aot_by_band, best_match, is_enough, is_vegetation, lower_envelope
from isolume.core.errors import AssumptionError
from tests.support.arrays import forest, plain_sky, seen_through


def test_vegetation_is_dark_at_2_2_micrometres_and_green():
    toa = {
        "red": np.full(5, 0.1),
        "nir": np.array([0.3, 0.3, 0.3, 0.121, 0.123]),
        "swir22": np.array([0.05, 0.051, 0, 0.02, 0.02]),
    }
    assert is_vegetation(toa, 0.05, 0.1).tolist() == [True, False, False, False, True]
    assert [is_enough(*x) for x in ((20, 100), (19, 100), (100, 10**5), (99, 10**5))] == [True, False, True, False]


def test_blue_and_red_obey_eq_11():
    toa = seen_through(forest(0.04), 0.3) | {"swir22": 0.04}
    assert aot_by_band(toa, plain_sky().tables(["blue", "red"])) == approx({"blue": 0.3, "red": 0.3}, abs=1e-3)
    assert best_match({"blue": 0.2, "red": 0.6}) == approx(0.3)


SWIR = np.linspace(0.02, 0.12, 200)


def test_the_envelope_follows_the_lowest_fifth():
    found = lower_envelope(SWIR, 0.07 + 0.25 * SWIR + 0.01 * (np.arange(200) % 5), "blue")
    assert (found.line.gain, found.line.offset, found.clusters) == approx((0.25, 0.07, 40))


@pytest.mark.parametrize(
    ("swir", "blue", "cause"),
    [
        (SWIR[:24], SWIR[:24], "too little"),
        (SWIR / 30, SWIR, "all alike"),
        (SWIR, -SWIR, "does not rise"),
        (SWIR, SWIR + np.random.default_rng(0).normal(0, 0.05, 200), "does not rise"),
    ],
)
def test_patches_that_give_no_line_are_refused(swir, blue, cause):
    with pytest.raises(AssumptionError, match=cause):
        lower_envelope(swir, blue, "blue")


def test_few_patches_still_give_their_lowest_fifth():
    found = lower_envelope(SWIR[::8], 0.07 + 0.25 * SWIR[::8] + 0.01 * (np.arange(25) % 5), "blue")
    assert (found.line.offset, found.clusters) == approx((0.07, 5))
