import re

import numpy as np
import pytest
import rasterio

from isolume.core.simulation.acquisition import simulate_pair
from isolume.stac.simulation.landsat import write_product

REAL = "LE07_L1TP_107068_20220310_20220405_02_T1"


def read_mtl(folder):
    fields, group = {}, None
    for key, value in re.findall(r"(\w+) = (.*)", next(folder.glob("*_MTL.txt")).read_text()):
        if key == "GROUP":
            group = value
        elif key != "END_GROUP":
            fields[group, key] = value.strip('"')
    return fields


def flat_mtl(folder):
    return {key: value for (_, key), value in read_mtl(folder).items()}


def read(folder, suffix):
    with rasterio.open(folder / f"{folder.name}_{suffix}.TIF") as raster:
        return raster.read(1)


@pytest.fixture(scope="module")
def pair():
    return simulate_pair((100, 120), cloud_fraction=0.05)


@pytest.fixture(scope="module")
def folders(pair, tmp_path_factory):
    parent = tmp_path_factory.mktemp("products")
    return write_product(pair.before, parent), write_product(pair.after, parent)


def test_a_folder_holds_the_files_its_mtl_names_and_says_it_is_simulated(folders):
    for folder, prefix in zip(folders, ("LT05", "LE07"), strict=True):
        assert re.fullmatch(rf"{prefix}_L1TP_\d{{6}}_\d{{8}}_\d{{8}}_02_T1", folder.name)
        mtl = flat_mtl(folder)
        named = {value for key, value in mtl.items() if key.startswith("FILE_NAME")}
        assert named == {path.name for path in folder.iterdir()}
        assert "Simulated" in mtl["ORIGIN"]


def test_corners_are_pixel_centres(folders):
    mtl = flat_mtl(folders[0])
    with rasterio.open(folders[0] / mtl["FILE_NAME_BAND_1"]) as raster:
        assert raster.xy(99, 119) == tuple(float(mtl[f"CORNER_LR_PROJECTION_{axis}_PRODUCT"]) for axis in "XY")
        assert raster.crs.to_epsg() == 32600 + int(mtl["UTM_ZONE"])


def test_quality_bits_follow_collection_2(pair, folders):
    quality = read(folders[1], "QA_PIXEL")
    for bit, truth in ((0, read(folders[1], "B4") == 0), (3, pair.after.cloud), (4, pair.after.shadow)):
        assert truth.any()
        assert np.array_equal(quality >> bit & 1, truth)


def test_the_usgs_formula_gives_back_the_planted_reflectance_where_air_is_clearest(pair, folders):
    mtl, valid = flat_mtl(folders[0]), pair.before.valid
    numbers = read(folders[0], "B7")[valid]
    toa = float(mtl["REFLECTANCE_MULT_BAND_7"]) * numbers + float(mtl["REFLECTANCE_ADD_BAND_7"])
    toa /= np.sin(np.radians(float(mtl["SUN_ELEVATION"])))
    assert toa.mean() == pytest.approx(pair.before.reflectance[5, valid].mean(), rel=0.04)


def test_groups_keys_and_calibration_are_those_of_a_real_product(folders, formats):
    real, ours = read_mtl(formats / "landsat-c2-l1" / REAL), read_mtl(folders[1])
    assert ours.keys() <= real.keys()
    for group, key in ours:
        if key.startswith(("RADIANCE_", "QUANTIZE_")):
            assert float(ours[group, key]) == pytest.approx(float(real[group, key]), rel=1e-4), key
        if key.startswith("REFLECTANCE_M"):
            first, second = (
                float(mtl[group, key]) / float(mtl["IMAGE_ATTRIBUTES", "EARTH_SUN_DISTANCE"]) ** 2
                for mtl in (ours, real)
            )
            assert first == pytest.approx(second, rel=3e-4), key
