"""Expected gains are planted; other expected values say where they come from."""

import numpy as np
import pytest
import rasterio
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.errors import InputError
from isolume.core.normalization.axis import major_axis
from isolume.core.normalization.ridge import fit_ridges
from tests.support.dates import features, plant_dates, reported
from tests.support.products import BANDS, TRANSFORM, stored, textured_dn, values, warning_codes, write_raster, write_tm

ROBUST = [("ridge", {}), ("irmad-normalize", {}), ("mdps", {"axis": "robust"})]


@pytest.mark.parametrize("kind", ["random", "shifted", "brighter"])
@pytest.mark.parametrize(("method", "options"), ROBUST)
def test_robust_methods_recover_gains_through_change_and_cloud(run, tmp_path, method, options, kind):
    planted = plant_dates(tmp_path, change=0.2, cloud=0.1, kind=kind)
    results = run(method, scenes=planted.paths, **options)
    assert reported(results, "gain") == pytest.approx(planted.gains, rel=0.02)
    assert results["report"]["verdict"] == "passed" and not warning_codes(results)
    item, spoilt = features(results)[1], planted.spoilt.any(axis=0)
    assert np.abs(values(item, "nir") - planted.numbers[0, 3])[~spoilt].mean() < 1.6
    one_sided = planted.spoilt.sum(axis=0) == 1
    assert one_sided[stored(item, "pifs") == 1].mean() < 0.15


@pytest.mark.parametrize("dates", [3, 6])
def test_robust_axis_takes_many_dates(run, tmp_path, dates):
    planted = plant_dates(tmp_path, dates, change=0.2, cloud=0.1, seed=dates)
    results = run("mdps", scenes=planted.paths, axis="robust")
    assert reported(results, "gain") == pytest.approx(planted.gains, rel=0.02)


@pytest.mark.parametrize(("method", "dates"), [("mdps", 2), ("mdps", 3), ("mdps", 6), ("du-pif", 3)])
def test_plain_axis_is_as_good_where_nothing_changed(run, tmp_path, method, dates):
    planted = plant_dates(tmp_path, dates, seed=dates)
    results = run(method, scenes=planted.paths)
    assert reported(results, "gain") == pytest.approx(planted.gains, rel=0.02)
    assert results["report"]["verdict"] == "passed"


def test_mdps_equals_the_papers_equations(run, tmp_path):
    """Eqs. 9–15 by singular value decomposition, on all pixels, where the process fits 70% of them."""
    planted = plant_dates(tmp_path, 3, change=0.05, shape=(200, 200))
    results = run("mdps", scenes=planted.paths, bands="nir")
    points = planted.numbers[:, 3].reshape(3, -1).T.astype(float)
    centred = points - points.mean(axis=0)
    axis = np.linalg.svd(centred, full_matrices=False)[2][0]
    distance = np.linalg.norm(centred - np.outer(centred @ axis, axis), axis=1)
    pifs = points[distance <= np.quantile(distance, 0.01)]
    assert reported(results, "gain")[:, 0] == pytest.approx(pifs[:, 0].std() / pifs.std(axis=0), rel=0.01)
    masks = [stored(item, "pifs") for item in features(results)]
    assert all((mask == masks[0]).all() for mask in masks) and 0.009 < masks[0].mean() < 0.1
    assert distance[masks[0].ravel() == 1].max() < 0.7
    assert results["report"]["bands"]["nir"]["qd_pifs"] < 1e-4


def test_du_counts_the_pifs_that_all_pairs_share(run, tmp_path):
    paths = plant_dates(tmp_path, 3).paths
    wide = run("du-pif", scenes=paths, radius=50, tail_share=0)
    assert {band["shared_pifs"] for band in wide["report"]["bands"].values()} == {reported(wide, "pifs")[1, 0]}
    thin = run("du-pif", scenes=paths)
    assert all(
        b["shared_pifs"] < reported(thin, "pifs")[1:, i].min() for i, b in enumerate(thin["report"]["bands"].values())
    )


def test_vogelmann_du_ends_on_the_scale_of_etm(run, tmp_path):
    dn = textured_dn()
    dates = [write_tm(tmp_path / "a", dn), write_tm(tmp_path / "b", dn + 7, date="1996-07-04")]
    results = run("vogelmann-du", scenes=dates)
    for item in features(results):  # Paolini's table 1, band 2
        assert values(item, "green") == pytest.approx(1.7731 * dn[1] + 4.7289, abs=0.02)
    assert "nothing-cross-calibrated" in warning_codes(run("vogelmann-du", scenes=plant_dates(tmp_path).paths))


def test_hall_joins_the_dark_and_the_bright_set_wherever_they_lie(run, tmp_path):
    ground = textured_dn((120, 120)).astype("float32")
    moved = np.flip(ground, axis=2) * 0.8 + 6
    paths = [write_raster(tmp_path / f"{i}.tif", date, names=BANDS) for i, date in enumerate([ground, moved])]
    results = run("hall-rectification", scenes=paths, set_share=0.005)
    assert reported(results, "gain")[1] == pytest.approx(1.25, rel=0.05)
    assert stored(features(results)[1], "pifs")[5:15, -15:-5].all()
    with pytest.raises(InputError, match="Tasseled Cap needs"):
        run("hall-rectification", scenes=paths, bands="red,nir")


