"""Files as users bring them. The right values are those of the data's README, worked out with numpy and rasterio."""

import numpy as np
import pytest
import rasterio

from isolume.core.quality import Quality
from isolume.stac import open_scene
from tests.support.products import stored, values, warning_codes
from tests.support.shared_data import shared_folder


@pytest.fixture(scope="module")
def files():
    return shared_folder("data/user-files")


def mean(results, key):
    return np.nanmean(values(results["item"], key))


def band_of(path, index=1):
    with rasterio.open(path) as dataset:
        return dataset.read(index)


def last_fit(results):
    return results["report"]["scenes"][-1]["bands"]


def change_map(run, before, after):
    return stored(run("detect-change", before=before, after=after)["item"], "change")


def test_bands_in_another_order_are_paired_by_their_descriptions(run, files):
    results = run("ridge", scenes=[files / "band-order/ee_export.tif", files / "band-order/gdal_10m_stack.tif"])
    assert [last_fit(results)[name]["gain"] for name in ("blue", "green", "red", "nir")] == pytest.approx([1] * 4)
    for item in results["items"]["features"]:
        assert values(item, "red").mean() == pytest.approx(1566.7, abs=0.05)
    chosen = run("ingest", scene=files / "band-order/gdal_10m_stack.tif", bands="B4")
    assert mean(chosen, "red") == mean(chosen, "b1") == pytest.approx(1566.7, abs=0.05)


@pytest.mark.parametrize("is_ingested", [False, True])
def test_a_landsat_export_with_its_qa_band(run, files, is_ingested):
    scene = files / "landsat-export-with-qa/LC08_008059_20191201.tif"
    qa = band_of(scene, 7)
    if is_ingested:
        ingested = run("ingest", scene=scene, platform="landsat-8")
        assert mean(ingested, "red") == pytest.approx(0.163, abs=5e-4)
        scene = ingested["item"]["id"]
    results = run("indices", scene=scene, indices="ndvi")
    assert mean(results, "ndvi") == pytest.approx(0.568, abs=5e-4) and not warning_codes(results)
    flagged = stored(results["item"], "quality") & (Quality.CLOUD | Quality.SHADOW) != 0
    # The README counts bits 3 and 4. As in whole products, the rim of cloud (bit 1) and cirrus (bit 2) are cloud too.
    assert (qa & 0b11000 != 0).mean() == pytest.approx(0.593, abs=5e-4)
    np.testing.assert_array_equal(flagged, qa & 0b11110 != 0)


@pytest.mark.parametrize("name", ["20230801_LEVEL2_SEN2A_BOA.tif", "superdove_8b.tif"])
def test_other_names_of_bands(run, files, name):
    results = run("indices", scene=files / "other-band-names" / name, indices="ndvi")
    assert mean(results, "ndvi") == pytest.approx(0.3141, abs=5e-5)


def test_reflectance_times_10000_is_recognized_and_reported(run, files):
    path = files / "other-band-names/20230801_LEVEL2_SEN2A_BOA.tif"
    results = run("ingest", scene=path, quantity="surface-reflectance")
    assert np.median(values(results["item"], "red")) == pytest.approx(0.1476)
    assert "scale 0.0001" in str(results["report"]["inferences"])


def test_one_file_a_band(run, files):
    results = run("indices", scene=files / "one-file-a-band/Browser_images", indices="ndvi")
    assert mean(results, "ndvi") == pytest.approx(0.2699, abs=5e-5) and not warning_codes(results)


def test_prefixed_bands(run, files):
    assert mean(run("toa-reflectance", scene=files / "prefixed-bands/clip"), "red") == pytest.approx(0.0786, abs=5e-5)


@pytest.mark.parametrize("form", ["folder", "item", "files"])
def test_hls_with_its_fmask(run, files, tmp_path, form):
    dates = sorted((files / "hls-fmask").iterdir())
    cloud = band_of(next(dates[1].glob("*Fmask.tif"))) & 2 != 0
    if form == "item":
        dates = [next(date.glob("*.json")) for date in dates]
    if form == "files":
        for path in (path for date in dates for path in date.glob("*.tif")):
            (tmp_path / path.parent.name).mkdir(exist_ok=True)
            (tmp_path / path.parent.name / path.name).symlink_to(path)
        dates = [tmp_path / date.name for date in dates]
    change = change_map(run, *dates)
    assert cloud.sum() == 3106 and (change[cloud] == 255).all() and not (change == 1).any()
    np.testing.assert_array_equal(open_scene(dates[1]).read().flags == Quality.CLOUD, cloud)
    assert open_scene(dates[0]).quantity == "surface-reflectance"


