"""`sixs`, `ddv`, `mddv` and `para` against planted truths; tests/support/sixs.py says what that can show."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.atmosphere.aot_map import AotMap, fill_gaps
from isolume.core.errors import AssumptionError, InvalidParameterError, LowSunError, MissingBandError, UnavailableError
from tests.support import sixs as simulation
from tests.support.products import BANDS, stored, values, warning_codes, write_tm


def worst_error(item, truth):
    return max(np.abs(values(item, name) - band).max() for name, band in zip(BANDS, truth, strict=True))


@pytest.fixture(scope="module")
def forest(simulate):
    return simulate()


@pytest.fixture(scope="module")
def hazy_east(sixs, tmp_path_factory):
    aot, terms = simulation.gradient(sixs)
    truth = simulation.ground()
    return simulation.write_scene(tmp_path_factory.mktemp("gradient") / "LT5", truth, terms), truth, aot


@pytest.mark.parametrize("process", ["sixs", "mddv", "para", "ddv"])
def test_even_haze_is_recovered(run, forest, process):
    scene, truth = forest
    results = run(process, scene=scene, **({"aot550": simulation.AOT} if process == "sixs" else {}))
    assert results["report"]["aot550"] == pytest.approx(simulation.AOT, abs=0.05)
    assert results["report"]["conditions"]["atmosphere"] == "midlatitude-summer"
    assert worst_error(results["item"], truth) < 0.01
    assert not warning_codes(results)


def test_ddv_follows_a_gradient_across_a_gap(run, hazy_east):
    """The bare field is wider than the window."""
    scene, truth, aot = hazy_east
    item = run("ddv", scene=scene)["item"]
    assert np.abs(values(item, "aot") - aot).max() < 0.05
    assert worst_error(item, truth) < 0.01


@pytest.mark.parametrize("process", ["ddv", "mddv", "para", "surface-reflectance"])
def test_blocks_leave_no_seams(run, forest, process, monkeypatch):
    whole = run(process, scene=forest[0])["item"]
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "53")
    blocks = run(process, scene=forest[0])["item"]
    for key in (*BANDS, "aot") if process == "ddv" else BANDS:
        np.testing.assert_array_equal(stored(whole, key), stored(blocks, key))


@pytest.mark.parametrize("process", ["ddv", "mddv", "para", "surface-reflectance"])
def test_items_are_valid_and_the_estimate_ignores_bands(run, forest, process, validate_item):
    results = run(process, scene=forest[0], bands="nir")
    validate_item(results["item"])
    assert set(results["item"]["assets"]) & set(BANDS) == {"nir"}
    assert results["report"]["aot550"] == pytest.approx(simulation.AOT, abs=0.05)


@pytest.mark.parametrize("process", ["ddv", "mddv", "para"])
def test_refusals_name_the_cause_and_a_way_on(run, simulate, tmp_path, process):
    with pytest.raises(AssumptionError, match=r"too little dense.*surface-reflectance"):
        run(process, scene=simulate(vegetation=False)[0])
    with pytest.raises(LowSunError, match=r"sun is too low.*dos1"):
        run(process, scene=write_tm(tmp_path / "low", sun_elevation=9))
    no_swir = run("toa-reflectance", scene=write_tm(tmp_path / "tm"), bands="blue,red,nir")["item"]
    with pytest.raises(MissingBandError, match=r"no SWIR band.*surface-reflectance"):
        run(process, scene=no_swir["id"])


@pytest.mark.parametrize("aot", [-0.1, 5])
def test_an_aot_out_of_range_is_refused(run, forest, aot):
    with pytest.raises(InvalidParameterError, match=r"aot550: .*out of range.*surface-reflectance"):
        run("sixs", scene=forest[0], aot550=aot)


def test_too_high_an_aot_is_warned_of(run, forest):
    assert "many-negatives" in warning_codes(run("sixs", scene=forest[0], aot550=0.5, bands="blue"))


def test_dos3_takes_its_skylight_from_6s(run, tmp_path):
    """Song's table 2 has 137.5 to 140.0 with an ESUN of 1957, where this product's is 1944."""
    scene = write_tm(tmp_path / "tm", date="1988-12-10", sun_elevation=32)
    blue = run("dos3", scene=scene, diffuse_irradiance="sixs")["report"]["bands"]["blue"]
    assert 137.5 <= blue["diffuse_irradiance"] * 1957 / 1944 <= 140.0
    assert "6S" in blue["sources"]["diffuse_irradiance"]


def test_without_6s_only_what_needs_it_fails(run, forest, monkeypatch, tmp_path):
    monkeypatch.setenv("ISOLUME_SIXS_BINARY", str(tmp_path / "absent"))
    with pytest.raises(UnavailableError, match=r"6S cannot run: .*absent is not an executable"):
        run("mddv", scene=forest[0])
    assert "blue" in run("dos3", scene=forest[0])["item"]["assets"]


@given(st.integers(1, 30), st.integers(1, 30), st.integers(0, 99))
def test_gaps_are_filled_within_what_is_known(height, width, seed):
    rng = np.random.default_rng(seed)
    known = rng.random((height, width)) < 0.1
    known[rng.integers(height), rng.integers(width)] = True
    cells = np.where(known, rng.random(known.shape), np.nan)
    filled = fill_gaps(cells)
    np.testing.assert_array_equal(filled[known], cells[known])
    assert np.nanmin(cells) - 1e-9 <= filled.min() <= filled.max() <= np.nanmax(cells) + 1e-9


def test_the_map_is_linear_between_cell_centres():
    pixels = AotMap(np.array([[0.0, 0.4, 0.8]]), 4).at(range(2), range(2, 10))
    np.testing.assert_allclose(pixels, [np.arange(0.05, 0.8, 0.1)] * 2, atol=1e-6)
