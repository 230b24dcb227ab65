"""What the writer does for every process. Expected values are planted, and GDAL reads the files."""

import shutil

import numpy as np
import pytest
import rasterio
import rasterio.warp
from rasterio.crs import CRS

from isolume.core.errors import WrongQuantityError
from isolume.processes.runtime import output
from isolume.processes.runtime.block_size import MAX_BLOCK_BYTES, block_side
from tests.support.products import stored, textured_dn, values, warning_codes, write_raster, write_tm


def messages(results, code):
    return [warning["message"] for warning in results["report"]["warnings"] if warning["code"] == code]


@pytest.mark.parametrize("dtype", ["float32", "int16"])
def test_values_that_do_not_fit_are_counted(run, tmp_path, dtype):
    numbers = np.full((2, 300, 300), 300, dtype)
    numbers[0, :3, :4], numbers[1, 5, :5] = 5000, -2000
    scene = write_raster(tmp_path / "a.tif", numbers, names=["red", "nir"])
    results = run("ingest", scene=scene, quantity="surface-reflectance", scale=0.001)
    [message] = messages(results, "values-clipped")
    assert "17 values" in message and "12 in red, 5 in nir" in message
    assert results["item"]["properties"]["isolume:warnings"] == results["report"]["warnings"]
    fitting = run("ingest", scene=scene, quantity="surface-reflectance", scale=0.0001)
    assert "values-clipped" not in warning_codes(fitting)


def test_a_product_that_is_mostly_clipped_is_refused(run, tmp_path):
    scene = write_raster(tmp_path / "a.tif", textured_dn().astype("int16") * 30)
    with pytest.raises(WrongQuantityError, match=r"scale=0\.0001"):
        run("ingest", scene=scene, quantity="surface-reflectance", scale=0.5)
    assert not list((tmp_path / "data").glob("assets/*/*.tif"))


def test_clipping_is_counted_in_a_correction_too(run, tmp_path):
    dn = textured_dn()
    dn[3, 40:42, 40:45] = 250  # under a sun at 9°, π · 217 · 1.034 / (1033 · 0.156) = 4.4
    [message] = messages(run("toa-reflectance", scene=write_tm(tmp_path / "a", dn, sun_elevation=9)), "values-clipped")
    assert ": 10 in nir." in message


def place(crs):
    """The longitude and latitude of the scene's corner, by GDAL."""
    return np.round(rasterio.warp.transform(crs, "EPSG:4326", [500_000], [4_500_000]), 7).tolist()


def with_crs_beside(tmp_path, crs):
    path = write_raster(tmp_path / "a.tif", textured_dn()[:1], crs=None, nodata=0)
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset><SRS>{crs.to_wkt(version='WKT2_2019')}</SRS></PAMDataset>")
    return path


@pytest.mark.parametrize(
    "text", ["EPSG:8857", "ESRI:54035", "+proj=eqearth +lon_0=20 +datum=WGS84", "+proj=geos +h=35786023 +sweep=x"]
)
def test_equal_earth_and_its_like_are_in_the_file_itself(run, tmp_path, text):
    crs = CRS.from_user_input(text)
    results = run("ingest", scene=with_crs_beside(tmp_path, crs))
    with rasterio.open(shutil.copy(results["item"]["assets"]["b1"]["href"], tmp_path / "alone.tif")) as dataset:
        assert place(dataset.crs) == place(crs)
    assert "crs-in-sidecar" not in warning_codes(results)


def test_any_other_crs_is_kept_beside_the_file(run, tmp_path):
    crs = CRS.from_user_input("+proj=healpix +lon_0=20 +datum=WGS84")
    results = run("ingest", scene=with_crs_beside(tmp_path, crs))
    assert "crs-in-sidecar" in warning_codes(results)
    again = run("ingest", scene=results["item"]["id"])["item"]
    assert again["bbox"] == results["item"]["bbox"]
    with rasterio.open(again["assets"]["b1"]["href"]) as dataset:
        assert place(dataset.crs) == place(crs)


def test_blocks_shrink_with_the_number_of_bands():
    assert [block_side(bands) for bands in (1, 16, 17, 500)] == [1024, 1024, 512, 128]
    assert all(4 * bands * block_side(bands) ** 2 <= MAX_BLOCK_BYTES for bands in range(1, 3000))
    assert block_side(6, 37) == 37 and block_side(6, 4096) == 4096


def test_many_layers_give_the_same_files_through_the_spool(run, tmp_path, monkeypatch):
    numbers = np.random.default_rng(0).integers(0, 9000, (70, 30, 1100), "uint16")
    scene = write_raster(tmp_path / "a.tif", numbers, nodata=0)
    inputs = {"scene": scene, "quantity": "surface-reflectance", "scale": 0.0001}
    spooled = run("ingest", **inputs)["item"]
    np.testing.assert_array_equal(stored(spooled, "b70"), np.where(numbers[69], numbers[69].astype(int), -9999))
    np.testing.assert_allclose(values(spooled, "b1")[numbers[0] > 0], numbers[0][numbers[0] > 0] / 1e4)
    monkeypatch.setattr(output, "MAX_LAYERS_AT_ONCE", 100)
    direct = run("ingest", **inputs)["item"]
    assert {key: asset.get("file:checksum") for key, asset in spooled["assets"].items()} == {
        key: asset.get("file:checksum") for key, asset in direct["assets"].items()
    }
