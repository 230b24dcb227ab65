"""Every real sample. Names and dates come from the files' own names and text; the numbers are read from the files
here with regular expressions and rasterio, which share nothing with the readers."""

import json
import math
import re
import tarfile
import zipfile

import numpy as np
import pytest
import rasterio

from isolume.core.errors import MissingBandError, UnreadableProductError
from isolume.core.quality import Quality, has_flag
from isolume.stac import open_scene
from isolume.stac.readers import describe
from isolume.stac.readers.summary import inspect
from isolume.stac.scene.calibration import to_radiance, to_toa
from isolume.stac.scene.grid import Window

SR, TOA = "surface-reflectance", "toa-reflectance"
# The sample, its platform, instrument, date and quantity, and the vendor's number of the red band.
LANDSAT = """
landsat-legacy/L5090081_08120090407_MTL.txt 5 tm 2009-04-07 dn 3
landsat-legacy/L71090081_08120090415_MTL.txt 7 etm+ 2009-04-15 dn 3
landsat-legacy/LE70230312013111EDC00_MTLold.txt 7 etm+ 2013-04-21 dn 3
landsat-precollection/LT50900812009097ASA00 5 tm 2009-04-07 dn 3
landsat-precollection/LE70900812009105ASA00 7 etm+ 2009-04-15 dn 3
landsat-precollection/LC80900842013284LGN00 8 oli 2013-10-11 dn 4
landsat-precollection/LO80900842013284ASA00_MTL.txt 8 oli 2013-10-11 dn 4
landsat-precollection/LE70230312013111EDC00_MTL.txt 7 etm+ 2013-04-21 dn 3
landsat-precollection/LT51670552010352MLK00 5 tm 2010-12-18 dn 3
landsat-precollection/LM11870291976166ESA00_MTL.txt 1 mss 1976-06-14 dn 5
landsat-precollection/LM30520251978217PAC03_MTL.txt 3 mss 1978-08-05 dn 5
landsat-precollection/LM50490251987214PAC00_MTL.txt 5 mss 1987-08-02 dn 2
landsat-precollection/LC80100202015018LGN00_MTL.json 8 oli 2015-01-18 dn 4
landsat-precollection/LC80100202015018LGN00_MTL.txt 8 oli 2015-01-18 dn 4
landsat-c1/LT05_L1TP_090085_19970406_20161231_01_T1.tar.gz 5 tm 1997-04-06 dn 3
landsat-c1/LC08_L1TP_090084_20160121_20170405_01_T1.tar.gz 8 oli 2016-01-21 dn 4
landsat-c1/LE07_L1GT_104078_20131209_20161119_01_T2.tar.gz 7 etm+ 2013-12-09 dn 3
landsat-c1/LE07_L1TP_092084_19990925_20170217_01_T1_RR.tar 7 etm+ 1999-09-25 dn 3
landsat-c1/LE07_L1TP_092084_20110809_20161206_01_T1_RR.tar 7 etm+ 2011-08-09 dn 3
landsat-c1/LE07_L1TP_160031_20110416_20161210_01_T1_MTL.TXT 7 etm+ 2011-04-16 dn 3
landsat-c1/LC08_L1TP_195025_20130707_20170503_01_T1_MTL.txt 8 oli 2013-07-07 dn 4
landsat-c1/LC08_L1TP_097012_20210205_20210205_01_RT_MTL.txt 8 oli 2021-02-05 dn 4
landsat-c2-l1/LC08_L1GT_089074_20220506_20220512_02_T2 8 oli 2022-05-06 dn 4
landsat-c2-l1/LE07_L1TP_107068_20220310_20220405_02_T1 7 etm+ 2022-03-10 dn 3
landsat-c2-l1/LC09_L1TP_112081_20220209_20220209_02_T1.tar 9 oli 2022-02-09 dn 4
landsat-c2-l1/LC08_L1TP_090084_20160121_20200907_02_T1_MTL.txt 8 oli 2016-01-21 dn 4
landsat-c2-l1/LM01_L1GS_001010_19720908_20200909_02_T2_MTL.xml 1 mss 1972-09-08 dn 5
landsat-c2-l1/LM01_L1GS_007019_19771009_20200907_02_T2_MTL.xml 1 mss 1977-10-09 dn 5
landsat-c2-l1/LM02_L1GS_001004_19750411_20200908_02_T2_MTL.xml 2 mss 1975-04-11 dn 5
landsat-c2-l1/LM04_L1GS_001001_19830527_20210902_02_T2_MTL.xml 4 mss 1983-05-27 dn 2
landsat-c2-l1/LM05_L1GS_001001_19850524_20210918_02_T2_MTL.xml 5 mss 1985-05-24 dn 2
landsat-c2-l1/LC08_L1GT_119160_20240208_20240208_02_RT_MTL.txt 8 oli 2024-02-08 dn 4
landsat-c2-l2/LT05_L2SP_090084_19980308_20200909_02_T1 5 tm 1998-03-08 surface-reflectance 3
landsat-c2-l2/LC08_L2SP_098084_20210503_20210508_02_T1 8 oli 2021-05-03 surface-reflectance 4
landsat-c2-l2/LC08_L2SP_008059_20191201_20200825_02_T1 8 oli 2019-12-01 surface-reflectance 4
landsat-c2-l2/LT04_L2SP_002026_19830110_20200918_02_T1_MTL.xml 4 tm 1983-01-10 surface-reflectance 3
landsat-c2-l2/LC08_L2SR_099120_20191129_20201016_02_T2_MTL.txt 8 oli 2019-11-29 surface-reflectance 4
"""
LANDSAT = [tuple(line.split()) for line in LANDSAT.strip().splitlines()]
S2 = "sentinel2-l1c/S2{}_MSIL1C_{}"
ZIPPED = S2.format("A", "20180629T000241_N0206_R030_T56JMM_20180629T012042.zip")
OFFSET = S2.format("A", "20220125T151701_N0400_R125_T18LTM_20220125T190036.SAFE")
GRANULE = "modis/MOD09GA.A2008296.h14v17.006.2015181011753.hdf"
NO_OFFSET, WITH_OFFSET = {"scale": 1e-4, "offset": 0}, {"scale": 1e-4, "offset": -0.1}
LEVEL_2 = {"scale": 2.75e-5, "offset": -0.2}
# The sample: its platform, date, quantity and sun elevation, a band, and that band's numbers.
OTHERS = {
    "landsat-espa/LE07_L1TP_160031_20110416_20161210_01_T1.xml": ("landsat-7 2011-04-16", SR, 53.229, "red", NO_OFFSET),
    "ndf/LE7134052000500350": (
        *("landsat-7 2005-01-03", "dn", 45.44, "pan"),
        {"radiance_gain": 0.9755906, "radiance_bias": -5.6755981},
    ),
    "fast/L71118038_03820020111": (
        *("landsat-7 2002-01-11", "dn", 30.7, "pan"),
        {"radiance_gain": 0.7756863, "radiance_bias": -6.2},
    ),
    "fast/tm-rev-b": ("landsat-5 1998-08-26", "dn", 60, "blue", {"radiance_gain": 10.6204 / 0.066 / 255}),
    "ceos/IMAGERY-75K.L-3": ("None None", "dn", None, "b4", {}),
    "spot-dimap/spot5-hrg2-20050828": (
        *("spot-5 2005-08-28", "dn", 50.223, "nir"),
        {"radiance_gain": 1 / 1.3032, "esun": 1047, "file_band": 1},
    ),
    "spot-dimap/spot4-hrvir1-20011129": ("spot-4 2001-11-29", "dn", 23.546, "pan", {"radiance_gain": 1 / 4.357726}),
    S2.format("A", "20171207T002051_N0206_R116_T55JEJ_20171207T032513.zip"): (
        *("sentinel-2a 2017-12-07", TOA, "MTD", "red", NO_OFFSET),
    ),
    ZIPPED: ("sentinel-2a 2018-06-29", TOA, "MTD", "nir08", NO_OFFSET | {"esun": 955.32}),
    OFFSET: ("sentinel-2a 2022-01-25", TOA, "MTD", "coastal", WITH_OFFSET | {"esun": 1884.69}),
    S2.format("B", "20240804T233819_N0511_R087_T57KWR_20240805T004617.SAFE"): (
        *("sentinel-2b 2024-08-04", TOA, "MTD", "swir22", WITH_OFFSET | {"esun": 87.75}),
    ),
    S2.format("A", "20210908T042701_N0301_R133_T46RER_20210908T070248.SAFE"): (
        *("sentinel-2a 2021-09-08", TOA, "MTD", "red", NO_OFFSET),
    ),
    GRANULE: ("terra 2008-10-22", SR, "HDF", "red", NO_OFFSET),
    "stac/usgs-LM01-l1.json": ("landsat-1 1972-09-08", "dn", 24.873, "nir09", {}),
    "stac/usgs-LM05-l1.json": ("landsat-5 1985-05-24", "dn", 28.870, "nir08", {}),
    "stac/usgs-LC09-l2-sr.json": ("landsat-9 2023-06-07", SR, 45.723, "nir", LEVEL_2),
    "stac/pc-landsat-c2-l1.json": (
        *("landsat-5 2013-01-07", "dn", 30.109, "red"),
        {"radiance_gain": 0.66024, "radiance_bias": 2.03976},
    ),
    "stac/pc-landsat-c2-l2.json": ("landsat-8 2022-03-27", SR, 48.746, "nir", LEVEL_2),
    "stac/pc-modis-09A1-061.json": ("aqua 2025-02-26", SR, None, "swir12", NO_OFFSET),
    "stac/pc-cop-dem-glo-30.json": ("tandem-x 2021-04-22", "dn", None, "data", {}),
    "stac/earthsearch-cop-dem-glo-30.json": ("tandem-x 2021-04-22", "dn", None, "data", {}),
    "stac/earthsearch-sentinel-2-l1c.json": ("sentinel-2b 2025-07-31", TOA, 4.164, "rededge2", WITH_OFFSET),
    "stac/earthsearch-sentinel-2-l2a.json": ("sentinel-2b 2025-07-31", SR, 4.164, "red", NO_OFFSET),
    "stac/stactools-sentinel-2-l1c-v1.1.json": ("sentinel-2a 2021-09-08", TOA, 63.507, "red", NO_OFFSET),
    "stac/pystac-landsat-8-l1.json": ("landsat-8 2018-05-21", "dn", 64.004, "nir", {}),
}


