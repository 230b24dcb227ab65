"""Each warning comes with its planted cause, and stays away from a like scene without it."""

import pytest

from tests.support import sixs as simulation
from tests.support.products import textured_dn, write_raster, write_tm
from tests.support.warning_codes import assert_warns


@pytest.fixture
def correct(run, sixs, tmp_path):
    """A function that corrects the blue band of some ground, seen through haze of some thickness."""

    def go(process, ground, aot=simulation.AOT, **inputs):
        folder = tmp_path / f"LT5-{len(list(tmp_path.iterdir()))}"
        scene = simulation.write_scene(folder, ground, simulation.atmosphere(sixs, aot))
        return run(process, scene=scene, bands="blue", **inputs)

    return go


def test_a_sun_too_low_for_the_cosine_model(run, tmp_path):
    low, high = (write_tm(tmp_path / f"sun{height}", sun_elevation=height) for height in (30, 40))
    assert_warns("cosine-model-low-sun", run("dos2", scene=low), run("dos2", scene=high), "60°")
    assert_warns("cosine-model-low-sun", run("cost1", scene=low), run("dos3", scene=low))


def test_an_oblique_view_from_an_unknown_side(run, tmp_path):
    product = write_tm(tmp_path / "tm")

    def correct(**view):
        return run("sixs", scene=run("ingest", scene=product, bands="nir", **view)["item"]["id"], aot550=0.1)

    assert_warns("azimuth-unknown", correct(view_zenith=20), correct(view_zenith=20, view_azimuth=215), "20° off")


def test_a_band_in_which_water_vapour_absorbs(run, tmp_path):
    raster = write_raster(tmp_path / "msi.tif", (textured_dn()[2:4] / 500).astype("float32"))
    known = {"platform": "sentinel-2a", "datetime": "2020-07-04T17:00:00Z", "sun_elevation": 55, "sun_azimuth": 125}
    scene = run("ingest", scene=raster, band_names=["nir08", "nir09"], quantity="toa-reflectance", **known)["item"]
    at_945_nm, at_865_nm = (run("sixs", scene=scene["id"], aot550=0.1, bands=band) for band in ("nir09", "nir08"))
    assert_warns("absorption-band", at_945_nm, at_865_nm, "nir09")


def test_vegetation_in_one_corner_only(correct):
    corner = simulation.ground(vegetation=False)
    corner[:, -20:, -20:] = simulation.ground()[:, -20:, -20:]
    assert_warns("sparse-vegetation", correct("ddv", corner), correct("ddv", simulation.ground()))


def test_vegetation_that_is_not_as_assumed(correct):
    too_dark, reddish = simulation.ground(), simulation.ground()
    too_dark[:3] -= 0.045
    reddish[2] += 0.02
    usual = correct("mddv", simulation.ground())
    assert_warns("aot-at-limit", correct("mddv", too_dark), usual, "set to 0")
    assert_warns("bands-disagree", correct("mddv", reddish), usual)


def test_thick_haze_and_a_tiny_scene(correct):
    usual = correct("surface-reflectance", simulation.ground())
    assert_warns("thick-haze", correct("surface-reflectance", simulation.ground(), aot=1.0), usual)
    tiny = simulation.ground()[:, 20:38, 30:48]
    assert_warns("few-pixels", correct("surface-reflectance", tiny), usual, "324 pixels")
