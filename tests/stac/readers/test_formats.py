"""Products of which no sample has pixels, written here from each format's description with planted values."""

import shutil
import sys

import numpy as np
import pytest
import rasterio.shutil
from affine import Affine

from isolume.core.errors import UnreadableProductError
from isolume.core.quality import Quality, has_flag
from isolume.stac import open_scene
from isolume.stac.scene.calibration import to_radiance
from tests.support.products import textured_dn, values, warning_codes, write_raster

DN = textured_dn()
RESOLUTIONS = {"B01": 60, "B02": 10, "B03": 10, "B04": 10, "B08": 10, "B8A": 20, "B11": 20, "B12": 20, "SCL": 20}


def msi_pixels(key, metres):
    side = 360 // metres
    if key == "SCL":
        return np.resize(np.array([4, 9, 3, 11, 6, 4], "uint8"), (side, side))
    return (1500 + 7 * metres + np.arange(side * side).reshape(side, side)).astype("uint16")


def write_l2a(root, *, safe=True, baseline="05.00", offsets=True, namespace=14):
    tile = root / "GRANULE/L2A_T33UUU" if safe else root
    listed = ""
    for key, finest in RESOLUTIONS.items():
        for metres in {finest, 60}:
            path = tile / (f"IMG_DATA/R{metres}m/T33UUU_2023_{key}_{metres}m.jp2" if safe else f"R{metres}m/{key}.jp2")
            path.parent.mkdir(parents=True, exist_ok=True)
            place = {"crs": "EPSG:32633", "transform": Affine(metres, 0, 300_000, 0, -metres, 5_900_040)}
            plain = write_raster(root / "plain", msi_pixels(key, metres), **place)
            rasterio.shutil.copy(plain, path, driver="JP2OpenJPEG", reversible="YES", quality=100)
            plain.unlink()
            listed += f"<IMAGE_FILE>{path.relative_to(root).with_suffix('')}</IMAGE_FILE>"
    space = f'xmlns:n1="https://psd-{namespace}.example/a.xsd"'
    (tile / ("MTD_TL.xml" if safe else "metadata.xml")).write_text(
        f"<n1:Level-2A_Tile_ID {space}><n1:General_Info><TILE_ID>S2C_OPER_MSI_L2A_TL_T33UUU_N{baseline}</TILE_ID>"
        "<SENSING_TIME>2019-06-01T10:06:00.5Z</SENSING_TIME></n1:General_Info><Mean_Sun_Angle>"
        "<ZENITH_ANGLE>32</ZENITH_ANGLE><AZIMUTH_ANGLE>160</AZIMUTH_ANGLE></Mean_Sun_Angle></n1:Level-2A_Tile_ID>"
    )
    each = "".join(f'<BOA_ADD_OFFSET band_id="{i}">{-1000 - i}</BOA_ADD_OFFSET>' for i in range(13) if offsets)
    if safe:
        (root / "MTD_MSIL2A.xml").write_text(
            f"<n1:Level-2A_User_Product {space}><PROCESSING_BASELINE>{baseline}</PROCESSING_BASELINE>{listed}{each}"
            "<BOA_QUANTIFICATION_VALUE>10000</BOA_QUANTIFICATION_VALUE></n1:Level-2A_User_Product>"
        )
    return root


def test_an_l2a_product_in_mixed_resolutions(tmp_path, serve):
    safe = write_l2a(tmp_path / "a.SAFE", namespace=99)
    packed = shutil.make_archive(tmp_path / "a", "zip", tmp_path, "a.SAFE")
    for reference in (
        safe,
        safe / "MTD_MSIL2A.xml",
        safe / "GRANULE/L2A_T33UUU",
        packed,
        serve().url("a.SAFE/MTD_MSIL2A.xml"),
    ):
        scene = open_scene(reference)
        block = scene.read()
        assert (scene.metadata.platform, scene.quantity, scene.metadata.sun_elevation) == (
            "sentinel-2c",
            "surface-reflectance",
            58,
        )
        for name, key, band_id in (
            ("coastal", "B01", 0),
            ("nir", "B08", 7),
            ("nir08", "B8A", 8),
            ("swir22", "B12", 12),
        ):
            k = RESOLUTIONS[key] // 10
            expected = (np.kron(msi_pixels(key, 10 * k), np.ones((k, k))) - 1000 - band_id) / 10_000
            np.testing.assert_allclose(block[name], expected, atol=1e-6)
        assert block.flags[0, :12:2].tolist() == [0, Quality.CLOUD, Quality.SHADOW, Quality.SNOW, 0, 0]