def test_a_digital_earth_item(run, files):
    before, after = (files / "ard-item" / date / "item.json" for date in ("before", "after"))
    assert not (change_map(run, before, after) == 1).any()
    assert mean(run("indices", scene=before, indices="ndvi"), "ndvi") == pytest.approx(0.5191, abs=5e-5)


@pytest.mark.parametrize("is_given", [True, False])
def test_planet_udm2_as_mask_or_beside_its_scene(run, files, is_given):
    *scenes, udm2 = sorted((files / "planet-udm2").iterdir())
    for band in last_fit(run("ridge", scenes=scenes, **{"mask": udm2} if is_given else {})).values():
        assert (band["gain"], band["offset"]) == (pytest.approx(1.111, abs=0.003), pytest.approx(-111, abs=6))


@pytest.mark.parametrize("name", ["", "_3B_AnalyticMS.tif", "_3B_AnalyticMS_metadata.xml", ".json"])
def test_planetscope(run, files, name):
    scene = files / "planetscope/scene" / (name and f"20170831_172754_101c{name}")
    assert mean(run("toa-reflectance", scene=scene), "red") == pytest.approx(0.0991, abs=5e-5)
    assert mean(run("indices", scene=scene, indices="ndvi"), "ndvi") == pytest.approx(0.352, abs=5e-4)


@pytest.mark.parametrize(("folder", "no_data"), [("internal-mask", 5021), ("rounded-nodata", 7087)])
def test_what_gdal_masks_is_no_data(run, files, folder, no_data):
    change = change_map(run, files / folder / "before.tif", files / folder / "after.tif")
    assert (change == 255).sum() == no_data
    assert folder == "rounded-nodata" or not (change == 1).any()


def test_zero_collars_are_not_averaged_in(run, files):
    west, east, whole = (open_scene(files / f"zero-collar/{n}.tif").read()["nir"] for n in ("west", "east", "whole"))
    results = run("mosaic", scenes=[files / "zero-collar/west.tif", files / "zero-collar/east.tif"])
    once = (west > 0) != (east > 0)
    assert once.sum() == 15_206 and "undeclared-fill" in warning_codes(results)
    assert values(results["item"], "nir")[once].mean() == pytest.approx(18_110, abs=0.5)
    np.testing.assert_array_equal(values(results["item"], "nir")[once], whole[once])


@pytest.mark.parametrize("scale", [{"scale": 0.0000275, "offset": -0.2}, {}])
def test_a_zero_collar_is_not_scaled(run, files, scale):
    scene = files / "zero-collar/west.tif"
    red = values(
        run("ingest", scene=scene, platform="landsat-8", quantity="surface-reflectance", **scale)["item"], "red"
    )
    assert np.isfinite(red).sum() == 11_154 and np.nanmean(red) == pytest.approx(0.1052, abs=5e-5)


def test_a_cube_is_a_series(run, files):
    cube = files / "netcdf-two-dates/cube.nc"
    items = run("normalize-series", scenes=cube)["items"]["features"]
    assert [item["properties"]["datetime"][:10] for item in items] == ["2000-03-17", "2003-02-06"]
    for date, blue in (("2000-03-17", 103.7), ("2003-02-06", 79.0)):
        scene = open_scene(f"{cube}#{date}")
        assert scene.names == ["blue", "green", "red", "nir"]
        assert scene.read()["blue"].mean() == pytest.approx(blue, abs=0.05)
    assert open_scene(cube.with_name("one_date.nc")).names == ["blue", "green", "red", "nir"]


def test_control_points_place_a_raster(run, files):
    change = change_map(run, files / "control-points-only/before.tif", files / "control-points-only/after.tif")
    assert not (change == 1).any() and 0.5 < (change == 0).sum() / 128**2 < 1
