"""Cloud, shadow and snow with no QA band. The truth is the simulation's, or planted here."""

import numpy as np
import pytest
import rasterio

from isolume.core.quality import Quality
from isolume.core.simulation.acquisition import simulate_pair
from isolume.processes.change.shared import clouds
from isolume.stac.simulation.landsat import write_product
from tests.support.change import write_pair
from tests.support.products import kappa, stored, textured_dn, warning_codes, write_tm


@pytest.fixture(scope="module")
def cloudy():
    return simulate_pair((330, 330), seed=4, cloud_fraction=0.04)


def unflagged(pair, folder, form):
    if form == "raster":
        return write_pair(folder, pair.before.numbers, pair.after.numbers, nodata=0)
    products = {"before": write_product(pair.before, folder), "after": write_product(pair.after, folder)}
    for path in folder.glob("*/*QA_PIXEL*"):
        path.unlink()
    return products


@pytest.mark.parametrize("form", ["product", "raster"])
@pytest.mark.parametrize("side", [1, 4])
def test_cloud_and_shadow_are_no_data(run, tmp_path, monkeypatch, cloudy, form, side):
    monkeypatch.setattr(clouds, "_MAX_CELLS", cloudy.changed.size / side**2)  # whole scenes have cells of 4 pixels
    pair = unflagged(cloudy, tmp_path, form)
    item = run("detect-change", **pair)["item"]
    change, quality = stored(item, "change"), stored(item, "quality")
    both = cloudy.before.valid & cloudy.after.valid
    for hidden, flag in ((cloudy.after.cloud, Quality.CLOUD), (cloudy.after.shadow, Quality.SHADOW)):
        assert (change[hidden & both] == 1).mean() < 0.03
        assert (quality[hidden & both] & flag > 0).mean() > 0.5
    assert (change[both] == 255).mean() < 0.25
    assert kappa(change[change != 255] == 1, cloudy.changed[change != 255]) > 0.9
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "70")
    np.testing.assert_array_equal(stored(run("detect-change", **pair)["item"], "quality"), quality)


def test_other_methods_warn_of_the_cloud_that_they_map(run, tmp_path, cloudy):
    assert "possible-cloud" in warning_codes(run("irmad-change", **unflagged(cloudy, tmp_path, "raster")))


@pytest.mark.parametrize("form", ["product", "raster"])
def test_a_white_roof_and_a_new_pond_are_change(run, tmp_path, form):
    before = textured_dn()
    after = np.rint(before + np.random.default_rng(0).normal(0, 0.7, before.shape)).astype("uint8")
    roof, pond = np.s_[60:70, 70:80], np.s_[46:56, 50:60]  # the pond lies just where a shadow would
    after[:, *roof] = np.array([255, 130, 150, 135, 200, 130])[:, None, None]
    after[:, *pond] = before[:, 5:15, 5:15]
    if form == "raster":
        pair = write_pair(tmp_path, before, after)
    else:
        pair = {"before": write_tm(tmp_path / "a", before), "after": write_tm(tmp_path / "b", after, date="1996-07-04")}
    results = run("detect-change", **pair)
    change = stored(results["item"], "change")
    assert (change[roof] == 1).all()
    assert (change[pond] == 1).mean() > 0.9
    assert "possible-cloud" in warning_codes(results)


def test_snow_is_no_data_with_no_calibration(run, tmp_path):
    before = textured_dn()
    after = np.rint(before + np.random.default_rng(0).normal(0, 0.7, before.shape)).astype("uint8")
    after[:, 50:75, 40:90] = np.array([250, 200, 220, 170, 15, 10])[:, None, None]
    results = run("detect-change", **write_pair(tmp_path, before, after))
    assert (stored(results["item"], "quality")[50:75, 40:90] & Quality.SNOW > 0).mean() > 0.98
    assert results["report"]["changed_share"] < 0.002


def test_one_band_cannot_show_cloud(run, tmp_path):
    results = run("detect-change", **write_pair(tmp_path, *textured_dn()[[0, 0]]))
    assert "is mapped as change" in results["report"]["choices"]["clouds"]
    assert not warning_codes(results)


def test_the_summary_says_when_much_was_masked(run, tmp_path, cloudy):
    results = run("detect-change", **unflagged(cloudy, tmp_path, "raster"))
    masked = (stored(results["item"], "change")[cloudy.before.valid & cloudy.after.valid] == 255).mean()
    added = results["report"]["clouds"]["after"]["added_share"]
    assert added == pytest.approx(masked, abs=0.01)
    assert f"Comparing the dates masked {added:.1%} of `after`" in results["report"]["summary"]


@pytest.mark.parametrize(("row", "col"), [(0, 200), (200, 100)])
def test_a_real_growing_town_is_not_masked(run, tmp_path, scenes, row, col):
    dates = []
    for name in ("2000-03-17.tif", "2003-02-06.tif"):
        with rasterio.open(scenes / "taizhou-change" / name) as dataset:
            dates.append(dataset.read()[:, row : row + 200, col : col + 200])
    results = run("detect-change", **write_pair(tmp_path, *dates))
    assert (stored(results["item"], "change") == 255).mean() < 0.01
    assert "Comparing the dates" not in results["report"]["summary"]


def test_real_cumulus_in_a_plain_raster(run, scenes):
    folder = scenes / "pennsylvania-etm-2002"
    results = run("detect-change", before=folder / "2002-07-20.tif", after=folder / "2002-11-25.tif")
    with rasterio.open(folder / "2002-07-20.tif") as july:
        assert (stored(results["item"], "change")[july.read(1) > 200] == 255).mean() > 0.98
    rows, cols = results["report"]["clouds"]["before"]["shadow_offset_px"]
    # The raster does not tell the sun's azimuth, which the data's source gives as 125.8°.
    assert np.degrees(np.arctan2(-cols, rows) % (2 * np.pi)) == pytest.approx(125.8, abs=8)
