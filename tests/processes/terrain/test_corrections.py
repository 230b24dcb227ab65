"""Planted scenes follow each method's own equation, so they test its inversion; Pennsylvania is the real test."""

import json

import numpy as np
import pytest
import rasterio
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.errors import InputError
from isolume.core.terrain.corrections import LARGEST_FACTOR, TerrainModel
from tests.support.products import BANDS, TRANSFORM, stored, values, warning_codes, write_raster

SUN = {"sun_elevation": 30, "sun_azimuth": 180}
ROWS, COLS = np.indices((100, 120))
HEIGHTS = (600 + 220 * np.sin(ROWS / 9) * np.cos(COLS / 31)).astype(np.float32)
_NORTH, _EAST = -220 / 270 * np.cos(ROWS / 9) * np.cos(COLS / 31), -220 / 930 * np.sin(ROWS / 9) * np.sin(COLS / 31)
COS_SLOPE = 1 / np.sqrt(1 + _NORTH**2 + _EAST**2)
COS_I = (0.5 + np.sqrt(0.75) * _NORTH) * COS_SLOPE
LIT = np.maximum(COS_I, 0.01)
PLANTED = {
    "topo-cosine": (LIT / 0.5, {}),
    "topo-c": ((LIT + 0.4) / 0.9, {"c": 0.4}),
    "topo-minnaert": ((LIT / 0.5) ** 0.6, {"k": 0.6}),
}


@pytest.fixture
def correct(run, tmp_path):
    def go(process, image, heights=HEIGHTS, *, names=None, dem_grid=TRANSFORM, **inputs):
        scene = write_raster(tmp_path / "scene.tif", np.asarray(image, np.float32), names=names)
        dem = write_raster(tmp_path / "dem.tif", heights, transform=dem_grid)
        return run(process, **{"scene": scene, "dem": dem, **SUN, **inputs})

    return go


@pytest.mark.parametrize("process", PLANTED)
def test_the_planted_shading_is_taken_out(correct, validate_item, process):
    shading, constants = PLANTED[process]
    results = correct(process, 80 * shading, min_slope=0)
    band, level = results["report"]["bands"]["b1"], values(results["item"], "b1")[1:-1, 1:-1]
    assert level[np.isfinite(level)] == pytest.approx(80, rel=0.01)
    assert {name: band[name] for name in constants} == pytest.approx(constants, abs=0.01)
    assert band["correlation_before"] > 0.95
    assert [plot["x_label"] for plot in results["report"]["plots"]] == ["cos i"] * 2
    validate_item(results["item"])


def test_scs_c_scales_by_the_slope(correct):
    level = values(correct("topo-scs-c", 80 * (LIT + 0.4))["item"], "b1")
    inner = np.isfinite(level) & (ROWS % 99 > 0)
    assert level[inner] == pytest.approx(80 * (0.5 * COS_SLOPE[inner] + 0.4), rel=0.01)


def test_topo_c_leaves_slopes_under_five_degrees(correct):
    image, gentle = 80 * (LIT + 0.4), (np.cos(np.radians(4.5)) < COS_SLOPE) & (ROWS % 99 > 0)
    level = values(correct("topo-c", image)["item"], "b1")
    gentle &= np.isfinite(level)
    assert gentle.sum() > 100 and level[gentle] == pytest.approx(image[gentle])


def test_unlit_pixels_are_flagged_and_no_data_unless_kept(correct):
    blanked, kept = (correct("topo-c", 80 * (LIT + 0.4), keep_shadows=keep)["item"] for keep in (False, True))
    unlit = stored(kept, "quality") & 48 > 0
    assert unlit[COS_I < 0.3].all() and (stored(kept, "quality")[COS_I < -0.03] == 16).all()
    assert np.array_equal(np.isnan(values(blanked, "b1")), unlit)
    assert np.array_equal(stored(blanked, "quality") & 48, stored(kept, "quality"))
    assert np.isfinite(values(kept, "b1")).all()


def test_poor_and_negative_fits_leave_their_bands(correct):
    image = np.array([80 * (LIT + 0.4), 90 - 30 * LIT, np.random.default_rng(0).normal(50, 5, LIT.shape)], np.float32)
    results = correct("topo-c", image, keep_shadows=True)
    assert [band["corrected"] for band in results["report"]["bands"].values()] == [True, False, False]
    assert np.array_equal([values(results["item"], "b2"), values(results["item"], "b3")], image[1:])
    assert "poor-terrain-fit" in warning_codes(results)


def test_cloud_snow_and_water_stay_out_of_the_fit(correct, run, tmp_path):
    image = np.array([0.04, 0.07, 0.06, 0.3, 0.2, 0.1])[:, None, None] * (LIT + 0.4) / 0.9
    cloud, snow, water = [0.5] * 6, [0.8, 0.8, 0.8, 0.7, 0.05, 0.04], [0.06, 0.05, 0.04, 0.02, 0.01, 0.005]
    for start, spectrum in zip((0, 25, 50), (cloud, snow, water), strict=True):
        image[:, :, start : start + 25] = np.array(spectrum)[:, None, None]
    scene = write_raster(tmp_path / "toa.tif", image.astype(np.float32), names=BANDS)
    with rasterio.open(scene, "r+") as dataset:
        dataset.update_tags(ISOLUME_QUANTITY="toa-reflectance")
    bands = correct("topo-c", LIT, scene=scene)["report"]["bands"]
    assert [band["c"] for band in bands.values()] == pytest.approx([0.4] * 6, abs=0.01)


