"""`cloud-mask` and `cloud_method`. The truth is planted, or the reference masks that come with ukis-csmask."""

import numpy as np
import pytest
import rasterio
from affine import Affine

from isolume.core.errors import InputError, NoValidPixelsError
from isolume.core.quality import Quality
from isolume.core.simulation.acquisition import simulate_pair
from isolume.processes.loading import cloud_passes
from isolume.stac.readers import open_scene
from isolume.stac.scene.cloud_flags import shadow_path
from isolume.stac.simulation.landsat import write_product
from tests.support.clouds import OFFSET, add_clouds, ground, paint, write_cloudy_tm
from tests.support.products import BANDS, kappa, stored, warning_codes, write_raster
from tests.support.shared_data import shared_folder

WEATHER = Quality.CLOUD | Quality.SHADOW | Quality.SNOW
IMAGE = ground()
paint(IMAGE, "water", np.s_[10:30, 120:160])
CLOUD, SHADOW = add_clouds(IMAGE)


@pytest.fixture(scope="module")
def cloudy(tmp_path_factory):
    return write_cloudy_tm(tmp_path_factory.mktemp("clouds") / "tm", IMAGE)


def weather(results):
    return stored(results["item"], "quality") & WEATHER


def test_the_mask_and_its_report(run, cloudy, validate_item):
    results = run("cloud-mask", scene=cloudy)
    flags, report = weather(results), results["report"]
    assert (flags[CLOUD] == Quality.CLOUD).all()
    assert (flags[SHADOW] == Quality.SHADOW).mean() > 0.9
    assert (report["method"], report["warnings"]) == ("physical", [])
    assert report["cloud_share"] == (flags == Quality.CLOUD).mean()
    assert report["shadow_share"] == (flags == Quality.SHADOW).mean()
    assert report["water_share"] == 800 / flags.size
    assert report["shadow_offset_px"] == pytest.approx(OFFSET, abs=1)
    np.testing.assert_array_equal(stored(results["item"], "mask") > 0, flags > 0)
    validate_item(results["item"])


@pytest.mark.parametrize("side", [1, 3])
def test_every_process_has_the_same_flags_for_any_block_or_aoi(run, cloudy, monkeypatch, side):
    monkeypatch.setattr(cloud_passes, "MAX_CELLS", CLOUD.size / side**2)
    flags = weather(run("cloud-mask", scene=cloudy))
    assert kappa(flags > 0, CLOUD | SHADOW) > 0.7
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "70")
    np.testing.assert_array_equal(weather(run("toa-reflectance", scene=cloudy, bands="red")), flags)
    # The area holds a shadow, but not its cloud.
    (west, east), (south, north) = open_scene(cloudy).grid.to_lonlat(np.array([50, 25]), np.array([30, 55]))
    item = run("cloud-mask", scene=cloudy, aoi=[west, south, east, north])["item"]
    row, col = open_scene(item).grid.offset_in(open_scene(cloudy).grid)
    part = stored(item, "quality") & WEATHER
    assert (part == Quality.SHADOW).any()
    np.testing.assert_array_equal(part, flags[row:, col:][: part.shape[0], : part.shape[1]])


def test_a_shadow_is_not_the_dark_object(run, tmp_path):
    image = ground()
    add_clouds(image)
    scene = write_cloudy_tm(tmp_path / "tm", image)
    masked, bare = (run("dos1", scene=scene, cloud_method=method, dark_count=50) for method in ("auto", "product"))
    # Forest is at DN 82 in the near infrared, and full shadow at 29.
    assert bare["report"]["bands"]["nir"]["dark_value"] < 35 < 70 < masked["report"]["bands"]["nir"]["dark_value"]
    assert "no-cloud-mask" in warning_codes(bare) - warning_codes(masked)


def test_the_products_flags_come_first_and_can_be_replaced(run, tmp_path):
    date = simulate_pair((160, 160), seed=4, cloud_fraction=0.08).after
    product = write_product(date, tmp_path)
    own, ours = run("cloud-mask", scene=product), run("cloud-mask", scene=product, method="physical")
    assert (own["report"]["method"], ours["report"]["method"]) == ("product", "physical")
    np.testing.assert_array_equal(weather(own), open_scene(product).read().flags & WEATHER)
    assert (weather(own) != weather(ours)).any()
    assert kappa(weather(ours)[date.valid] > 0, (date.cloud | date.shadow)[date.valid]) > 0.75
    np.testing.assert_array_equal(weather(run("radiance", scene=product, cloud_method="physical")), weather(ours))


def test_a_bare_raster_is_taken_for_reflectance_with_a_warning(run, tmp_path):
    results = run("cloud-mask", scene=write_raster(tmp_path / "bare.tif", (IMAGE[:4] * 10000).astype("uint16")))
    assert {"bands-assumed", "quantity-assumed"} <= warning_codes(results)
    assert (weather(results)[CLOUD | SHADOW] > 0).mean() > 0.99


@pytest.mark.parametrize(
    ("values", "inputs", "message"),
    [
        ((IMAGE * 300).astype("uint8"), {}, "has no calibration"),
        ((IMAGE[:4] * 50000 + 5000).astype("uint16"), {}, "has no calibration"),
        (IMAGE[:2], {}, "green, red and nir"),
        (IMAGE, {"method": "product"}, "no QA band"),
        (IMAGE, {"method": "physical", "cloud_method": "network"}, "give one"),
    ],
)
def test_refusals(run, tmp_path, values, inputs, message):
    with pytest.raises(InputError, match=message):
        run("cloud-mask", scene=write_raster(tmp_path / "bare.tif", values), **inputs)


