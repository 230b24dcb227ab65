"""`surface-reflectance` on planted truths, and against USGS."""

import numpy as np
import pytest
import rasterio

from isolume.core.errors import AssumptionError, MissingMetadataError, WrongQuantityError
from tests.support import sixs as simulation
from tests.support.products import BANDS, values, warning_codes, write_raster


def errors(item, truth):
    pairs = zip(BANDS, truth, strict=True)
    return [np.sqrt(np.mean((values(item, name) - band) ** 2)) for name, band in pairs if name in item["assets"]]


@pytest.mark.parametrize(
    ("ground", "method", "confidence"),
    [({}, "dark-vegetation", "high"), ({"vegetation": False}, "dark-spectrum", "medium")],
)
def test_it_uses_the_best_evidence(run, simulate, ground, method, confidence):
    scene, truth = simulate(**ground)
    results = run("surface-reflectance", scene=scene)
    report = results["report"]
    assert (report["method"], report["confidence"], report["warnings"]) == (method, confidence, [])
    assert report["aot550"] == pytest.approx(simulation.AOT, abs=0.05)
    assert max(errors(results["item"], truth)) < 0.01


def test_a_desert_is_not_taken_for_haze(run, simulate):
    scene, truth = simulate(vegetation=False, water=False)
    results = run("surface-reflectance", scene=scene)
    report = results["report"]
    assert (report["method"], report["confidence"]) == ("typical-aot", "low")
    assert warning_codes(results) == {"aot-assumed"}
    assert report["aot550_range"][0] < simulation.AOT < report["aot550_range"][1]
    for name, error in zip(BANDS, errors(results["item"], truth), strict=True):
        assert error < report["bands"][name]["aot_uncertainty"] + 0.003  # the noise of 8 bits


@pytest.mark.parametrize("bands", ["green,red,nir", "blue,green,red", "nir", "swir16,swir22"])
def test_a_scene_with_some_bands(run, simulate, bands):
    scene, truth = simulate()
    few = run("toa-reflectance", scene=scene, bands=bands)["item"]
    assert max(errors(run("surface-reflectance", scene=few["id"])["item"], truth)) < 0.01


def test_without_6s_it_falls_back_and_says_so(run, simulate, monkeypatch, tmp_path):
    scene, truth = simulate()
    monkeypatch.setenv("ISOLUME_SIXS_BINARY", str(tmp_path / "absent"))
    results = run("surface-reflectance", scene=scene)
    assert (results["report"]["method"], results["report"]["confidence"]) == ("dos", "low")
    assert "sixs-unavailable" in warning_codes(results)
    before = errors(run("toa-reflectance", scene=scene)["item"], truth)
    assert np.mean(errors(results["item"], truth)) < np.mean(before) / 2


def test_the_atmosphere_thins_over_a_plateau(run, sixs, tmp_path):
    """With no aerosol, forest at sea level and at 3,000 m differs by 0.02 in blue at the top of the atmosphere."""
    truth, high = simulation.ground(), np.arange(simulation.SHAPE[1]) >= 170
    terms = np.where(high, simulation.atmosphere(sixs, 0, 3000), simulation.atmosphere(sixs, 0))
    scene = simulation.write_scene(tmp_path / "LT5", truth, terms)
    dem = write_raster(tmp_path / "dem.tif", np.broadcast_to(3000 * high, simulation.SHAPE).astype("float32"))
    # Exact zeros at the foot of a 3,000 m wall are what a clipped DEM looks like, so they are declared to be ground.
    results = run("surface-reflectance", scene=scene, dem=dem, dem_zeros="ground")
    error = values(results["item"], "blue") - truth[0]
    assert abs(np.nanmedian(error[:, high])) < 0.003
    assert abs(np.nanmedian(error[:, ~high])) < 0.003
    assert "terrain" in results["report"]
    assert "darker-than-clear-sky" in warning_codes(run("surface-reflectance", scene=scene))


def test_what_is_missing_is_named(run, tmp_path, simulate):
    raster = write_raster(tmp_path / "bare.tif", np.full((2, 30, 30), 900, "uint16"))
    described = {"scene": raster, "platform": "landsat-5", "band_names": "red,nir", "quantity": "toa-reflectance"}

    def correct(**more):
        return run("surface-reflectance", scene=run("ingest", **described, **more)["item"]["id"])

    with pytest.raises(MissingMetadataError, match=r"sun elevation .* unknown.*ingest"):
        correct(scale=1e-4)
    with pytest.raises(AssumptionError, match="scale or calibration is wrong"):
        correct(scale=2e-3, sun_elevation=55)
    with pytest.raises(WrongQuantityError, match="already corrected"):
        run("surface-reflectance", scene=run("dos1", scene=simulate()[0])["item"]["id"])
    assert "atmosphere-assumed" in warning_codes(correct(scale=1e-4, sun_elevation=55))


def test_against_usgs_at_mendoza(run, scenes):
    folder, name = scenes / "mendoza-oli-l1-l2", "LC82320832016040LGN00"
    usgs = []
    for number in range(2, 8):
        with rasterio.open(folder / "usgs-sr" / f"{name}_sr_band{number}.tif") as dataset:
            usgs.append(dataset.read(1) / 10000)
    rmse = errors(run("surface-reflectance", scene=folder / name)["item"], usgs)
    assert np.mean(rmse) <= 0.012
    assert max(rmse[3:]) <= 0.010