def test_histogram_match_undoes_a_different_curve_in_each_band(run, tmp_path):
    ground = textured_dn()
    bent = (ground / 255.0) ** np.linspace(0.5, 2, 6)[:, None, None]
    paths = [write_raster(tmp_path / f"{i}.tif", date) for i, date in enumerate([ground, bent.astype("float32")])]
    item = features(run("histogram-match", scenes=paths))[1]
    for index, band in enumerate(ground):
        assert np.percentile(np.abs(values(item, f"b{index + 1}") - band), 99.9) < 0.02


@pytest.mark.parametrize("regression", ["mean-deviation", "least-squares", "orthogonal"])
@pytest.mark.parametrize("form", ["mask", "polygon"])
def test_pif_regression_equals_numpy(run, tmp_path, regression, form):
    planted = plant_dates(tmp_path)
    mask = np.zeros((100, 100), "uint8")
    mask[10:40, 10:50] = 1
    ring = [TRANSFORM @ corner for corner in [(10, 10), (50, 10), (50, 40), (10, 40), (10, 10)]]
    polygon = {"type": "Polygon", "coordinates": [ring], "crs": {"type": "name", "properties": {"name": "EPSG:32614"}}}
    pifs = write_raster(tmp_path / "pifs.tif", mask) if form == "mask" else polygon
    results = run("pif-regression", scenes=planted.paths, pifs=pifs, regression=regression, bands="red")
    y, x = planted.numbers[:, 2, mask == 1].astype(float)
    run_, rise = np.linalg.eigh(np.cov(x, y))[1][:, -1]
    gain = {"mean-deviation": y.std() / x.std(), "least-squares": np.polyfit(x, y, 1)[0], "orthogonal": rise / run_}
    assert reported(results, "gain")[1, 0] == pytest.approx(gain[regression])
    assert reported(results, "offset")[1, 0] == pytest.approx(y.mean() - gain[regression] * x.mean())
    assert (stored(features(results)[1], "pifs") == mask).all()


@given(st.floats(0.01, 100), st.floats(-500, 500), st.integers(0, 100))
def test_a_ridge_follows_any_gain_and_offset(gain, offset, seed):
    rng = np.random.default_rng(seed)
    target = rng.normal(50, 10, (1, 1500))
    values = np.where(rng.random(1500) < 0.3, rng.uniform(0, 200, 1500), target + rng.normal(0, 0.3, 1500))
    [ridge] = fit_ridges(values * gain + offset, target)
    assert ridge.line.gain * gain == pytest.approx(1, abs=0.01)


@given(st.integers(2, 7), st.integers(0, 100))
def test_points_on_a_line_are_on_their_axis_wherever_it_passes(dates, seed):
    rng = np.random.default_rng(seed)
    points = rng.uniform(0.5, 2, (dates, 1)) * rng.normal(size=50) + rng.uniform(-99, 99, (dates, 1))
    assert major_axis(points).distances(points).max() < 1e-6


def test_taizhou_unchanged_ground_agrees(run, scenes):
    """The limit is just above the 5.67 DN of an independent IR-MAD script; raw DN differ by 16.8."""
    folder = scenes / "taizhou-change"
    with rasterio.open(folder / "truth.tif") as truth:
        unchanged = truth.read(1) == 0
    results = run("ridge", scenes=sorted(folder.glob("2*.tif")))
    first, second = ([values(item, name) for name in results["report"]["bands"]] for item in features(results))
    assert np.sqrt(np.mean(np.square(np.subtract(first, second))[:, unchanged])) <= 5.7
    assert results["report"]["verdict"] == "passed"


def test_cloud_snow_and_saturation_do_not_drive_the_fit_in_montana(run, scenes):
    """The lake and the conifers keep their colour, so what differs over them in the visible bands is haze.

    They are found here by plain thresholds. Doing nothing leaves 0.008 in blue on one date, and 0.02 on the other.
    """
    folders, visible = sorted((scenes / "montana-tm-etm-oli").iterdir()), BANDS[:3]
    results = run("ridge", scenes=folders, calibrate=True)
    items, toa = features(results), [run("toa-reflectance", scene=folder)["item"] for folder in folders]
    for date in (1, 2):
        red, nir, swir = (
            np.array([values(toa[each], band) for each in (0, date)]) for band in ("red", "nir", "swir22")
        )
        clear = (stored(items[0], "quality") | stored(items[date], "quality")) == 0
        for cover in ((nir < red) & (nir < 0.05), (nir > 3 * red) & (swir < 0.06)):
            where = clear & cover.all(axis=0)
            before, after = (
                [abs(np.median((values(each[date], band) - values(each[0], band))[where])) for band in visible]
                for each in (toa, items)
            )
            assert where.sum() > 1000 and before[0] > 0.007 and max(after) < 0.004
    for item in items[1:]:
        flagged = stored(item, "quality") != 0
        assert flagged.mean() > 0.3 and (stored(item, "pifs")[flagged] == 255).all()
