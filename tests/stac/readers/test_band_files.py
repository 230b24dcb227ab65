"""Folders with a file for each band, and the products that come so. What each file holds is planted."""

import json

import numpy as np
import pytest
import rasterio

from isolume.core.errors import UnreadableProductError
from isolume.core.quality import Quality
from isolume.stac import open_scene
from isolume.stac.access import Access
from tests.support.products import textured_dn, write_raster, write_tm
from tests.support.stacks import CLOUD_PATCH, SIX, STORAGES, inferred, notices, reflectance

FOUR = SIX[:4]
ARD_2, ARD_1 = "LC08_CU_003009_20200101_20210504_02", "LE07_CU_003009_20020720_20181121_C01_V01"
HLS = "HLS.L30.T19HDD.2016051T143000.v2.0"


def write_bands(folder, pattern, keys, storage, layers=None, **options):
    folder.mkdir(exist_ok=True)
    for key, band in zip(keys.split(), STORAGES[storage](reflectance(FOUR)), strict=True):
        write_raster(folder / pattern.format(key), band, **options)
    for key, (clear, cloud) in (layers or {}).items():
        write_raster(folder / pattern.format(key), np.where(CLOUD_PATCH, cloud, clear).astype("uint16"))
    return folder


def assert_planted(scene):
    assert (scene.names, scene.quantity) == (FOUR, "surface-reflectance") and not notices(scene)
    np.testing.assert_allclose(scene.read().values, reflectance(FOUR), atol=2e-5)
    np.testing.assert_array_equal(scene.read().flags, CLOUD_PATCH * Quality.CLOUD)


@pytest.mark.parametrize(
    ("pattern", "keys", "storage", "layers"),
    [
        (
            HLS + ".{}.tif",
            "B02 B03 B04 B05",
            "10000 signed",
            {"Fmask": (64, 66), "B10": (2500, 0), "SZA": (3000, 3000)},
        ),
        ("HLS.S30.T19HDD.2016051T143000.v2.0.{}.tif", "B02 B03 B04 B08", "10000 signed", {"Fmask": (0, 2)}),
        (ARD_2 + "_{}.TIF", "SR_B2 SR_B3 SR_B4 SR_B5", "collection 2", {"QA_PIXEL": (21824, 22280), "ST_QA": (9, 9)}),
        (ARD_1 + "_{}.tif", "SRB1 SRB2 SRB3 SRB4", "10000 signed", {"PIXELQA": (66, 224), "TAB3": (900, 900)}),
        ("clip_T33UUP_20200101T101421_{}_10m.tif", "B02 B03 B04 B08", "10000", {"SCL": (4, 8), "AOT": (90, 90)}),
        ("download.{}.tif", "SR_B1 SR_B2 SR_B3 SR_B4", "collection 2", {"QA_PIXEL": (5440, 5896)}),
        ("{}.tif", "nbart_blue nbart_green nbart_red nbart_nir", "10000 signed", {"oa_fmask": (1, 2)}),
        ("{}_2020-01-01_boa.tif", "blue green red nir", "fraction", {"cfmask": (0, 4)}),
    ],
)
def test_a_folder_of_band_files(tmp_path, pattern, keys, storage, layers):
    assert_planted(open_scene(write_bands(tmp_path / "a", pattern, keys, storage, layers)))


def test_the_folders_name_tells_the_sensor_and_the_date(tmp_path):
    scene = open_scene(write_bands(tmp_path / "LT05_19950704", "B{}.tif", "1 2 3 4", "bytes"))
    assert (scene.names, scene.metadata.platform, scene.metadata.datetime.year) == (FOUR, "landsat-5", 1995)
    assert notices(open_scene(write_bands(tmp_path / "b", "B{}.tif", "2 3 4 5", "bytes"))) == {"bands-ambiguous"}


def test_band_files_of_two_dates_are_not_mixed(tmp_path):
    for date in ("20200101", "20200202"):
        write_bands(tmp_path, f"S2A_{date}_{{}}.tif", "B02 B03 B04 B08", "10000")
    with pytest.raises(UnreadableProductError, match=r"holds 2 scenes.*#S2A_20200101"):
        open_scene(tmp_path)
    assert open_scene(f"{tmp_path}#S2A_20200202").metadata.datetime.month == 2


