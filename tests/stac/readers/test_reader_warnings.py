"""Each warning comes with its cause, and stays away from a like product without it."""

import numpy as np

from isolume.stac import open_scene
from isolume.stac.readers import describe
from isolume.stac.readers.summary import inspect
from tests.stac.readers.test_formats import write_dimap, write_l2a
from tests.stac.readers.test_items import item_of
from tests.support.products import textured_dn, write_raster, write_tm
from tests.support.warning_codes import assert_warns


def test_a_landsat_product_with_a_part_missing(tmp_path):
    absent = write_tm(tmp_path / "absent", extra='PRESENT_BAND_5 = "N"')
    assert_warns("band-absent", open_scene(absent), open_scene(write_tm(tmp_path / "whole")), "Band 5")

    flagged = write_tm(tmp_path / "tm", extra='COLLECTION_NUMBER = 02\nFILE_NAME_QUALITY_L1_PIXEL = "tm_QA_PIXEL.TIF"')
    quality = write_raster(flagged / "tm_QA_PIXEL.TIF", np.full((90, 110), 5440, "uint16"))
    sound = open_scene(flagged)
    quality.write_bytes(quality.read_bytes()[:6])
    assert_warns("quality-unread", open_scene(flagged), sound, "tm_QA_PIXEL.TIF")


def test_inspecting_a_product_whose_pixels_are_damaged(tmp_path):
    product = write_tm(tmp_path / "tm")
    sound = inspect(describe(str(product)))
    (product / "tm_B3.TIF").write_bytes(b"II*\0")
    assert_warns("pixels-unreadable", inspect(describe(str(product))), sound, "tm_B3.TIF")


def test_sentinel_2_without_its_tile_metadata(tmp_path):
    product = write_l2a(tmp_path / "a.SAFE")
    document = product / "MTD_MSIL2A.xml"
    start = "<PRODUCT_START_TIME>2019-06-01T10:06:00Z</PRODUCT_START_TIME>"
    document.write_text(document.read_text().replace("<PROCESSING_BASELINE>", f"{start}<PROCESSING_BASELINE>"))
    sound = open_scene(product)
    next(product.rglob("MTD_TL.xml")).unlink()
    assert_warns("angles-unknown", open_scene(product), sound)


def test_a_spot_image_that_says_nothing_of_itself(tmp_path):
    labels, image = ("XS1", "XS2", "XS3"), textured_dn()[1:4]
    bare, described = (write_dimap(tmp_path / name, labels, image)[0] for name in ("bare", "described"))
    write_raster(described / "imagery.tif", image, names=labels)
    assert_warns("bands-assumed", open_scene(bare), open_scene(described), "XS3, XS2, XS1")
    assert_warns("placed-from-metadata", open_scene(bare), open_scene(described))


def test_an_item_that_does_not_give_its_level(tmp_path):
    path = write_raster(tmp_path / "a.tif", textured_dn()[2].astype("uint16"))
    assets = {"red": {"href": str(path), "raster:bands": [{"scale": 0.002}]}}
    assert_warns("quantity-assumed", open_scene(item_of(assets)), open_scene(item_of(assets, "a_L2A")))


def test_a_fast_header_that_gives_no_unit(formats):
    old, new = (next(formats.glob(f"fast/{name}/*")).parent for name in ("tm-rev-b", "L7*"))
    assert_warns("calibration-assumed", *(inspect(describe(str(each))) for each in (old, new)))


def test_inspecting_a_scene_with_little_or_no_sun(tmp_path):
    night, low, high = (inspect(describe(write_tm(tmp_path / f"at{x}", sun_elevation=x))) for x in (-5, 10, 20))
    assert_warns("night-scene", night, low)
    assert_warns("low-sun", low, high, "10")
