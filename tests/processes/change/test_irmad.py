import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.change.mad import fit_irmad
from isolume.core.errors import AssumptionError
from tests.support.products import kappa, stored, textured_dn, warning_codes, write_raster


def noisy_pair(seed, bands, pixels=4000):
    rng = np.random.default_rng(seed)
    ground = rng.normal(size=(bands, bands)) @ rng.normal(size=(bands, pixels)) + 3 * rng.normal(size=(bands, pixels))
    return ground + rng.normal(0, 0.1, ground.shape), ground + rng.normal(0, 0.1, ground.shape)


@given(st.integers(0, 999), st.integers(1, 6), st.floats(0.01, 100), st.floats(-1000, 1000))
def test_no_gain_or_offset_changes_chi_square(seed, bands, gain, offset):
    x, y = noisy_pair(seed, bands, 500)
    scaled = gain * y + offset
    np.testing.assert_allclose(fit_irmad(x, scaled).chi_square(x, scaled), fit_irmad(x, y).chi_square(x, y), atol=1e-3)


@pytest.mark.parametrize("bands", [1, 2, 6])
def test_chi_square_has_its_nominal_mean_where_nothing_changed(bands):
    x, y = noisy_pair(0, bands, 40_000)
    assert fit_irmad(x, y, tolerance=1e-9).chi_square(x, y).mean() == pytest.approx(bands, rel=0.1)


@pytest.mark.parametrize("process", ["irmad-change", "detect-change"])
def test_finds_a_planted_clearing_and_its_area(run, tmp_path, process):
    before = textured_dn().astype("float32")
    after = 0.8 * before + 9 + np.random.default_rng(1).normal(0, 0.7, before.shape).astype("float32")
    truth = np.zeros(before.shape[1:], bool)
    truth[40:70, 30:70] = True
    after[:, truth] += np.array([6, 8, 14, -15, 25, 20], "float32")[:, None]
    results = run(
        process, before=write_raster(tmp_path / "a.tif", before), after=write_raster(tmp_path / "b.tif", after)
    )
    assert kappa(stored(results["item"], "change") == 1, truth) > 0.95
    assert results["report"]["changed_area_km2"] == pytest.approx(1200 * 900e-6, rel=0.05)


@pytest.mark.parametrize("process", ["irmad-change", "detect-change"])
def test_a_scene_against_itself_has_no_change(run, tmp_path, process):
    scene = write_raster(tmp_path / "a.tif", textured_dn())
    assert run(process, before=scene, after=scene)["report"]["changed_pixels"] == 0


def test_duplicate_bands_are_named_or_left_out(run, tmp_path):
    first = textured_dn()
    first[4] = first[3]
    pair = {"before": write_raster(tmp_path / "a.tif", first), "after": write_raster(tmp_path / "b.tif", first + 3)}
    with pytest.raises(AssumptionError, match="b5 is constant or duplicates"):
        run("irmad-change", **pair)
    assert "redundant-bands" in warning_codes(run("detect-change", **pair))


@pytest.mark.parametrize("process", ["irmad-change", "detect-change"])
def test_taizhou(run, scenes, process):
    folder = scenes / "taizhou-change"
    item = run(process, before=folder / "2000-03-17.tif", after=folder / "2003-02-06.tif")["item"]
    with rasterio.open(folder / "truth.tif") as dataset:
        truth = dataset.read(1)
    assert kappa(stored(item, "change")[truth != 255] == 1, truth[truth != 255] == 1) >= 0.92
