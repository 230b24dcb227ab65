import math

import numpy as np
import pytest
import rasterio

from isolume.core.errors import InvalidParameterError
from tests.support.products import BANDS, BIAS, ESUN, GAIN, stored, textured_dn, values, write_raster, write_tm


def test_toa_reflectance_matches_usgs(run, scenes):
    folder = scenes / "mendoza-oli-l1-l2"
    item = run("toa-reflectance", scene=folder / "LC82320832016040LGN00")["item"]
    for number, name in enumerate(("coastal", *BANDS), 1):
        with rasterio.open(folder / f"usgs-toa/LC82320832016040LGN00_toa_band{number}.tif") as usgs:
            assert np.abs(values(item, name) - usgs.read(1) / 1e4).max() <= 0.0002


def test_radiance_is_the_line_through_the_metadatas_range(run, tmp_path):
    dn = textured_dn()
    dn[:, 0, :2] = 1, 255
    item = run("radiance", scene=write_tm(tmp_path / "tm", dn))["item"]
    np.testing.assert_allclose(values(item, "blue")[0, :2], [-1.52, 193], rtol=1e-6)
    np.testing.assert_allclose(values(item, "swir22"), GAIN[5] * dn[5] + BIAS[5], atol=1e-5)


def test_ingest_describes_a_bare_raster(run, tmp_path):
    dn = textured_dn()
    item = run(
        "ingest",
        scene=write_raster(tmp_path / "bare.tif", dn),
        platform="Landsat 5",
        datetime="1995-07-04",
        sun_elevation=40,
        band_names=[1, 2, 3, 4, 5, 7],
        radiance_gain=GAIN.tolist(),
        radiance_bias=BIAS.tolist(),
    )["item"]
    assert (stored(item, "nir") == dn[3]).all()
    # 4 July is aphelion, 1.0167 AU.
    expected = math.pi * (GAIN[3] * dn[3] + BIAS[3]) * 1.0167**2 / (ESUN[3] * math.sin(math.radians(40)))
    np.testing.assert_allclose(values(run("toa-reflectance", scene=item)["item"], "nir"), expected, atol=1e-4)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"radiance_gain": [1, 2], "radiance_bias": [0, 0]}, "radiance_gain: got 2 values for 6 bands"),
        ({"radiance_gain": [1] * 6}, "give both"),
        ({"band_names": ["a", "b", "c", "d", "e", "../f"]}, "band_names"),
        ({"platform": "landsat-8"}, "band_names: the raster has 6 bands"),
        ({"datetime": 20020720}, "datetime: expected a date"),
        ({"sun_elevaton": 3}, "did you mean sun_elevation"),
    ],
)
def test_ingest_names_the_wrong_input(run, tmp_path, given, message):
    with pytest.raises(InvalidParameterError, match=message):
        run("ingest", scene=write_raster(tmp_path / "bare.tif", textured_dn()), **given)
