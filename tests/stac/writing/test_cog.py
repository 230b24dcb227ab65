"""GDAL and rio-cogeo are the judges of the files."""

import hashlib

import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st
from rasterio.crs import CRS
from rio_cogeo import cog_validate

from isolume.core.linear import Linear
from isolume.stac.scene.grid import Grid
from isolume.stac.writing.cog import PATCH, CogWriter, encode_patch
from isolume.stac.writing.layer import Layer, MapClass
from tests.support.products import TRANSFORM

REFLECTANCE = Layer("red", "Red", "int16", -9999, Linear(1e-4))
CLASSES = Layer(
    "classes", "Classes", "uint8", 255, classes={0: MapClass("a <b>", "102030"), 1: MapClass("é", "FF0000")}
)


def write(path, layer, data, compression="deflate", big=None):
    grid = Grid(CRS.from_epsg(32614), TRANSFORM, *data.shape)
    writer = CogWriter(path, layer, grid, compression)
    for patch in grid.window.split(PATCH):
        writer.add(encode_patch(data[patch.within(grid.window)], patch, layer, len(writer.shapes), compression))
    return writer.finish({}, big)


@pytest.mark.parametrize(
    ("shape", "layer", "compression", "big"),
    [
        ((1, 1), REFLECTANCE, "deflate", False),
        ((513, 700), REFLECTANCE, "zstd", False),
        ((1025, 2101), REFLECTANCE, "deflate", True),
        ((37, 8300), Layer("x", "X"), "deflate", False),
        ((4200, 530), CLASSES, "deflate", False),
    ],
)
def test_files_are_valid_and_exact(tmp_path, shape, layer, compression, big):
    data = np.random.default_rng(0).integers(0, 2 if layer.classes else 9000, shape).astype(layer.dtype)
    path = tmp_path / "a.tif"
    checksum = write(path, layer, data, compression, big)
    assert cog_validate(path, strict=True, quiet=True) == (True, [], [])
    assert checksum == "1220" + hashlib.sha256(path.read_bytes()).hexdigest()
    with rasterio.open(path) as dataset:
        assert (dataset.read(1) == data).all()
        assert (dataset.crs.to_epsg(), dataset.transform, dataset.scales) == (32614, TRANSFORM, (layer.scale.gain,))
        assert dataset.tags(ns="IMAGE_STRUCTURE")["LAYOUT"] == "COG"
        if layer.classes:
            assert dataset.colormap(1)[0] == (16, 32, 48, 255)


def test_every_overview_is_the_mean_and_ignores_nodata(tmp_path):
    rows, cols = np.indices((1056, 4112))
    data = (rows + cols).astype("int16")
    data[1::2, 4001:] = -9999
    write(tmp_path / "a.tif", REFLECTANCE, data)
    for level, factor in enumerate((2, 4, 8, 16)):
        with rasterio.open(tmp_path / "a.tif", overview_level=level) as dataset:
            overview = dataset.read(1)
        expected = (rows + cols).reshape(1056 // factor, factor, -1, factor).mean(axis=(1, 3))
        assert np.abs(overview - expected).max() <= factor


@given(st.lists(st.floats(width=32, allow_infinity=False, min_value=-100, max_value=100), min_size=1))
def test_no_reflectance_is_stored_as_nodata(numbers):
    reflectance = np.array([*numbers, -0.9999], "float32")
    stored = REFLECTANCE.encode(reflectance)
    assert (stored != -9999).all()
    np.testing.assert_allclose(stored / 1e4, reflectance.clip(-0.9998, 3.2767), atol=5.1e-5)
