"""Plain rasters in each format, written here by GDAL or by hand."""

import shutil
import struct

import numpy as np
import pytest
import rasterio
import rasterio.shutil
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.errors import AccessDeniedError, UnreadableProductError
from isolume.stac import open_scene
from isolume.stac.access import Access
from isolume.stac.formats.rasters import RasterFile
from isolume.stac.formats.rasters.spool import Spool
from isolume.stac.scene.grid import Window
from tests.support.products import BANDS, BIAS, GAIN, TRANSFORM, textured_dn, values, write_raster

DN = textured_dn()
FORMATS = {
    "a.dat": ("ENVI", {}),
    "a.bil": ("EHdr", {}),
    "a.jp2": ("JP2OpenJPEG", {"reversible": "YES", "quality": 100}),
    "a.nc": ("netCDF", {}),
    "a.nc4": ("netCDF", {"format": "NC4"}),
    "a.img": ("HFA", {}),
    "a.png": ("PNG", {}),
}


def convert(tmp_path, name, source=None):
    (tmp_path / "in").mkdir(exist_ok=True)
    driver, options = FORMATS[name]
    source = source or write_raster(tmp_path / "source.tif", DN[:3])
    rasterio.shutil.copy(source, tmp_path / "in" / name, driver=driver, **options)
    return tmp_path / "in" / name


@pytest.mark.parametrize("name", FORMATS)
def test_a_format_on_disk_in_an_archive_and_at_a_url(tmp_path, serve, name):
    path = convert(tmp_path, name)
    packed = shutil.make_archive(tmp_path / "packed", "zip", path.parent)
    for reference in (path, f"{packed}!/{name}", serve().url(f"in/{name}")):
        scene = open_scene(reference)
        assert (scene.read().values == DN[:3]).all() and scene.bands["b1"].file is None
        assert scene.grid.transform.almost_equals(TRANSFORM) and scene.grid.crs.to_epsg() == 32614


@pytest.mark.parametrize("name", ["a.nc4", "a.img"])
def test_a_server_opens_formats_that_can_point_elsewhere_only_if_told_to(tmp_path, monkeypatch, name):
    path = convert(tmp_path, name)
    with pytest.raises(AccessDeniedError, match="ISOLUME_TRUST_FILES"):
        open_scene(path, access=Access((tmp_path,), ()))
    monkeypatch.setenv("ISOLUME_TRUST_FILES", "1")
    assert open_scene(path, access=Access((tmp_path,), ())).names == ["b1", "b2", "b3"]


def test_envi_by_its_header_or_folder_and_cut_off(tmp_path, run):
    path = convert(tmp_path, "a.dat", write_raster(tmp_path / "named.tif", DN, names=BANDS))
    path.with_suffix(".hdr").rename(path.with_name("A.HDR"))
    assert open_scene(path.with_name("A.HDR")).names == open_scene(path.parent).names == list(BANDS)
    assert (values(run("ingest", scene=path)["item"], "nir") == DN[3]).all()
    path.write_bytes(path.read_bytes()[:-500])
    with pytest.raises(UnreadableProductError, match="truncated"):
        open_scene(path).read()


def test_a_world_file_and_aux_xml(tmp_path):
    path = write_raster(tmp_path / "a.tif", DN[0], crs=None, transform=None)
    assert open_scene(path).grid.crs is None
    (tmp_path / "a.TFW").write_text("30\r\n0\r\n0\r\n-30\r\n500015\r\n4499985\r\n")
    (tmp_path / "a.prj").write_text(rasterio.CRS.from_epsg(32614).to_wkt(version="WKT1_ESRI"))
    band = "<PAMRasterBand band='1'><NoDataValue>55</NoDataValue><Scale>2</Scale></PAMRasterBand>"
    (tmp_path / "a.tif.aux.xml").write_text(f"<PAMDataset>{band}</PAMDataset>")
    scene = open_scene(path, access=Access((tmp_path,), ()))
    assert (scene.grid.transform, scene.grid.crs.to_epsg()) == (TRANSFORM, 32614)
    np.testing.assert_array_equal(scene.read()["b1"], np.where(DN[0] == 55, np.nan, 2.0 * DN[0]))


def test_an_alpha_band_is_fill_but_a_fourth_band_is_data(tmp_path):
    assert open_scene(write_raster(tmp_path / "a.tif", DN[:4])).names == ["b1", "b2", "b3", "b4"]
    alpha = np.where(np.arange(110) < 10, 0, 255) * np.ones((1, 90, 1))
    read = open_scene(write_raster(tmp_path / "b.tif", np.concatenate([DN[:3], alpha]).astype("uint8"))).read().values
    assert np.isnan(read[..., :10]).all() and (read[..., 10:] == DN[:3, :, 10:]).all()