def member(path, pattern):
    """The bytes of the first file in a sample whose name matches, or None."""
    if path.is_dir():
        return next((f.read_bytes() for f in sorted(path.rglob("*")) if re.search(pattern, f.name, re.I)), None)
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            return next(archive.read(name) for name in archive.namelist() if re.search(pattern, name, re.I))
    if tarfile.is_tarfile(path):
        with tarfile.open(path) as archive:
            return next(archive.extractfile(m).read() for m in archive if re.search(pattern, m.name, re.I))
    return path.read_bytes() if re.search(pattern, path.name, re.I) else None


def number(text, *keys):
    found = re.search(rf"\b(?:{'|'.join(keys)})\b\W{{1,6}}?(-?\d[-+\d.Ee]*)", text)
    return found and float(found[1])


def pixels(data):
    with rasterio.MemoryFile(data) as file, file.open() as dataset:
        return dataset.read().astype(float)


def test_the_tables_cover_every_sample(formats):
    assert {str(path.relative_to(formats)) for path in formats.glob("*/*")} == {*(row[0] for row in LANDSAT), *OTHERS}


@pytest.mark.parametrize(("sample", "satellite", "instrument", "date", "quantity", "red"), LANDSAT)
def test_a_landsat_sample(formats, sample, satellite, instrument, date, quantity, red):
    path = formats / sample
    text, found = member(path, r"_MTL(old)?\.(txt|xml|json)$").decode(), inspect(describe(path))
    assert (found["platform"], found["instrument"]) == (f"landsat-{satellite}", instrument)
    assert (found["datetime"][:10], found["quantity"]) == (date, quantity)
    assert found["sun_elevation"] == number(text, "SUN_ELEVATION")
    assert found["sun_azimuth"] == pytest.approx(number(text, "SUN_AZIMUTH") % 360)
    assert ("night-scene" in str(found["warnings"])) == (found["sun_elevation"] < 0)
    band = found["bands"]["red"]
    if quantity == SR:
        gain, offset = 2.75e-5, -0.2
        assert (band["scale"], band["offset"]) == (gain, offset) and "radiance_gain" not in band
    else:
        keys = ("RADIANCE_MAXIMUM_BAND_ LMAX_BAND", "RADIANCE_MINIMUM_BAND_ LMIN_BAND")
        keys += ("QUANTIZE_CAL_MAX_BAND_ QCALMAX_BAND", "QUANTIZE_CAL_MIN_BAND_ QCALMIN_BAND")
        high, low, top, bottom = (number(text, *(key + red for key in pair.split())) for pair in keys)
        gain = (high - low) / (top - bottom)
        offset = low - gain * bottom
        assert (band["radiance_gain"], band["radiance_bias"]) == pytest.approx((gain, offset))
        assert {"radiance_gain", "radiance_bias", "esun"} <= band["sources"].keys()

    if (data := member(path, rf"(SR|\d|T[12])_B{red}\.tif$")) is None:
        with pytest.raises(MissingBandError, match=r"no band file was found.*missing are"):
            open_scene(path)
        return
    dn, scene = pixels(data)[0], open_scene(path)
    dn[dn == 0] = np.nan
    read = (scene if quantity == SR else to_radiance(scene)).read()["red"]
    np.testing.assert_allclose(read, dn * gain + offset, rtol=1e-5, atol=1e-4 if quantity == "dn" else 1e-6)
    if quantity == "dn" and (mult := number(text, f"REFLECTANCE_MULT_BAND_{red}")):
        by_usgs = (dn * mult + number(text, f"REFLECTANCE_ADD_BAND_{red}")) / math.sin(
            math.radians(found["sun_elevation"])
        )
        np.testing.assert_allclose(to_toa(scene).read()["red"], by_usgs, atol=1e-4)


