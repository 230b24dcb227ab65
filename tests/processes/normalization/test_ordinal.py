"""Expected ranks are scipy's."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy.stats import rankdata

from isolume.core.normalization.ranks import matching_curve, rank_curve
from isolume.processes.normalization.shared import ranking, sorted_runs
from tests.support.dates import features
from tests.support.products import stored, textured_dn, warning_codes, write_raster


@pytest.mark.parametrize("dtype", ["uint8", "int16", "uint16", "int32", "float32", "float64"])
def test_equals_scipy_over_the_pixels_valid_on_all_dates(run, tmp_path, monkeypatch, dtype):
    monkeypatch.setattr(ranking, "_TILE", 32)
    monkeypatch.setattr(sorted_runs, "MERGED_AT_ONCE", 500)
    rng = np.random.default_rng(0)
    dates = rng.normal(0, 30, (2, 2, 70, 90))
    dates[:, 0] = dates[:, 0].round()
    # The widest types get differences that float32 cannot hold.
    dates = (dates + {"uint8": 128, "uint16": 40_000, "int32": 2**30, "float64": 1e9}.get(dtype, 0)).astype(dtype)
    dates[0, :, :10], dates[1, :, :, 80:] = 0, 0
    valid = (dates != 0).all(axis=(0, 1))
    paths = [write_raster(tmp_path / f"{i}.tif", date, nodata=0) for i, date in enumerate(dates)]
    raw, scaled = run("ordinal", scenes=paths, scaled=False), run("ordinal", scenes=paths)
    for date, first, second in zip(dates, features(raw), features(scaled), strict=True):
        for band, key in zip(date, ("b1", "b2"), strict=True):
            expected = rankdata(band[valid])
            np.testing.assert_array_equal(stored(first, key)[valid], expected)
            np.testing.assert_array_equal(stored(second, key)[valid], (expected / valid.sum()).astype("float32"))
            assert np.isnan(stored(second, key)[~valid]).all()
    counts = np.unique(dates[1, 1][valid], return_counts=True)[1]
    found = scaled["report"]["scenes"][1]["bands"]["b2"]
    assert found["distinct_values"] == counts.size
    assert found["tied_share"] == pytest.approx(counts[counts > 1].sum() / valid.sum())


def test_no_increasing_transform_changes_a_rank(run, tmp_path):
    ground = textured_dn()[:2]
    dates = [ground, np.log(ground.astype("float32")), ground.astype("uint16") ** 2, -1 / ground]
    results = run("ordinal", scenes=[write_raster(tmp_path / f"{i}.tif", date) for i, date in enumerate(dates)])
    first, *others = (stored(item, "b2") for item in features(results))
    assert all((other == first).all() for other in others) and results["report"]["verdict"] == "passed"


@pytest.mark.parametrize("dtype", ["uint8", "float32"])
def test_masked_pixels_are_placed_but_not_counted(run, tmp_path, dtype):
    ground, mask = textured_dn()[:1].astype(dtype), np.zeros((90, 110), "uint8")
    mask[:30] = 1
    ground[0, 0, 0] = ground[0, 50, 50]
    paths = [write_raster(tmp_path / f"{i}.tif", ground) for i in range(2)]
    item = features(run("ordinal", scenes=paths, mask=write_raster(tmp_path / "mask.tif", mask), scaled=False))[0]
    ranks = stored(item, "b1")
    assert (ranks[30:].ravel() == rankdata(ground[0, 30:])).all() and ranks[0, 0] == ranks[50, 50]


def test_a_large_tie_is_a_warning(run, tmp_path):
    ground = textured_dn()
    ground[:, :40] = 3
    assert "many-ties" in warning_codes(
        run("ordinal", scenes=[write_raster(tmp_path / f"{i}.tif", ground) for i in "ab"])
    )


@given(arrays("int16", st.integers(1, 200), elements=st.integers(-30, 30)))
def test_the_rank_curve_is_scipys(values):
    assert rank_curve(values)(values) == pytest.approx(rankdata(values) / values.size)


@given(arrays("float64", (2, 60), elements=st.integers(0, 40)))
def test_matching_keeps_the_order_and_takes_the_mean(pair):
    curve = matching_curve(*pair)
    assert (np.diff(curve(np.arange(-5.0, 50))) >= 0).all()
    assert curve(pair[0]).mean() == pytest.approx(pair[1].mean(), abs=1e-4)