@pytest.mark.parametrize(
    ("name", "keys", "storage", "layers", "xml"),
    [
        (
            ARD_2,
            "SR_B2 SR_B3 SR_B4 SR_B5",
            "collection 2",
            {"QA_PIXEL": (21824, 22280)},
            "<LANDSAT_ARD_METADATA_FILE><SCENE_METADATA><IMAGE_ATTRIBUTES><DATE_ACQUIRED>2020-01-01</DATE_ACQUIRED>"
            "<SCENE_CENTER_TIME>18:45:10.1Z</SCENE_CENTER_TIME><SUN_ELEVATION>30</SUN_ELEVATION><SUN_AZIMUTH>150"
            "</SUN_AZIMUTH></IMAGE_ATTRIBUTES></SCENE_METADATA></LANDSAT_ARD_METADATA_FILE>",
        ),
        (
            ARD_1,
            "SRB1 SRB2 SRB3 SRB4",
            "10000 signed",
            {"PIXELQA": (66, 224)},
            "<ard_metadata><scene_metadata><global_metadata><acquisition_date>2002-07-20</acquisition_date>"
            "<scene_center_time>18:45:10Z</scene_center_time><solar_angles zenith='60' azimuth='150'/>"
            "</global_metadata></scene_metadata></ard_metadata>",
        ),
    ],
)
def test_landsat_ard_with_its_xml(tmp_path, name, keys, storage, layers, xml):
    write_bands(tmp_path, name + "_{}.tif", keys, storage, layers)
    (tmp_path / f"{name}.xml").write_text(xml)
    for reference in (tmp_path, tmp_path / f"{name}.xml"):
        assert_planted(scene := open_scene(reference))
        assert (scene.metadata.sun_elevation, scene.metadata.sun_azimuth, scene.metadata.datetime.hour) == (30, 150, 18)


@pytest.mark.parametrize("has_scale", [True, False])
def test_an_hls_l30_item_is_surface_reflectance_and_its_other_files_stay_unfetched(tmp_path, serve, has_scale):
    keys, layers = "B02 B03 B04 B05", {"Fmask": (64, 66), "SZA": (3000, 3000), "B10": (2500, 2500)}
    write_bands(tmp_path, HLS + ".{}.tif", keys, "10000 signed", layers, nodata=-9999)
    for key in keys.split() if has_scale else ():
        with rasterio.open(tmp_path / f"{HLS}.{key}.tif", "r+") as dataset:
            dataset.scales = [1e-4]
    server = serve()
    assets = {key: {"href": server.url(f"{HLS}.{key}.tif"), "roles": ["data"]} for key in (*keys.split(), *layers)}
    for key in ("SZA", "B10"):
        (tmp_path / f"{HLS}.{key}.tif").unlink()
    properties = {"datetime": "2016-02-20T14:30:00Z", "platform": "landsat-8", "instruments": ["oli"]}
    item = {"type": "Feature", "stac_version": "1.0.0", "id": HLS, "properties": properties, "assets": assets}
    assert_planted(scene := open_scene(json.loads(json.dumps(item)), access=Access()))
    assert not scene.missing_bands


PLANET_XML = """<ps:EarthObservation xmlns:ps="http://schemas.planet.com/ps/v1">
<ps:illuminationElevationAngle>60</ps:illuminationElevationAngle>
<ps:acquisitionDateTime>2023-08-01T08:00:00+00:00</ps:acquisitionDateTime>{}</ps:EarthObservation>"""
PLANET_BAND = """<ps:bandSpecificMetadata><ps:bandNumber>{}</ps:bandNumber><ps:radiometricScaleFactor>0.01
</ps:radiometricScaleFactor><ps:reflectanceCoefficient>{}</ps:reflectanceCoefficient></ps:bandSpecificMetadata>"""