def test_ceos_pixels_with_calibration_given_to_ingest(tmp_path, run):
    """The descriptor record is written as the CEOS standard lays it out; no Landsat sample exists."""
    length, head = 12 + 110, bytearray(b" " * 720)
    head[:12] = struct.pack(">I4BI", 1, 0x3F, 0xC0, 0x12, 0x12, 720)
    fields = {180: "540".rjust(6), 186: f"{length:6}", 216: "   8", 232: "   6", 236: f"{90:8}", 248: f"{110:8}"}
    for at, text in (fields | {268: "BIL ", 276: "   0", 280: f"{110:8}", 288: "   0"}).items():
        head[at : at + len(text)] = text.encode()
    lines = DN.transpose(1, 0, 2).reshape(-1, 110)
    records = (
        struct.pack(">I4BI", n, 0xED, 0xED, 0x12, 0x12, length) + line.tobytes() for n, line in enumerate(lines, 2)
    )
    (tmp_path / "DAT_01.001").write_bytes(head + b"".join(records))
    calibration = {"platform": "landsat-5", "radiance_gain": list(GAIN), "radiance_bias": list(BIAS)}
    item = run("ingest", scene=tmp_path / "DAT_01.001", **calibration)["item"]
    radiance = run("radiance", scene=item["id"])["item"]
    np.testing.assert_allclose(values(radiance, "nir"), DN[3] * GAIN[3] + BIAS[3], atol=1e-4)


def test_compressed_strips_are_decoded_once(tmp_path, monkeypatch):
    wide = np.tile(DN[0], (1, 20))
    scene, decoded, decode = open_scene(write_raster(tmp_path / "a.tif", wide, compress="lzw")), [], RasterFile._decode
    monkeypatch.setattr(RasterFile, "_decode", lambda *call: decoded.append(call[2]) or decode(*call))
    for window in scene.grid.window.split(64):
        assert (scene.read(window).stored[0] == wide[window.within(scene.grid.window)]).all()
    assert decoded == [scene.grid.window]


@given(st.lists(st.tuples(*[st.integers(0, 59), st.integers(0, 1099)] * 2), max_size=12), st.integers(1, 150_000))
def test_the_spool_gives_the_right_pixels_however_small_it_is(corners, capacity):
    image, whole = np.arange(2 * 60 * 1100, dtype="int32").reshape(2, 60, 1100), Window(0, 0, 60, 1100)
    spool = Spool(capacity)
    for top, left, bottom, right in corners:
        window = Window(min(top, bottom), min(left, right), abs(top - bottom) + 1, abs(left - right) + 1)
        read = spool.read("a", window, whole, (7, 700), lambda area: image[:, *area.within(whole)])
        assert (read == image[:, *window.within(whole)]).all()


def test_netcdf_variables_are_bands(tmp_path):
    from scipy.io import netcdf_file

    with netcdf_file(tmp_path / "a.nc", "w") as file:
        for name, size, unit in (("lat", 90, "degrees_north"), ("lon", 110, "degrees_east")):
            file.createDimension(name, size)
            axis = file.createVariable(name, "f8", (name,))
            axis[:], axis.units = 10 + 0.01 * np.arange(size), unit
        for name, band in (("red", DN[2]), ("nir", DN[3])):
            file.createVariable(name, "i2", ("lat", "lon"))[:] = band
    scene = open_scene(tmp_path / "a.nc")
    assert sorted(scene.names) == ["nir", "red"] and (scene.read()["nir"] == DN[3, ::-1]).all()
    assert scene.grid.centre_lonlat() == pytest.approx((10.545, 10.445))


def test_ascii_grid_hgt_and_jpeg(tmp_path):
    source = write_raster(tmp_path / "a.tif", DN[0])
    rasterio.shutil.copy(source, tmp_path / "b.asc", driver="AAIGrid")
    rasterio.shutil.copy(source, tmp_path / "c.jpg", driver="JPEG", quality=100)
    for name, tolerance in (("b.asc", 0), ("c.jpg", 2)):
        scene = open_scene(tmp_path / name)
        assert (scene.grid.transform, scene.grid.crs.to_epsg()) == (TRANSFORM, 32614)
        np.testing.assert_allclose(scene.read()["b1"], DN[0], atol=tolerance)
    np.full((1201, 1201), 300, ">i2").tofile(tmp_path / "N45E006.hgt")
    scene = open_scene(tmp_path / "N45E006.hgt")
    assert scene.grid.centre_lonlat() == pytest.approx((6.5, 45.5)) and (scene.read()["b1"] == 300).all()
