import numpy as np
import pytest
import rasterio

from isolume.core.errors import AssumptionError
from tests.support.change import EVENTS, landscape_pair, write_pair
from tests.support.products import kappa, stored, textured_dn, warning_codes, write_raster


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


@pytest.mark.parametrize("process", ["irmad-change", "detect-change"])
def test_the_robust_start_bears_change_that_the_textbook_start_does_not(run, tmp_path, process):
    before, after, truth = landscape_pair(EVENTS["vegetation-loss"], rows=46)
    pair = write_pair(tmp_path, before, after)
    robust, textbook = (run(process, **pair, **more) for more in ({}, {"start": "textbook"}))
    assert kappa(stored(robust["item"], "change") == 1, truth == 1) > 0.95
    assert "mostly-changed" not in warning_codes(robust)
    assert kappa(stored(textbook["item"], "change") == 1, truth == 1) < 0.5