@pytest.mark.parametrize(
    ("safe", "baseline", "offset"), [(True, "04.00", -0.1), (False, "05.00", -0.1), (False, "02.14", 0)]
)
def test_the_offset_follows_the_baseline_where_none_is_stated(tmp_path, serve, safe, baseline, offset):
    folder = write_l2a(tmp_path / "a", safe=safe, baseline=baseline, offsets=False)
    for reference in [folder] if safe else [folder, serve().url("a/metadata.xml")]:
        np.testing.assert_allclose(open_scene(reference).read()["red"], msi_pixels("B04", 10) / 1e4 + offset, atol=1e-6)


def write_dimap(folder, labels, image, **options):
    """Level 1A, with its corners on a 20 m grid turned by 10°."""
    from rasterio.warp import transform

    folder.mkdir()
    write_raster(folder / "imagery.tif", image, crs=None, transform=None, **options)
    cos, sin = 20 * np.cos(np.radians(10)), 20 * np.sin(np.radians(10))
    ties = ""
    for col, row in ((1, 1), (110, 1), (110, 90), (1, 90)):
        x, y = 500_000 + cos * (col - 0.5) - sin * (row - 0.5), 5e6 - sin * (col - 0.5) - cos * (row - 0.5)
        numbers = (*np.ravel(transform("EPSG:32631", "EPSG:4326", [x], [y])), col, row)
        pairs = zip(("CRS_X", "CRS_Y", "DATA_X", "DATA_Y"), numbers, strict=True)
        ties += f"<Tie_Point>{''.join(f'<TIE_POINT_{k}>{v}</TIE_POINT_{k}>' for k, v in pairs)}</Tie_Point>"
    bands = "".join(
        f"<Spectral_Band_Info><BAND_INDEX>{i}</BAND_INDEX><BAND_DESCRIPTION>{label}</BAND_DESCRIPTION>"
        f"<PHYSICAL_GAIN>{label[-1]}</PHYSICAL_GAIN><PHYSICAL_BIAS>0.5</PHYSICAL_BIAS></Spectral_Band_Info>"
        for i, label in enumerate(labels, 1)
    )
    keys = {
        "MISSION": "SPOT",
        "MISSION_INDEX": 2,
        "INSTRUMENT": "HRV",
        "INSTRUMENT_INDEX": 2,
        "NCOLS": 110,
        "NROWS": 90,
    }
    keys |= {"IMAGING_DATE": "1994-07-01", "SUN_ELEVATION": 60, "INCIDENCE_ANGLE": -12.5, "SCENE_ORIENTATION": 10}
    keys |= {
        "HORIZONTAL_CS_CODE": "EPSG:4326",
        "RASTER_CS_TYPE": "POINT",
        "PIXEL_ORIGIN": 1,
        "SCENE_PROCESSING_LEVEL": "1A",
    }
    plain = "".join(f"<{key}>{value}</{key}>" for key, value in keys.items())
    (folder / "METADATA.DIM").write_text(
        f"<Dimap_Document>{plain}{ties}<Image_Interpretation>{bands}</Image_Interpretation></Dimap_Document>"
    )
    return folder, Affine(cos, -sin, 500_000, -sin, -cos, 5e6)