@pytest.mark.parametrize("level", ["", "_SR"])
def test_planetscope_with_its_xml_and_udm2(tmp_path, run, level):
    coefficients, start = np.array([2e-5, 2.1e-5, 2.4e-5, 3.6e-5]), "20230801_080000_00_2440_3B"
    planted = reflectance(FOUR) / (1e-4 if level else coefficients[:, None, None])
    image = write_raster(tmp_path / f"{start}_AnalyticMS{level}_clip.tif", np.rint(planted).astype("uint16"))
    udm2 = np.zeros((8, *CLOUD_PATCH.shape), "uint8")
    udm2[0], udm2[5], udm2[6] = ~CLOUD_PATCH, CLOUD_PATCH, 90
    write_raster(tmp_path / f"{start}_udm2_clip.tif", udm2)
    bands = "".join(PLANET_BAND.format(*each) for each in enumerate(coefficients, 1))
    (tmp_path / f"{start}_AnalyticMS_metadata_clip.xml").write_text(PLANET_XML.format(bands))
    for reference in (tmp_path, image):
        scene = open_scene(reference if level else run("toa-reflectance", scene=reference)["item"])
        np.testing.assert_allclose(scene.read().values, reflectance(FOUR), atol=1e-4)
        np.testing.assert_array_equal(scene.read().flags, CLOUD_PATCH * Quality.CLOUD)


@pytest.mark.parametrize("pattern", ["clip_{}.TIF", "{}_masked.tif", "RT_{}-aoi 2.tiff", "Clip{}.tif"])
def test_band_files_that_a_gis_renamed(tmp_path, pattern):
    product = write_tm(tmp_path / "tm")
    for path in list(product.glob("*.TIF")):
        path.rename(path.with_name(pattern.format(path.stem)))
    write_raster(product / pattern.format("tm_B10"), textured_dn()[5])
    scene = open_scene(product)
    assert (scene.read().values == textured_dn()).all() and "files" in inferred(scene) and not notices(scene)


def test_renamed_band_files_are_not_mixed_in_silence(tmp_path):
    product = write_tm(tmp_path / "tm")
    (product / "tm_B1.TIF").rename(product / "toa_tm_B1.TIF")
    assert notices(open_scene(product)) == {"band-files-mixed"}
    write_raster(product / "clip_tm_B1.TIF", textured_dn()[0])
    with pytest.raises(UnreadableProductError, match=r"several files could stand for it: clip_tm_B1\.TIF, toa_tm_B1"):
        open_scene(product)


def item_of(folder, name, platform):
    assets = {path.stem: {"href": str(path), "roles": ["data"]} for path in sorted(folder.glob("*.tif"))}
    properties = {"datetime": "2020-01-01T00:00:00Z", "platform": platform}
    return {"type": "Feature", "stac_version": "1.0.0", "id": name, "properties": properties, "assets": assets}


def test_a_digital_earth_item_of_sentinel_2_counts_its_shortwave_bands_from_2(run, tmp_path):
    names = ["red", "nir", "swir16", "swir22"]
    for key, band in zip(
        ["red", "nir_1", "swir_2", "swir_3"], STORAGES["10000 signed"](reflectance(names)), strict=True
    ):
        write_raster(tmp_path / f"nbart_{key}.tif", band)
        write_raster(tmp_path / f"nbar_{key}.tif", band + 50)
    write_raster(tmp_path / "oa_fmask.tif", (CLOUD_PATCH + 1).astype("uint8"))
    write_raster(tmp_path / "oa_nbart_contiguity.tif", np.ones(CLOUD_PATCH.shape, "uint8"))
    item = item_of(tmp_path, "ga_s2am_ard_3", "sentinel-2a")
    scene = open_scene(item)
    assert sorted(scene.names) == sorted(names) and scene.quantity == "surface-reflectance"
    np.testing.assert_allclose(scene.select(names).read().values, reflectance(names), atol=1e-6)
    np.testing.assert_array_equal(scene.read().flags, CLOUD_PATCH * Quality.CLOUD)
    assets = run("ingest", scene=item, bands="nbart_swir_2")["item"]["assets"]
    assert assets["nbart_swir_2"]["href"] == assets["swir16"]["href"]


@pytest.mark.parametrize(
    ("name", "platform", "keys", "storage", "layers"),
    [
        ("ls8_sr", "landsat-8", "SR_B2 SR_B3 SR_B4 SR_B5", "collection 2", {"QA_PIXEL": (21824, 22280)}),
        (HLS, None, "B02 B03 B04 B05", "10000 signed", {"Fmask": (64, 66), "VZA": (300, 300)}),
    ],
)
def test_items_that_list_only_their_files(tmp_path, name, platform, keys, storage, layers):
    assert_planted(open_scene(item_of(write_bands(tmp_path, "{}.tif", keys, storage, layers), name, platform)))