@pytest.mark.parametrize("sample", OTHERS)
def test_another_sample(formats, sample):
    identity, quantity, elevation, name, numbers = OTHERS[sample]
    found = inspect(describe(formats / sample))
    json.dumps(found, allow_nan=False)
    assert (f"{found['platform']} {str(found['datetime'])[:10]}", found["quantity"]) == (identity, quantity)
    if elevation == "MTD":
        tile = member(formats / sample, "MTD_TL.xml").decode()
        elevation = 90 - float(re.search(r"<Mean_Sun_Angle>\s*<ZENITH_ANGLE[^>]*>([\d.]+)", tile)[1])
    if elevation == "HDF":
        from pyhdf.SD import SD

        zenith = SD(str(formats / sample)).select("SolarZenith_1").get()
        assert found["sun_elevation"] == pytest.approx(90 - zenith[zenith > 0].mean() / 100, abs=0.05)
    else:
        assert found["sun_elevation"] == pytest.approx(elevation, abs=1e-3)
    assert {key: found["bands"][name][key] for key in numbers} == pytest.approx(numbers, rel=1e-6)
    assert 0 <= (found["sun_azimuth"] or 0) < 360


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("L5090081_08120090407_MTL.txt", "LT50900812009097ASA00"),
        ("L71090081_08120090415_MTL.txt", "LE70900812009105ASA00"),
    ],
)
def test_two_generations_of_one_acquisition_give_the_same_radiance(formats, tmp_path, old, new):
    text, product = (formats / "landsat-legacy" / old).read_text(), formats / "landsat-precollection" / new
    (tmp_path / old).write_text(text)
    for n, name in re.findall(r'BAND(\d+)_FILE_NAME = "(.*)"', text):
        (tmp_path / name).write_bytes(member(product, rf"_B{n if len(n) == 1 else f'6_VCID_{n[1]}'}\.TIF$"))
    first, second = open_scene(tmp_path), open_scene(product)
    names = [*second.bands, *second.spare_bands]
    np.testing.assert_allclose(
        *(to_radiance(scene.select(names)).read().values for scene in (first, second)), atol=1e-4
    )
    assert abs((first.metadata.datetime - second.metadata.datetime).total_seconds()) < 1


