import numpy as np
import pytest

from isolume.core.errors import InputError
from isolume.core.normalization.stable import find_stable
from isolume.core.statistics.sampling import is_held_out
from tests.support.dates import features, plant_dates, reported
from tests.support.products import BANDS, textured_dn, values, warning_codes, write_raster


def rasters(folder, *dates):
    return [write_raster(folder / f"{i}.tif", date, names=BANDS[: len(date)]) for i, date in enumerate(dates)]


def test_figures_are_those_of_the_ground_planted_as_stable(run, tmp_path):
    planted = plant_dates(tmp_path, change=0.2, kind="random", shape=(150, 150))
    results = run("ridge", scenes=planted.paths)
    stable = ~planted.spoilt.any(axis=0)
    y, x = planted.numbers[:, :, stable].astype(float)
    after = np.array([values(features(results)[1], name)[stable] for name in BANDS])
    assert reported(results, "rmse_before")[1] == pytest.approx(np.sqrt(np.mean((x - y) ** 2, axis=1)), rel=0.08)
    assert reported(results, "rmse_after")[1] == pytest.approx(np.sqrt(np.mean((after - y) ** 2, axis=1)), rel=0.08)
    assert reported(results, "slope_before")[1] == pytest.approx(planted.gains[1], rel=0.02)
    assert reported(results, "qd_before")[1] == pytest.approx((1 - planted.gains[1]) ** 2, abs=0.01)
    assert reported(results, "slope_after")[1] == pytest.approx(1, abs=0.015)


def test_every_method_is_judged_on_the_same_pixels(run, tmp_path):
    paths = plant_dates(tmp_path, change=0.1).paths
    first, second = (run(method, scenes=paths) for method in ("ridge", "histogram-match"))
    assert (reported(first, "rmse_before")[1] == reported(second, "rmse_before")[1]).all()


@pytest.mark.parametrize(
    "method", ["mdps", "du-pif", "ridge", "irmad-normalize", "hall-rectification", "histogram-match"]
)
def test_the_fit_never_sees_the_pixels_that_judge_it(run, tmp_path, method):
    planted = plant_dates(tmp_path / "planted")
    first, second = planted.numbers
    tampered = np.where(is_held_out(*np.indices((100, 100))), second + 20, second)
    honest, results = run(method, scenes=planted.paths), run(method, scenes=rasters(tmp_path, first, tampered))
    assert reported(results, "rmse_after")[1].min() > 10 and results["report"]["verdict"] != "passed"
    if method != "histogram-match":  # whose gain only describes its curve
        assert (reported(results, "gain") == reported(honest, "gain")).all()


def test_a_plain_axis_that_change_has_pulled_aside_is_caught(run, tmp_path):
    planted = plant_dates(tmp_path, 3, change=0.2, kind="random")
    results = run("mdps", scenes=planted.paths)
    assert np.abs(reported(results, "gain") / planted.gains - 1).max() > 0.1
    assert {"poor-fit", "worse-than-input"} & warning_codes(results)
    assert "axis=robust" in results["report"]["warnings"][0]["message"]


def test_a_result_worse_than_the_input_fails_and_strict_refuses_it(run, tmp_path):
    ground = textured_dn()
    clouded = ground.copy()
    clouded[:, :25] += 80
    paths = rasters(tmp_path, ground, clouded)
    results = run("histogram-match", scenes=paths)
    assert "worse-than-input" in warning_codes(results) and results["report"]["verdict"] == "failed"
    with pytest.raises(InputError, match="agrees less"):
        run("histogram-match", scenes=paths, strict=True)


@pytest.mark.parametrize("method", ["mdps", "du-pif", "ridge", "irmad-normalize"])
def test_a_negative_gain_is_never_applied(run, tmp_path, method):
    ground = textured_dn()
    with pytest.raises(InputError, match="gain is negative"):
        run(method, scenes=rasters(tmp_path, ground, 200 - ground))
    one = ground + 5
    one[2] = 200 - ground[2]
    results = run(method, scenes=rasters(tmp_path, ground, one))
    assert "negative-gain" in warning_codes(results) and results["report"]["verdict"] == "failed"
    assert values(features(results)[1], "red") == pytest.approx(one[2])
    assert values(features(results)[1], "nir") == pytest.approx(ground[3], abs=0.05)


@pytest.mark.parametrize("method", ["mdps", "du-pif", "ridge", "irmad-normalize", "hall-rectification"])
def test_constant_bands_and_tiny_scenes_name_the_cause(run, tmp_path, method):
    ground = textured_dn()
    with pytest.raises(InputError, match="narrow"):
        run(method, scenes=rasters(tmp_path, ground, np.full_like(ground, 9)))
    with pytest.raises(InputError, match="too few PIFs"):
        run(method, scenes=rasters(tmp_path, ground[:, 20:24, 20:24], ground[:, 20:24, 20:24]))
    flat = ground + 5
    flat[0] = 9
    assert "narrow-range" in warning_codes(run(method, scenes=rasters(tmp_path, ground, flat)))


def test_given_pifs_that_are_few_alike_or_cloud_are_caught(run, tmp_path):
    planted = plant_dates(tmp_path / "planted")

    def codes(rows, cols, paths=planted.paths):
        mask = np.zeros((100, 100), "uint8")
        mask[rows, cols] = 1
        return warning_codes(run("pif-regression", scenes=paths, pifs=write_raster(tmp_path / "pifs.tif", mask)))

    assert "few-pifs" in codes(slice(10, 100, 30), slice(10, 100, 30))
    assert "narrow-range" in codes(slice(5, 15), slice(5, 15))
    first, second = planted.numbers
    second[0, 50:60] = 200 + second[0, 50:60] // 25
    assert "absurd-gain" in codes(slice(50, 60), slice(None), rasters(tmp_path, first, second))


def test_unrelated_scenes_have_no_stable_ground(run, tmp_path):
    results = run("histogram-match", scenes=rasters(tmp_path, textured_dn(), textured_dn(seed=1)))
    assert {"no-stable-ground", "little-stable-ground"} & warning_codes(results)


def test_stable_ground_does_not_depend_on_gain_or_offset(tmp_path):
    planted = plant_dates(tmp_path, change=0.2, cloud=0.1, kind="random")
    y, x = planted.numbers.reshape(2, 6, -1).astype(float)
    stable = find_stable(x, y)
    assert (stable == ~planted.spoilt.any(axis=0).ravel()).mean() > 0.97
    assert (stable == find_stable(80 * x + 5000, y / 255)).mean() > 0.999


def test_cropland_between_seasons_does_not_pass_silently(run, scenes):
    dates = sorted((scenes / "nebraska-etm-2001").iterdir())
    with pytest.raises(InputError, match=r"gain is negative.*crops.*dos3"):
        run("mdps", scenes=dates)
    results = run("ridge", scenes=dates[:2], storage="virtual")
    assert results["report"]["verdict"] == "failed"
    assert {"no-stable-ground", "little-stable-ground"} & warning_codes(results)