@given(st.sampled_from(["cosine", "c", "scs-c", "minnaert"]), st.floats(-0.2, 5), st.floats(0.05, 1))
def test_the_factor_is_bounded_where_its_divisor_nears_zero(method, c, cos_zenith):
    cos_i = np.append(np.linspace(-1, 1, 201), -c).astype(np.float32)
    factor = TerrainModel(method, c).factor(cos_i, np.full_like(cos_i, 0.7), cos_zenith)
    assert (factor > 0).all() and factor.max() <= LARGEST_FACTOR * 1.0001


@pytest.mark.parametrize("process", ["illumination", "topo-c", "topo-scs-c", "topo-minnaert", "topo-cosine"])
def test_any_block_size_gives_the_same_pixels(correct, monkeypatch, process):
    items, shifted = [], TRANSFORM @ Affine.translation(-0.4, -0.3) @ Affine.scale(1.1)
    for size in ("1024", "37"):
        monkeypatch.setenv("ISOLUME_BLOCK_SIZE", size)
        items.append(correct(process, 80 * (LIT + 0.4), dem_grid=shifted, sun_elevation=22, sun_azimuth=163)["item"])
    for key in ("quality", "cos_i" if process == "illumination" else "b1"):
        assert np.array_equal(stored(items[0], key), stored(items[1], key), equal_nan=True)


def test_a_large_scene_is_fitted_on_patches(run, tmp_path):
    rows = np.arange(1500)[:, None] + np.zeros(1500)
    north = -60 / 270 * np.cos(rows / 9)
    image = 80 * ((0.5 + np.sqrt(0.75) * north) / np.sqrt(1 + north**2) + 0.4)
    scene = write_raster(tmp_path / "scene.tif", image.astype(np.float32))
    dem = write_raster(tmp_path / "dem.tif", (600 + 60 * np.sin(rows / 9)).astype(np.float32))
    report = run("topo-c", scene=scene, dem=dem, **SUN)["report"]
    assert report["bands"]["b1"]["c"] == pytest.approx(0.4, abs=0.01)


@pytest.mark.parametrize(
    ("changes", "blamed", "told"),
    [
        ({"dem_grid": TRANSFORM @ Affine.translation(5000, 0)}, "dem", "does not overlap"),
        ({"heights": HEIGHTS * np.nan}, "dem", "only voids"),
        ({"heights": HEIGHTS * 100}, "dem", "unit is wrong"),
        ({"heights": HEIGHTS * 10}, "dem", "unit is probably wrong"),
        ({"heights": HEIGHTS / 1000}, "dem", "kilometres"),
        ({"heights": np.array([HEIGHTS] * 3)}, "dem", "not a DEM"),
        ({"sun_azimuth": None}, "scene", "sun azimuth"),
        ({"heights": HEIGHTS * 0, "sun_elevation": 12}, "scene", "lit at more than 70°"),
    ],
)
def test_bad_input_is_refused_by_name(correct, changes, blamed, told):
    with pytest.raises(InputError, match=told) as refusal:
        correct("topo-c", 80 * LIT, **changes)
    assert refusal.value.input_name == blamed


def test_a_unit_that_is_given_or_stated_is_converted(correct, tmp_path):
    feet = write_raster(tmp_path / "feet.tif", HEIGHTS / np.float32(0.3048))
    with rasterio.open(feet, "r+") as dataset:
        dataset.units = ["US survey foot"]
    stated, given = correct("topo-c", LIT + 0.4, dem=feet), correct("topo-c", LIT + 0.4, HEIGHTS * 100, dem_unit="cm")
    assert [r["report"]["bands"]["b1"]["c"] for r in (stated, given)] == pytest.approx([0.4, 0.4], abs=0.01)
    assert "dem-unit-converted" in warning_codes(stated)


def test_terrain_is_not_corrected_twice(correct):
    once = correct("topo-c", 80 * (LIT + 0.4))["item"]
    with pytest.raises(InputError, match=r"already corrected for terrain \(by topo-c\)"):
        correct("topo-minnaert", LIT, scene=once["id"])


@pytest.mark.parametrize("calibrated", [False, True])
def test_pennsylvania_in_november(run, scenes, calibrated):
    folder = scenes / "pennsylvania-etm-2002"
    known = json.loads((folder / "metadata.json").read_text())["images"][1]
    given = {key: known[key] for key in ("sun_elevation", "sun_azimuth")}
    if calibrated:
        given |= {"platform": "landsat-7", "band_names": list(BANDS)}
        given |= {key: known[key] for key in ("radiance_gain", "radiance_bias")}
    scene, band = run("ingest", scene=folder / known["file"], **given)["item"], "swir16" if calibrated else "b5"
    results = run("topo-c", scene=scene, dem=folder / "dem.tif")

    with rasterio.open(folder / "dem.tif") as dataset:  # cos i by a calculation of this test's own
        south, east = np.gradient(dataset.read(1).astype(float), 30)
    zenith, azimuth = np.radians([90 - known["sun_elevation"], known["sun_azimuth"]])
    cos_i = np.cos(zenith) - np.sin(zenith) * (east * np.sin(azimuth) - south * np.cos(azimuth))
    cos_i /= np.sqrt(1 + south**2 + east**2)
    after = values(results["item"], band)
    assert abs(np.corrcoef(cos_i[np.isfinite(after)], after[np.isfinite(after)])[0, 1]) < 0.1
    assert results["report"]["bands"][band]["correlation_before"] == pytest.approx(0.73, abs=0.015)
    assert abs(results["report"]["bands"][band]["correlation_after"]) < 0.1