def test_every_form_of_one_product_reads_alike(formats):
    for product in formats.glob("landsat-c2-l*/*/"):
        expected = open_scene(product).read()
        for document in [*product.glob("*_MTL.*"), *(f for f in product.glob("*_stac.json") if "_ST_" not in f.name)]:
            block = open_scene(document).read()
            assert [(b.name, b.radiance, b.esun) for b in block.bands] == [
                (b.name, b.radiance, b.esun) for b in expected.bands
            ]
            np.testing.assert_array_equal(block.values, expected.values)
            np.testing.assert_array_equal(block.flags, expected.flags)


@pytest.mark.parametrize(
    ("sample", "name", "is_cloud"),
    [
        ("landsat-c2-l1/LC08_L1GT_089074_20220506_20220512_02_T2", "QA_PIXEL.TIF", lambda qa: qa & 14 > 0),
        ("landsat-c1/LT05_L1TP_090085_19970406_20161231_01_T1.tar.gz", "BQA.TIF", lambda qa: qa & 16 > 0),
        ("landsat-precollection/LC80900842013284LGN00", "BQA.TIF", lambda qa: (qa >> 14 == 3) | (qa >> 12 & 3 == 3)),
    ],
)
def test_each_qa_layout_feeds_the_mask(formats, sample, name, is_cloud):
    cloud, block = is_cloud(pixels(member(formats / sample, name))[0].astype(int)), open_scene(formats / sample).read()
    np.testing.assert_array_equal(has_flag(block.flags, Quality.CLOUD), cloud)
    assert not block.usable[cloud].any() and block.usable.any()


