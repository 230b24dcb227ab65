"""Each warning comes with its planted cause, and stays away from like terrain without it."""

import numpy as np
import pytest
from affine import Affine

from tests.processes.terrain.test_corrections import HEIGHTS, LIT, SUN
from tests.support.products import TRANSFORM, write_raster
from tests.support.warning_codes import assert_warns


@pytest.fixture
def correct(run, tmp_path):
    """A function that corrects hills which also get skylight, as the C-correction assumes."""

    def go(process="topo-c", heights=HEIGHTS, *, dem_grid=TRANSFORM, crs="EPSG:32614", **inputs):
        number = len(list(tmp_path.iterdir()))
        scene = write_raster(tmp_path / f"scene{number}.tif", np.float32(80 * (LIT + 0.4)), crs=crs)
        dem = write_raster(tmp_path / f"dem{number}.tif", heights, transform=dem_grid, crs=crs)
        return run(process, scene=scene, dem=dem, **SUN | inputs)

    return go


def test_a_correction_that_leaves_shading_or_gaps(correct):
    sound = correct()
    assert_warns("terrain-remains", correct("topo-cosine"), sound, "overcorrects")
    assert_warns("mostly-unlit", correct(sun_elevation=10), correct(sun_elevation=60), "10.0° high")


def test_a_doubtful_dem(correct):
    sound = correct()
    assert_warns("dem-very-steep", correct(heights=HEIGHTS * 2), sound)
    coarse = correct(heights=HEIGHTS[2::4, 2::4], dem_grid=TRANSFORM @ Affine.scale(4))
    assert_warns("dem-coarse", coarse, sound, "120 m")
    assert_warns("no-crs", correct(crs=None), sound)
