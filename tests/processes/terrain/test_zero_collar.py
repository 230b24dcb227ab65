"""A DEM whose collar is 0 must give what the same DEM gives with that collar declared as nodata."""

import numpy as np
import pytest

from tests.support.products import stored, textured_dn, warning_codes, write_raster
from tests.support.shared_data import shared_folder

ROWS, COLS = np.mgrid[:90, :110]
HILLS = (400 + 90 * np.sin(ROWS / 9) * np.cos(COLS / 11)).astype("int16")
CLIPPED = np.where(np.hypot(ROWS - 45, COLS - 55) < 42, HILLS, 0).astype("int16")


@pytest.fixture
def slopes(run, tmp_path):
    scene = write_raster(tmp_path / "scene.tif", textured_dn())

    def of(*dems, nodata=None, **inputs):
        paths = [write_raster(tmp_path / f"dem{index}.tif", dem, nodata=nodata) for index, dem in enumerate(dems)]
        results = run("illumination", scene=scene, dem=paths, sun_elevation=30, sun_azimuth=150, **inputs)
        return stored(results["item"], "slope"), "dem-zero-collar" in warning_codes(results)

    return of


def test_a_collar_is_a_void_unless_it_is_said_to_be_ground(slopes):
    declared, warned = slopes(CLIPPED, nodata=0)
    assert not warned
    for inputs, is_warned in (({}, True), ({"dem_zeros": "void"}, False)):
        found, warned = slopes(CLIPPED, **inputs)
        np.testing.assert_array_equal(found, declared)
        assert warned == is_warned
    cliffs, warned = slopes(CLIPPED, dem_zeros="ground")
    assert not warned and cliffs[1, 1] == 0 and np.nanmax(cliffs) > 2 * np.nanmax(declared)


def test_another_tile_fills_the_collar(slopes):
    np.testing.assert_array_equal(slopes(CLIPPED, HILLS)[0], slopes(HILLS)[0])


def test_a_coast_stays_ground(slopes):
    coast = np.maximum(HILLS - 400, 0)
    found, warned = slopes(coast)
    assert not warned and np.isfinite(found[1:-1, 1:-1]).all()


def test_the_clip_that_a_user_brought(run):
    folder = shared_folder("data/user-files/dem-zero-collar")
    inputs = {"scene": folder / "scene.tif", "sun_elevation": 26.2, "sun_azimuth": 159.5}
    zero, void = (run("topo-c", dem=folder / name, **inputs) for name in ("dem_zero.tif", "dem_void.tif"))
    assert zero["report"]["bands"] == void["report"]["bands"]
    assert list(zero["report"]["bands"].values())[3]["c"] == pytest.approx(0.33, abs=0.02)
    assert warning_codes(zero) - warning_codes(void) == {"dem-zero-collar"}