def test_sentinel_2_pixels(formats):
    for sample, band, key, offset in ((ZIPPED, "red", "B04", 0), (OFFSET, "coastal", "B01", -1000)):
        dn = pixels(member(formats / sample, rf"\d_{key}\.jp2"))[0]
        read = open_scene(formats / sample).read()[band]
        np.testing.assert_allclose(read, np.where(dn == 0, np.nan, (dn + offset) / 10_000), atol=1e-6)
    mask = pixels(member(formats / OFFSET, "MSK_CLASSI"))
    cloud = has_flag(open_scene(next((formats / OFFSET).glob("GRANULE/*"))).read().flags, Quality.CLOUD)
    np.testing.assert_array_equal(cloud, mask[:2].any(axis=0))


def test_spot_bands_are_in_their_true_order(formats):
    sample = formats / "spot-dimap/spot5-hrg2-20050828"
    dn, scene = pixels(member(sample, "imagery.tif")), open_scene(sample)
    expected = dn[[2, 1, 0, 3]] / np.array([2.133564, 2.221034, 1.3032, 8.372964])[:, None, None]
    assert scene.names == ["green", "red", "nir", "swir16"]
    np.testing.assert_allclose(to_radiance(scene).read().values, np.where(expected == 0, np.nan, expected), rtol=1e-6)
    assert (scene.metadata.view_zenith, scene.metadata.view_azimuth) == pytest.approx((28.44633, 289.860495))


def test_a_modis_granule(formats):
    from pyhdf.SD import SD

    file, scene = SD(str(formats / GRANULE)), open_scene(formats / GRANULE)
    block = scene.select(["red", "state", "sun_zenith"]).read()
    red, state, zenith = (file.select(name).get() for name in ("sur_refl_b01_1", "state_1km_1", "SolarZenith_1"))
    state, zenith, valid = np.kron(state, np.ones((2, 2), int)), np.kron(zenith, np.ones((2, 2))), red != -28672
    assert np.isfinite(block["red"]).sum() == 14_643
    np.testing.assert_allclose(block["red"][valid], red[valid] / 10_000, atol=1e-6)
    np.testing.assert_allclose(block["sun_zenith"][valid], zenith[valid] / 100, atol=1e-4)
    np.testing.assert_array_equal(block.stored[1], state)
    assert has_flag(block.flags, Quality.CLOUD)[valid & (state & 3 == 1)].all()
    # Tile h14v17 of 36 × 18 starts four tiles west of Greenwich, at 80° south.
    assert scene.grid.transform[2:6:3] == pytest.approx((-4 * 1111950.52, -8 * 1111950.52), abs=1)


@pytest.mark.parametrize(
    ("sample", "ending", "corner"),
    [
        ("ndf/LE7134052000500350", "I8", (320332.875, 1383055.125)),
        ("fast/L71118038_03820020111", "B80.FST", (280350, 3621450)),
    ],
)
def test_the_one_line_of_a_tape_sample(formats, sample, ending, corner):
    scene = open_scene(formats / sample)
    line = scene.read(Window(0, 0, 1, scene.grid.width)).stored[0]
    assert line.tobytes() == member(formats / sample, f"{ending}$")[: scene.grid.width]
    a, _, x, _, e, y = scene.grid.transform[:6]
    assert (x + a / 2, y + e / 2) == corner
    with pytest.raises(UnreadableProductError, match="truncated: it holds 1 whole rows"):
        scene.read(Window(0, 0, 2, 10))


def test_espa_reflectance_and_mcd43a4(scenes):
    folder = scenes / "mendoza-oli-l1-l2/usgs-sr"
    np.testing.assert_allclose(open_scene(folder).read()["nir"], pixels(member(folder, "band5"))[0] / 1e4, atol=1e-6)
    path = scenes / "karoo-mcd43a4/MCD43A4_2015-09-15.tif"
    dn = pixels(path.read_bytes())[2]
    np.testing.assert_allclose(open_scene(path).read()["blue"], np.where(dn < -999, np.nan, dn / 1e4), atol=1e-6)