@pytest.mark.parametrize(
    ("labels", "order", "names"),
    [
        ("XS1 XS2 XS3", [3, 2, 1], None),
        ("XS3 XS2 XS1", [3, 2, 1], None),
        ("XS1 XS2 XS3", [1, 2, 3], ("XS1", "XS2", "XS3")),
    ],
)
def test_a_spot_1a_scene_is_placed_by_its_tie_points(tmp_path, run, validate_item, labels, order, names):
    folder, transform = write_dimap(tmp_path / "a", labels.split(), DN[order], names=names)
    results = run("radiance", scene=folder)
    item = results["item"]
    validate_item(item)
    assert "not-orthorectified" in warning_codes(results) and item["properties"]["instruments"] == ["hrv2"]
    assert (item["properties"]["view:incidence_angle"], item["properties"]["view:azimuth"]) == (12.5, 100)
    for n, name in enumerate(("green", "red", "nir"), 1):
        np.testing.assert_allclose(values(item, name), DN[n] / n + 0.5, rtol=1e-6)
    with rasterio.open(item["assets"]["red"]["href"]) as dataset:
        assert dataset.crs.to_epsg() == 32631 and dataset.transform.almost_equals(transform, 0.01)


def write_ndf(folder):
    folder.mkdir()
    corners = {"UPPER_LEFT": (0, 0), "UPPER_RIGHT": (109, 0), "LOWER_RIGHT": (109, 89), "LOWER_LEFT": (0, 89)}
    keys = {"NDF_REVISION": "2.00", "PIXEL_FORMAT": "BYTE", "BITS_PER_PIXEL": 8, "PIXELS_PER_LINE": 110}
    keys |= {
        "LINES_PER_DATA_FILE": 90,
        "NUMBER_OF_BANDS_IN_VOLUME": 3,
        "USGS_PROJECTION_NUMBER": 1,
        "USGS_MAP_ZONE": 14,
    }
    keys |= {f"{k}_CORNER": f"0,0,{500_015 + 30 * x},{4_499_985 - 30 * y}" for k, (x, y) in corners.items()}
    keys |= {"HORIZONTAL_DATUM": "WGS84", "SATELLITE": "LANDSAT_5", "SATELLITE_INSTRUMENT": "TM", "SUN_ELEVATION": 50}
    keys |= {"ACQUISITION_DATE/TIME": "1991-05-06T16:00:00Z"}
    for i, n in enumerate((3, 4, 5), 1):
        keys |= {f"BAND{i}_NAME": f"TM_BAND_{n}", f"BAND{i}_FILENAME": f"A.I{n}"}
        keys[f"BAND{i}_RADIOMETRIC_GAINS/BIAS"] = f"0.{n},-1.{n}"
        (folder / f"a.i{n}").write_bytes(DN[n - 1].tobytes())
    (folder / "A.H1").write_text("".join(f"{key}={value};\n" for key, value in keys.items()) + "END_OF_HDR;\n")
    return folder


def test_ndf_with_a_band_missing(tmp_path, run):
    folder = write_ndf(tmp_path / "a")
    (folder / "a.i3").unlink()
    scene = open_scene(folder)
    assert (scene.missing_bands, scene.grid.transform.c, scene.grid.crs.to_epsg()) == ({"red": "A.I3"}, 500_000, 32614)
    item = run("radiance", scene=shutil.make_archive(folder, "gztar", folder), bands=["swir16"])["item"]
    np.testing.assert_allclose(values(item, "swir16"), DN[4] * 0.5 - 1.5, atol=1e-5)
    (folder / "A.H1").write_text((folder / "A.H1").read_text().replace("=A.I4", "=../A.I4"))
    with pytest.raises(UnreadableProductError, match="outside its own folder"):
        open_scene(folder)


def test_fast_with_several_bands(formats, tmp_path):
    """The real pan header, with its fields overwritten in place."""
    text = next(formats.glob("fast/L7*/*HPN.FST")).read_text()
    names = [f"L71118038_03820020111_B{n}0.FST" for n in (3, 4)]
    for old, new in {
        "PIXELS PER LINE =15971": "PIXELS PER LINE =  110",
        "14351/14351": "   90/   90",
        "PRESENT =8 ": "PRESENT =34",
        f"L71118038_03820020111_B80.FSTFILENAME ={' ' * 29}": "FILENAME =".join(names),
    }.items():
        assert old in text
        text = text.replace(old, new)
    at = text.index("\n", text.index("0.775686297697179")) + 1
    (tmp_path / "L71118038_03820020111_HRF.FST").write_text(f"{text[:at]}  -5.1  0.9{text[at + 11 :]}")
    for name, band in zip(names, DN[2:4], strict=True):
        (tmp_path / name.lower()).write_bytes(band.tobytes())
    block = to_radiance(open_scene(tmp_path)).read()
    np.testing.assert_allclose(block.values, [DN[2] * 0.7756863 - 6.2, DN[3] * 0.9 - 5.1], atol=1e-4)