def test_an_overcast_is_reported_by_the_mask_and_refused_by_methods(run, tmp_path, cloudy):
    image = ground("cloud")
    image[:, :8] = ground()[:, :8]
    overcast = write_cloudy_tm(tmp_path / "overcast", image, date="1996-07-04")
    assert run("cloud-mask", scene=overcast)["report"]["cloud_share"] > 0.95
    for process, inputs in [
        ("dos3", {"scene": overcast}),
        ("irmad-normalize", {"scenes": [cloudy, overcast]}),
        ("detect-change", {"before": cloudy, "after": overcast}),
    ]:
        with pytest.raises(NoValidPixelsError, match="overcast is nearly all cloud") as refusal:
            run(process, **inputs)
        assert "try" not in str(refusal.value).lower()


def test_doubts_are_told(run, tmp_path):
    salt, faint = ground(), ground()
    paint(salt, "roof", np.s_[40:100, 40:100])
    add_clouds(faint, [(row, col, 9) for row in (30, 90, 150) for col in (40, 150)], None)
    for code, image in {"shadows-not-found": salt, "possible-cloud": 0.75 * ground() + 0.25 * faint}.items():
        assert warning_codes(run("cloud-mask", scene=write_cloudy_tm(tmp_path / code, image))) == {code}


def test_a_broken_thermal_band_is_left_out(run, tmp_path):
    keys = 'FILE_NAME_BAND_6 = "tm_B6.TIF"\nRADIANCE_MULT_BAND_6 = 0.055\nRADIANCE_ADD_BAND_6 = 1.18'
    scene = write_cloudy_tm(tmp_path / "tm", IMAGE, extra=keys)
    thermal = write_raster(scene / "tm_B6.TIF", np.where(CLOUD, 100, 135).astype("uint8"))
    assert "lwir" in run("cloud-mask", scene=scene)["report"]["bands_used"]
    thermal.write_bytes(thermal.read_bytes()[:9000])
    results = run("cloud-mask", scene=scene)
    assert "cloud-bands-unread" in warning_codes(results)
    assert (weather(results)[CLOUD] == Quality.CLOUD).all()


def test_a_sideways_view_moves_the_shadow(cloudy):
    scene = open_scene(cloudy).with_metadata(sun_elevation=45.0, sun_azimuth=180.0)
    assert shadow_path(scene) == pytest.approx((-1 / 30, 0), abs=1e-4)
    # From the east, a cloud is seen west of where it is.
    assert shadow_path(scene.with_metadata(view_zenith=45.0, view_azimuth=90.0)) == pytest.approx(
        (-1 / 30, 1 / 30), abs=1e-4
    )
    assert shadow_path(scene.with_metadata(view_zenith=25.0)) is None


def test_the_network_sees_fine_pixels_at_30_m_and_in_parts(run, tmp_path, monkeypatch):
    shapes = []

    def threshold(bands, at_surface):
        shapes.append(bands["blue"].shape)
        return (bands["blue"] > 0.3).astype("uint8") * 4

    monkeypatch.setattr(cloud_passes, "network_mask", threshold)
    image = np.tile(IMAGE[:, 45:75], 6)
    fine = image.repeat(3, 1).repeat(3, 2)
    scene = write_raster(tmp_path / "fine.tif", fine, names=BANDS, transform=Affine(10, 0, 5e5, 0, -10, 45e5))
    np.testing.assert_array_equal(weather(run("cloud-mask", scene=scene, method="network")) > 0, fine[0] > 0.3)
    assert sorted(shapes) == [(30, 360), (30, 960)]


@pytest.mark.parametrize(
    ("name", "method", "lowest"),
    # ukis-csmask itself reaches 0.80 on the Sentinel-2 scene.
    [("tm", "physical", 0.65), ("sentinel2", "physical", 0.65), ("sentinel2", "network", 0.78)],
)
def test_labelled_scenes(run, name, method, lowest):
    folder = shared_folder("data/clouds") / name
    flags = weather(run("cloud-mask", scene=folder / "image.tif", method=method))
    with rasterio.open(folder / "truth.tif") as truth:
        assert kappa(flags & (Quality.CLOUD | Quality.SHADOW) > 0, np.isin(truth.read(1), (0, 4))) >= lowest


def test_the_saturated_middle_of_a_real_cloud(run, scenes):
    flags = weather(run("cloud-mask", scene=scenes / "montana-tm-etm-oli/LT50410271997153PAC02"))
    assert (flags[150:400, 400:540] == Quality.CLOUD).mean() > 0.99


def test_two_small_real_clouds_and_no_river(run, scenes):
    flags = weather(run("cloud-mask", scene=scenes / "para-tm-1988/LT52240631988227CUB02"))
    assert flags[106, 205] == flags[139, 275] == Quality.CLOUD  # model-labelled, from a colour composite
    assert (flags > 0).mean() < 0.01


def test_a_real_town_is_clear(run, scenes):
    assert not weather(run("cloud-mask", scene=scenes / "mendoza-oli-l1-l2/LC82320832016040LGN00")).any()


def test_under_a_very_low_sun_cloud_is_sought_only_if_asked_for(run, tmp_path):
    scene = write_cloudy_tm(tmp_path / "tm", IMAGE, sun_elevation=7)
    results = run("radiance", scene=scene)
    assert "no-cloud-mask" in warning_codes(results)
    assert not weather(results).any()
    assert "low-sun" in warning_codes(run("cloud-mask", scene=scene))
