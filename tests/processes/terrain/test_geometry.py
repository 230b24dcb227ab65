"""Expected values are those of solid geometry: planes, a cone and a wall."""

import numpy as np
import pyproj
import pytest
from affine import Affine
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from isolume.core.terrain.shadows import Rays
from tests.support.products import TRANSFORM, stored, warning_codes, write_raster

CENTRED = Affine(30, 0, 500_000 - 30 * 60.5, 0, -30, 4_500_000)
"""Column 60 is on the central meridian, where grid north is true north."""


def textbook_cos_i(slope, aspect, elevation, azimuth):
    slope, aspect, zenith, azimuth = map(np.radians, (slope, aspect, 90 - elevation, azimuth))
    return np.cos(zenith) * np.cos(slope) + np.sin(zenith) * np.sin(slope) * np.cos(azimuth - aspect)


def plane(east, north, slope, aspect):
    return 3000 - np.tan(np.radians(slope)) * (east * np.sin(np.radians(aspect)) + north * np.cos(np.radians(aspect)))


@pytest.fixture
def illuminate(run, tmp_path):
    def go(dem, elevation=35, azimuth=140, *, shape=None, grid=None, **inputs):
        grid = grid or {"transform": CENTRED}
        scene = write_raster(tmp_path / "scene.tif", np.ones(shape or dem.shape, np.uint8), **grid)
        if isinstance(dem, np.ndarray):
            dem = write_raster(tmp_path / "dem.tif", dem.astype(np.float32), **grid)
        return run("illumination", scene=scene, dem=dem, sun_elevation=elevation, sun_azimuth=azimuth, **inputs)

    return go


ROWS, COLS = np.indices((121, 121))
EAST, NORTH = 30.0 * (COLS - 60), 30.0 * (60 - ROWS)


@pytest.mark.parametrize(("slope", "aspect"), [(10, 20), (25, 140), (40, 230), (30, 320)])
def test_a_plane_to_its_very_edges(illuminate, validate_item, slope, aspect):
    item = illuminate(plane(EAST, NORTH, slope, aspect))["item"]
    assert stored(item, "cos_i") == pytest.approx(textbook_cos_i(slope, aspect, 35, 140), abs=1e-4)
    assert stored(item, "slope") == pytest.approx(slope, abs=0.01)
    assert stored(item, "aspect") == pytest.approx(aspect, abs=0.01)
    assert not np.isin(stored(item, "shadow"), (1, 2)).any()
    validate_item(item)


def test_a_cone_with_self_shadow_and_grazing_light(illuminate):
    radius = np.hypot(EAST, NORTH)
    item = illuminate(3000 - radius * np.tan(np.radians(40)), 30, 200)["item"]
    expected = textbook_cos_i(40, np.degrees(np.arctan2(EAST, NORTH)), 30, 200)
    inner = ndimage.binary_erosion(radius > 300)
    assert stored(item, "cos_i")[inner] == pytest.approx(expected[inner], abs=0.003)
    quality, limit = stored(item, "quality"), np.cos(np.radians(70))
    assert set(quality[inner & (expected < -0.01)]) == {16}
    assert set(quality[inner & (expected > 0.05) & (expected < limit - 0.01)]) == {32}
    assert set(quality[inner & (expected > limit + 0.01)]) == {0}


@pytest.mark.parametrize("azimuth", [*range(0, 360, 45), 112, 203])
def test_a_walls_shadow_is_its_height_over_the_tangent_of_the_sun(illuminate, monkeypatch, azimuth):
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "32")
    sunward = EAST * np.sin(np.radians(azimuth)) + NORTH * np.cos(np.radians(azimuth))
    wall = (sunward > -1) & (sunward < 120)
    shadow = np.isin(stored(illuminate(100 + 400 * wall, 20, azimuth)["item"], "shadow"), (1, 2))
    length, middle = 400 / np.tan(np.radians(20)), np.hypot(EAST, NORTH) < 1500
    assert -sunward[shadow & middle].min() == pytest.approx(length, abs=30 * np.sqrt(2))  # a ray's longest step
    # The raster's wall is a staircase. A ray is wholly on it within one step, plus, where it passes between pixels,
    # one pixel sideways; and a pixel lies up to half a pixel beside its ray.
    slight, steep = sorted(np.abs([np.sin(np.radians(azimuth)), np.cos(np.radians(azimuth))]))
    ragged = 30 / steep + (1.5 * 30 * slight if azimuth % 45 else 0)
    assert shadow[middle & (sunward < -1) & (sunward > ragged - length)].all()
    assert not shadow[middle & (sunward > 45)].any()


def test_a_shadow_from_far_outside_the_image_at_a_low_sun(illuminate, tmp_path):
    heights = np.full((40, 1200), 100, np.float32)
    heights[:, 1000:1003] = 100 + 30 * 980.5 * np.tan(np.radians(3))
    dem = write_raster(tmp_path / "wide.tif", heights, transform=TRANSFORM)
    results = illuminate(dem, 3, 90, shape=(40, 40), grid={"transform": TRANSFORM})
    shadow = stored(results["item"], "shadow")[5:-5] == 2
    assert shadow[:, 20:].all() and not shadow[:, :20].any()