def write_mcd43a4(path, external=None):
    from pyhdf.SD import SD, SDC

    file = SD(str(path), SDC.WRITE | SDC.CREATE)
    core = {"LOCALGRANULEID": "MCD43A4.A2015258.h20v12.061.hdf", "RANGEBEGINNINGDATE": "2015-09-07"}
    setattr(file, "CoreMetadata.0", "".join(f'OBJECT = {k}\n VALUE = "{v}"\n' for k, v in core.items()))
    corners = "UpperLeftPointMtrs=(2223901.0,-3335851.5)\nLowerRightMtrs=(2274865.4,-3377549.6)"
    setattr(file, "StructMetadata.0", f"{corners}\nProjection=GCTP_SNSOID")
    for n in range(1, 8):
        array = file.create(f"Nadir_Reflectance_Band{n}", SDC.INT16, (90, 110))
        array.scale_factor = 0.0001
        if external:
            array.setexternalfile(str(external), 0)
        array[:] = np.where(DN[0] == 55, 32767, DN[0].astype("int16") * n).astype("int16")
        array.endaccess()
    file.end()
    return path


def test_mcd43a4(tmp_path):
    scene = open_scene(write_mcd43a4(tmp_path / "granule é"))
    block = scene.read()
    assert (f"{scene.metadata.datetime:%F}", scene.metadata.platform) == ("2015-09-15", "terra+aqua")
    np.testing.assert_allclose(block["blue"], np.where(DN[0] == 55, np.nan, DN[0] * 3e-4), atol=1e-6)
    assert has_flag(block.flags, Quality.FILL).sum() == 100


def test_hdf4_that_is_damaged_points_elsewhere_or_lacks_its_extra(tmp_path, monkeypatch):
    path = write_mcd43a4(tmp_path / "a.hdf")
    (tmp_path / "cut.hdf").write_bytes(path.read_bytes()[:3000])
    with pytest.raises(UnreadableProductError, match="damaged"):
        open_scene(tmp_path / "cut.hdf")
    with pytest.raises(UnreadableProductError, match="another file"):
        open_scene(write_mcd43a4(tmp_path / "b.hdf", tmp_path / "elsewhere"))
    monkeypatch.setitem(sys.modules, "pyhdf.SD", None)
    with pytest.raises(UnreadableProductError, match=r"isolume\[modis\]"):
        open_scene(path)


@pytest.mark.parametrize(("satellite", "first"), [(2, 4), (5, 1)])
def test_mss_pixels_under_both_numberings(tmp_path, satellite, first):
    lines = [f'SPACECRAFT_ID = "Landsat{satellite}"', 'SENSOR_ID = "MSS"', "ACQUISITION_DATE = 1982-01-01"]
    for n, band in enumerate(DN[:4], first):
        write_raster(tmp_path / f"B{n}0.TIF", band)
        lines += [f'BAND{n}_FILE_NAME = "B{n}0.TIF"', f"LMAX_BAND{n} = 254", f"LMIN_BAND{n} = 0"]
        lines += [f"QCALMAX_BAND{n} = 127.0", f"QCALMIN_BAND{n} = 0.0"]
    (tmp_path / "MTL").write_text("\n".join(["GROUP = L1_METADATA_FILE", *lines, "END_GROUP = L1_METADATA_FILE"]))
    scene = to_radiance(open_scene(tmp_path))
    assert scene.names == ["green", "red", "nir08", "nir09"] and (scene.read().values == 2.0 * DN[:4]).all()
