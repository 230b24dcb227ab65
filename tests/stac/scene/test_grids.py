import numpy as np
import pyproj
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from rasterio.crs import CRS

from isolume.core.statistics.sampling import sample_positions
from isolume.stac import open_scene
from isolume.stac.scene.grid import Grid, Window
from tests.support.products import TRANSFORM, write_raster

UTM = Grid(CRS.from_epsg(32614), TRANSFORM, 60, 70)


def plane(x, y):
    return (x - 500_000) / 100 + (y - 4_500_000) / 50


@pytest.mark.parametrize(
    ("crs", "transform"),
    [
        ("EPSG:32614", Affine(10, 0, 499_703, 0, -10, 4_500_310)),
        ("EPSG:32614", Affine(90, 0, 499_000, 0, -90, 4_501_000)),
        ("EPSG:32714", Affine(30, 0, 499_700, 0, -30, 14_500_300)),
        ("EPSG:4326", Affine(0.0002, 0, -99.01, 0, -0.0002, 40.66)),
    ],
)
def test_a_plane_survives_regridding_in_any_blocks(tmp_path, crs, transform):
    rows, cols = np.indices((300, 300)) + 0.5
    to_utm = pyproj.Transformer.from_crs(crs, "EPSG:32614", always_xy=True).transform
    source = plane(*to_utm(transform.c + transform.a * cols, transform.f + transform.e * rows)).astype("float32")
    scene = open_scene(write_raster(tmp_path / "a.tif", source, crs=crs, transform=transform)).on_grid(UTM)
    whole = scene.read().values[0]
    rows, cols = np.indices((60, 70)) + 0.5
    np.testing.assert_allclose(whole, plane(500_000 + 30 * cols, 4_500_000 - 30 * rows), atol=1e-3)
    for window in UTM.window.split(23):
        assert (scene.read(window).values[0] == whole[window.within(UTM.window)]).all()


def test_beyond_the_grid_is_fill(tmp_path):
    block = open_scene(write_raster(tmp_path / "a.tif", np.ones((4, 4), "uint8"))).read(Window(-1, 2, 3, 3))
    assert block.usable.tolist() == [[False] * 3, [True, True, False], [True, True, False]]


def test_areas_in_degrees_and_in_mercator_are_on_the_ellipsoid():
    expected = abs(pyproj.Geod(ellps="WGS84").polygon_area_perimeter([10, 10.1, 10.1, 10], [60, 60, 60.1, 60.1])[0])
    (west, east), (south, north) = pyproj.Transformer.from_crs(4326, 3857, always_xy=True).transform(
        [10, 10.1], [60, 60.1]
    )
    for grid in (
        Grid(CRS.from_epsg(4326), Affine(0.001, 0, 10, 0, -0.001, 60.1), 100, 100),
        Grid(CRS.from_epsg(3857), Affine((east - west) / 100, 0, west, 0, (south - north) / 100, north), 100, 100),
    ):
        assert grid.pixel_areas_m2(grid.window).sum() == pytest.approx(expected, rel=1e-4)
    assert UTM.pixel_areas_m2(UTM.window) == 900


@given(st.integers(1, 9), st.integers(3, 40))
def test_the_sample_does_not_depend_on_blocks(stride, size):
    whole = Window(0, 0, 45, 63)
    pieces = [p for w in whole.split(size) for p in zip(*sample_positions(w.rows, w.cols, stride), strict=True)]
    assert sorted(pieces) == sorted(zip(*sample_positions(whole.rows, whole.cols, stride), strict=True))
    assert len(pieces) >= (45 // stride) * (63 // stride)
