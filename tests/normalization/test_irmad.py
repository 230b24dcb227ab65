import numpy as np
import pytest

from tests.support.products import stored, textured_dn, values, warning_codes, write_raster


def test_recovers_planted_gains_despite_change(run, tmp_path):
    rng = np.random.default_rng(0)
    ground = textured_dn((150, 150)).astype("float32")
    gains, offsets = np.linspace(0.7, 1.3, 6)[:, None, None], np.linspace(-5, 20, 6)[:, None, None]
    changed = ground.copy()
    changed[:, :30] = textured_dn((30, 150), seed=5)
    dates = [ground, (changed - offsets) / gains]
    paths = [
        write_raster(tmp_path / f"{i}.tif", (date + rng.normal(0, 0.3, date.shape)).astype("float32"))
        for i, date in enumerate(dates)
    ]
    results = run("irmad-normalize", scenes=paths)
    found = [band["gain"] for band in results["report"]["scenes"][1]["bands"].values()]
    assert found == pytest.approx(gains.ravel(), rel=0.01)
    item = results["items"]["features"][1]
    assert np.abs(values(item, "b4") - ground[3])[30:].mean() < 0.4
    assert not stored(item, "pifs")[16:30].any() and not warning_codes(results)


def test_cropland_between_seasons_does_not_pass_silently(run, scenes):
    dates = sorted((scenes / "nebraska-etm-2001").iterdir())
    results = run("irmad-normalize", scenes=dates[:2])
    assert warning_codes(results)
    assert all(band["gain"] > 0 for band in results["report"]["scenes"][1]["bands"].values())
