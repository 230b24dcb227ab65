"""A process gives the pixels that `isolume.core` gives on the same arrays, up to the step in which it stores them."""

import numpy as np
import pytest
from pytest import approx

from isolume.core import atmosphere, normalization, radiometry, registration, terrain
from tests.support.arrays import texture
from tests.support.dates import features, plant_dates
from tests.support.products import BANDS, BIAS, ESUN, GAIN, TRANSFORM, textured_dn, values, write_raster, write_tm


def image_of(item):
    return np.array([values(item, band) for band in BANDS])


@pytest.mark.parametrize(
    "method", ["ridge", "irmad-normalize", "mdps", "du-pif", "hall-rectification", "histogram-match", "pif-regression"]
)
def test_normalizations(run, tmp_path, method):
    planted, mask = plant_dates(tmp_path, change=0.1, shape=(60, 60)), texture((60, 60)) > 1
    has_pifs = method == "pif-regression"
    given = {"pifs": write_raster(tmp_path / "pifs.tif", mask.astype("uint8"))} if has_pifs else {}
    results = run(method, scenes=planted.paths, **given)
    found = normalization.normalize(planted.numbers, method, pifs=mask if has_pifs else None)
    assert np.abs(image_of(features(results)[1]) - found.values[1]).max() < 1 / 64
    assert results["report"]["verdict"] == found.verdict


def test_ordinal(run, tmp_path):
    planted = plant_dates(tmp_path, shape=(60, 60))
    item = features(run("ordinal", scenes=planted.paths))[1]
    assert np.abs(image_of(item) - normalization.ordinal_ranks(planted.numbers)[1]).max() < 1e-6


def test_dark_object_subtraction(run, tmp_path):
    item = run("dos3", scene=write_tm(tmp_path / "tm"))["item"]
    irradiance = ESUN[0] / radiometry.earth_sun_distance_au(np.datetime64("1995-07-04T16:30")) ** 2
    light = atmosphere.Lighting(irradiance, 0.485, 35)
    found = atmosphere.subtract_dark_object(GAIN[0] * textured_dn()[0] + BIAS[0], light, atmosphere.dos3)
    assert np.abs(values(item, "blue") - found).max() < 1e-4


def test_topographic_correction(run, tmp_path):
    """The grid starts on the central meridian of its zone, so its north is true north."""
    heights = (800 + 50 * texture((70, 80), scale=4)).astype("float32")
    light = terrain.illuminate(heights, terrain.Sun(30, 140), 30)
    band = (60 * light.cos_incidence + 40 + texture((70, 80), 1)).astype("float32")
    files = {"scene": write_raster(tmp_path / "a.tif", band), "dem": write_raster(tmp_path / "dem.tif", heights)}
    item = run("topo-c", **files, sun_elevation=30, sun_azimuth=140)["item"]
    found = terrain.correct_topography({"b1": band}, light, min_slope_deg=5)[0]["b1"]
    assert np.isclose(values(item, "b1"), found, rtol=1e-3, equal_nan=True).mean() > 0.998


def test_coregistration(run, tmp_path):
    ground = (100 + 10 * texture((110, 110), scale=1)).astype("float32")
    dates = ground[5:105, 5:105], (ground[2:102, 7:107] + ground[3:103, 7:107]) / 2
    results = run("coregister", scenes=[write_raster(tmp_path / f"{i}.tif", date) for i, date in enumerate(dates)])
    found = registration.undo_shift(dates[1], registration.measure_shift(*dates)[0])
    assert values(features(results)[1], "b1") == approx(found, abs=1e-3, nan_ok=True)


def test_mosaic(run, tmp_path):
    images = [textured_dn(seed=seed).astype("float32") for seed in (0, 1)]
    places = TRANSFORM, TRANSFORM @ TRANSFORM.translation(40, 25)
    paths = [write_raster(tmp_path / f"{i}.tif", images[i], transform=places[i], names=BANDS) for i in (0, 1)]
    found, _ = radiometry.mosaic_images(images, corners=[(0, 0), (25, 40)])
    assert np.array_equal(image_of(run("mosaic", scenes=paths)["item"]), found, equal_nan=True)
