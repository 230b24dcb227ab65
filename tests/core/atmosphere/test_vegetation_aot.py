"""The AOT is planted, under the same physics that the methods invert. As they assume, there is no haze at 2.2 µm."""

import numpy as np
import pytest
from pytest import approx

from isolume.core.atmosphere.vegetation_aot import (
    RetrievalDoubt,
    check_band_aots,
    ddv_aot,
    ddv_cell,
    mddv_aot,
    para_aot,
)
from isolume.core.errors import AssumptionError
from tests.support.arrays import forest, plain_sky, seen_through, texture

GROUND = forest(0.033 + 0.008 * texture((100, 120), scale=12).clip(-2, 2))


def hazy(aot):
    return seen_through(GROUND, aot) | {"swir22": GROUND["swir22"].copy()}


def test_mddv_uses_only_clear_dark_vegetation():
    toa = hazy(0.62)
    toa["swir22"][:20], toa["blue"][20:40] = 0.2, np.nan
    found = mddv_aot(toa, plain_sky())
    assert (found.aot550, found.share, found.doubt) == (0.62, 0.75, None)


def test_para_needs_no_ratio_and_skips_uneven_patches():
    toa = hazy(0.3) | seen_through({"blue": 0.4 * GROUND["swir22"]}, 0.3)
    toa["swir22"][:10, ::2] += 0.06
    toa["red"][15, 15] = np.nan
    found = para_aot(toa, plain_sky())
    assert (found.aot550, found.toa["red"].size) == (0.3, 107)
    assert found.share == approx(107 / 120, rel=1e-3)


def test_ddv_maps_haze_that_varies_and_bridges_a_field():
    truth = np.linspace(0.1, 0.7, 120) * np.ones((100, 1))
    toa = GROUND | {
        name: table.at(truth).to_toa(GROUND[name]) for name, table in plain_sky().tables(["blue", "red"], 0.9).items()
    }
    toa["swir22"] = np.where(np.pad(np.ones((40, 40)), ((30, 30), (40, 40))), 0.3, GROUND["swir22"])
    found = ddv_aot(toa, plain_sky(), window=21)
    assert found.aot.at(range(100), range(120)) == approx(truth, abs=0.03)
    assert (found.window, found.doubt, found.measured[12, 15], found.measured[0, 0]) == (20, None, False, True)
    assert ddv_cell(5, 10**8) == 10


def test_doubts_and_refusals():
    assert check_band_aots({"blue": 0, "red": 0}) is RetrievalDoubt.DARKER_THAN_CLEAR_SKY
    assert check_band_aots({"blue": 0, "red": 0.21}) is RetrievalDoubt.BANDS_DISAGREE
    assert check_band_aots({"blue": 0, "red": 0.19}) is None
    with pytest.raises(AssumptionError, match="out of range"):
        mddv_aot(hazy(2.3), plain_sky())
    for method in (mddv_aot, ddv_aot):
        with pytest.raises(AssumptionError, match="the image has too little dense dark vegetation"):
            method(hazy(0.2), plain_sky(), swir_max=0.01)
    scattered = np.full((100, 120), 0.3)
    scattered[::10, ::10] = 0.03
    with pytest.raises(AssumptionError, match="too scattered"):
        ddv_aot(hazy(0.2) | {"swir22": scattered}, plain_sky(), window=15)


def test_the_default_limits_are_songs():
    """A third of the pixels are just too bright at 2.2 µm, and a third have an NDVI of 0.11."""
    toa = seen_through(forest(np.full((90, 90), 0.04)), 0.2)
    toa["swir22"][:30], toa["nir"][30:60] = 0.052, 1.25 * toa["red"][30:60]
    assert mddv_aot(toa, plain_sky()).share == approx(2 / 3)
    assert ddv_aot(toa, plain_sky(), window=5).measured[[10, 45, 80], 45].tolist() == [False, True, True]
