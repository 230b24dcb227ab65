import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from isolume.core.errors import InputError
from isolume.core.indices.spectral import compute_index
from isolume.core.indices.tasseled_cap import TASSELED_CAPS, find_tasseled_cap
from isolume.core.radiometry.quantity import Quantity
from isolume.core.radiometry.sensors import SENSORS
from tests.support.products import BANDS, stored, textured_dn, values, warning_codes, write_raster, write_tm


@pytest.mark.parametrize("cap", TASSELED_CAPS, ids=lambda cap: cap.source)
def test_tasseled_cap_is_a_rotation_of_bands_that_its_sensor_has(cap):
    rows = np.array(list(cap.rows.values()))
    if cap.platform == "landsat-5":  # the one published set that is not a pure rotation
        assert np.diag(rows @ rows.T) == pytest.approx([0.91, 0.98, 0.84], abs=0.005)
    else:
        assert rows @ rows.T == pytest.approx(np.eye(3), abs=0.021)
    sensors = [sensor for sensor in SENSORS if sensor.instrument in cap.instruments]
    assert sensors and all(sensor.band(label) for sensor in sensors for label in cap.bands)
    if "wetness" in cap.rows and cap.bands[-1] in ("swir16", "swir22", "12", "7"):
        assert cap.rows["wetness"][-1] < 0 < min(cap.rows["brightness"])


@pytest.mark.parametrize(
    ("platform", "instrument", "quantity", "author"),
    [
        ("landsat-4", "tm", "dn", "Cicone"),
        ("landsat-5", "tm", "dn", "1986"),
        ("landsat-5", "mss", "dn", "Kauth"),
        ("landsat-7", "etm+", "toa-reflectance", "Huang"),
        ("landsat-7", "etm+", "surface-reflectance", "Crist 1985"),
        ("landsat-9", "oli", "toa-reflectance", "Baig"),
        ("landsat-8", "oli", "surface-reflectance", "Zhai"),
    ],
)
def test_coefficients_go_by_sensor_and_quantity(platform, instrument, quantity, author):
    assert author in find_tasseled_cap(platform, instrument, Quantity(quantity)).source


def test_indices_come_from_reflectance(run, tmp_path, monkeypatch, validate_item):
    """Expected values are the textbook formulas and Crist 1985, on the output of toa-reflectance."""
    product = write_tm(tmp_path / "tm")
    toa, results = run("toa-reflectance", scene=product)["item"], run("indices", scene=product)
    blue, green, red, nir, swir16, swir22 = (values(toa, name)[20:] for name in BANDS)
    expected = {
        "ndvi": (nir - red) / (nir + red),
        "sr": nir / red,
        "nbr": (nir - swir22) / (nir + swir22),
        "ndwi": (green - nir) / (green + nir),
        "wetness": 0.0315 * blue + 0.2021 * green + 0.3102 * red + 0.1594 * nir - 0.6806 * swir16 - 0.6109 * swir22,
    }
    for name, index in expected.items():
        np.testing.assert_allclose(values(results["item"], name)[20:], index, atol=3e-3)
    validate_item(results["item"])
    assert not warning_codes(results)
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "32")
    assert (stored(run("indices", scene=product)["item"], "wetness") == stored(results["item"], "wetness")).all()


def test_tm_dn_has_its_own_coefficients_and_constant(run, tmp_path):
    item = run("indices", scene=write_tm(tmp_path / "tm"), indices="tasseled-cap", calibrate=False)["item"]
    expected = np.tensordot([0.2909, 0.2493, 0.4806, 0.5568, 0.4438, 0.1706], textured_dn(), 1) + 10.3695
    np.testing.assert_allclose(values(item, "brightness"), expected, atol=1e-3)


def test_unknown_calibration_warns_and_a_missing_band_is_named(run, tmp_path):
    raster = write_raster(tmp_path / "a.tif", textured_dn(), names=BANDS)
    assert warning_codes(run("indices", scene=raster)) == {"uncalibrated-index", "tasseled-cap-substitute"}
    few = write_raster(tmp_path / "b.tif", textured_dn()[2:4], names=BANDS[2:4])
    assert list(run("indices", scene=few)["report"]["bands"]) == ["ndvi", "sr"]
    with pytest.raises(InputError, match="nbr needs the bands nir, swir22"):
        run("indices", scene=few, indices="NBR")


@given(arrays("float32", (2, 20), elements=st.floats(-0.125, 1, width=32)))
def test_ndvi_is_bounded_and_has_no_value_where_there_is_no_light(pair):
    ndvi = compute_index("ndvi", {"red": pair[0], "nir": pair[1]})
    assert (np.isnan(ndvi) == (pair.sum(axis=0) <= 0)).all() and not (np.abs(ndvi) > 1).any()