@given(st.floats(0, 360), st.floats(2, 60), st.integers(0, 50), st.integers(0, 50), st.integers(1, 25))
def test_any_window_has_the_shadows_of_the_whole(azimuth, elevation, row, col, size):
    heights = 900 * ndimage.gaussian_filter(np.random.default_rng(1).normal(size=(75, 75)), 2).astype(np.float32)
    heights[30:33, 40:44] = np.nan

    def read(rows, cols):
        return np.pad(heights, 1, constant_values=np.nan)[np.ix_(*(np.clip(np.add(r, 1), 0, 76) for r in (rows, cols)))]

    run_m = 1 / np.tan(np.radians(elevation)) / 30
    rays, every = Rays(np.cos(np.radians(azimuth)) * run_m, -np.sin(np.radians(azimuth)) * run_m), range(75)
    relief = np.nanmax(heights) - np.nanmin(heights)
    part = rays.shadow(read, range(row, row + size), range(col, col + size), relief, every)
    assert np.array_equal(part, rays.shadow(read, every, every, 10 * relief, every)[row : row + size, col : col + size])


def test_a_low_sun_reads_terrain_in_small_pieces():
    sizes = []

    def read(rows, cols):
        sizes.append(len(rows) * len(cols))
        return np.zeros((len(rows), len(cols)), np.float32)

    Rays(2.0, 1.5).shadow(read, range(256), range(256), 4000, range(-10_000, 256))
    assert len(sizes) > 50 and max(sizes) < 2 * 256**2


def true_offsets(crs, transform, shape, origin):
    """Metres towards true east and north from a longitude and latitude, by an equidistant projection about it."""
    local = f"+proj=aeqd +lon_0={origin[0]} +lat_0={origin[1]} +datum=WGS84"
    rows, cols = np.indices(shape) + 0.5
    return pyproj.Transformer.from_crs(crs, local, always_xy=True).transform(*(transform @ (cols, rows)))


@pytest.mark.parametrize(
    ("crs", "size"), [("EPSG:32633", 30), ("EPSG:3413", 30), ("EPSG:3857", 90), ("EPSG:4326", 0.0005)]
)
@pytest.mark.parametrize("dem_step", [0.0001, 0.001])
def test_true_north_on_any_grid_with_a_finer_or_coarser_dem_in_degrees(illuminate, tmp_path, crs, size, dem_step):
    origin, count = (20.5, 69.0), round(0.08 / dem_step)  # UTM's grid north is 5° off here
    dem_transform = Affine(dem_step, 0, origin[0] - 0.04, 0, -dem_step, origin[1] + 0.02)
    heights = plane(*true_offsets("EPSG:4326", dem_transform, (count // 2, count), origin), 30, 80)
    dem = write_raster(tmp_path / "degrees.tif", heights.astype(np.float32), crs="EPSG:4326", transform=dem_transform)
    x, y = pyproj.Transformer.from_crs(4326, crs, always_xy=True).transform(*origin)
    grid = {"crs": crs, "transform": Affine(size, 0, x - 15 * size, 0, -size, y + 15 * size)}
    item = illuminate(dem, 30, 170, shape=(30, 30), grid=grid)["item"]
    assert stored(item, "cos_i") == pytest.approx(textbook_cos_i(30, 80, 30, 170), abs=0.003)
    assert stored(item, "aspect") == pytest.approx(80, abs=0.2)


@pytest.mark.parametrize("void", [np.nan, -32768, -9999, 32767])
def test_voids_stay_their_size_and_are_told(illuminate, void):
    heights = plane(EAST, NORTH, 20, 100)
    heights[40:50, 40:55] = void
    results = illuminate(heights)
    cos_i = stored(results["item"], "cos_i")
    assert np.isnan(cos_i[40:50, 40:55]).all() and np.isnan(cos_i).sum() == 150
    assert cos_i[np.isfinite(cos_i)] == pytest.approx(textbook_cos_i(20, 100, 35, 140), abs=1e-4)
    assert warning_codes(results) == {"dem-voids"}


def test_tiles_as_stac_items_join_without_a_seam(illuminate, tmp_path):
    rows, cols = np.indices((70, 70))
    heights = plane(60.0 * cols, -60.0 * rows, 20, 100).astype(np.float32)
    corner, items = CENTRED @ Affine.translation(-7.3, -7.3) @ Affine.scale(2), []
    for start in (0, 35):
        path = tmp_path / f"tile{start}.tif"
        write_raster(path, heights[:, start : start + 35], transform=corner @ Affine.translation(start, 0))
        asset = {"href": str(path), "type": "image/tiff; application=geotiff", "roles": ["data"]}
        properties = {"datetime": "2021-04-22T00:00:00Z"}
        items.append({"type": "Feature", "id": path.stem, "properties": properties, "assets": {"data": asset}})
    item = illuminate({"type": "FeatureCollection", "features": items}, shape=(121, 121))["item"]
    assert stored(item, "slope") == pytest.approx(20, abs=0.01)
    assert sum(link["rel"] == "derived_from" for link in item["links"]) == 3
