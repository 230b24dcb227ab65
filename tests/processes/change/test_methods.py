"""Expected values are planted, or worked out here with numpy, scipy and scikit-learn."""

import numpy as np
import pytest
import rasterio
from scipy import stats
from sklearn.decomposition import PCA

from isolume.core.errors import InvalidParameterError
from tests.support.change import planted_pair, write_pair
from tests.support.products import kappa, stored, textured_dn, values, warning_codes

METHODS = ["difference", "cva", "pca-change", "irmad-change"]


def dates(pair):
    with rasterio.open(pair["before"]) as before, rasterio.open(pair["after"]) as after:
        return before.read().astype(float), after.read().astype(float)


@pytest.mark.parametrize("process", [*METHODS, "detect-change"])
def test_finds_the_clearing_whatever_the_block_size(run, tmp_path, monkeypatch, process):
    pair, truth = planted_pair(tmp_path)
    whole = run(process, **pair)
    assert kappa(stored(whole["item"], "change") == 1, truth) > 0.97
    assert not warning_codes(whole)
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "37")
    pieces = run(process, **pair)
    for key in (key for key, asset in whole["item"]["assets"].items() if "tiff" in asset["type"]):
        np.testing.assert_array_equal(stored(pieces["item"], key), stored(whole["item"], key))


@pytest.mark.parametrize("process", METHODS)
def test_items_are_valid(run, tmp_path, validate_item, process):
    validate_item(run(process, **planted_pair(tmp_path)[0], polygons="gpkg")["item"])


@pytest.mark.parametrize("process", METHODS)
@pytest.mark.parametrize("noise", [0, 1.5])
def test_nothing_changed_nothing_found(run, tmp_path, process, noise):
    before = textured_dn()
    after = np.rint(before + np.random.default_rng(0).normal(0, noise, before.shape)).astype("uint8")
    assert run(process, **write_pair(tmp_path, before, after))["report"]["changed_share"] <= 0.001


def test_two_means_warns_when_it_splits_noise(run, tmp_path):
    before = textured_dn().astype("float32")
    after = before + np.random.default_rng(0).normal(0, 1, before.shape).astype("float32")
    assert "threshold-in-noise" in warning_codes(run("cva", **write_pair(tmp_path, before, after), threshold="otsu"))


def test_difference_keeps_its_sign_and_takes_a_value(run, tmp_path):
    pair, truth = planted_pair(tmp_path)
    before, after = dates(pair)
    results = run("difference", **pair, bands="nir", threshold=7)
    np.testing.assert_allclose(values(results["item"], "nir"), after[3] - before[3], atol=1e-4)
    np.testing.assert_array_equal(stored(results["item"], "direction"), truth * 1)
    assert results["report"]["kinds"]["loss"]["area_km2"] == pytest.approx(1200 * 900e-6)
    assert run("difference", **pair, bands="red", threshold=7)["report"]["kinds"]["gain"]["pixels"] == 1200


def test_sigma_counts_from_the_mean_difference(run, tmp_path):
    pair, _ = planted_pair(tmp_path, offset=20)
    before, after = dates(pair)
    expected = np.abs(stats.zscore(after[3] - before[3], axis=None)) > 2.7
    assert 0 < expected.sum() < 1200
    np.testing.assert_array_equal(stored(run("difference", **pair, bands="nir", sigma=2.7)["item"], "change"), expected)


@pytest.mark.parametrize("process", METHODS)
def test_a_probability_gives_its_rate_of_false_alarms(run, tmp_path, process):
    pair, truth = planted_pair(tmp_path)
    change = stored(run(process, **pair, probability=0.95)["item"], "change")
    assert change[~truth].mean() == pytest.approx(0.05, abs=0.015)


def test_ranks_are_nelsons(run, tmp_path):
    before, after = textured_dn(seed=1)[3], textured_dn(seed=2)[3]
    item = run("difference", **write_pair(tmp_path, before, after), ranks=True)["item"]
    expected = (stats.rankdata(after) - stats.rankdata(before)) / before.size
    np.testing.assert_allclose(values(item, "b1").ravel(), expected, atol=1e-6)


def test_an_index_is_differenced_and_needs_a_common_scale(run, tmp_path):
    pair, _ = planted_pair(tmp_path)
    before, after = ((date[3] - date[2]) / (date[3] + date[2]) for date in dates(pair))
    results = run("difference", **pair, index="NDVI")
    positive = (dates(pair)[1] > 0).all(axis=0)  # an index takes a negative band as 0
    np.testing.assert_allclose(values(results["item"], "ndvi")[positive], (after - before)[positive], atol=1e-5)
    assert "different-scales" in warning_codes(results)
    assert "different-scales" not in warning_codes(run("difference", **pair, index="ndvi", normalize=True))


@pytest.mark.parametrize(
    ("process", "options", "gain", "matters"),
    [
        ("difference", {}, 1, False),  # Song et al. 2001, eq. 2: an offset only shifts the threshold
        ("difference", {"threshold": 8}, 1, True),
        ("difference", {}, 1.5, True),
        ("difference", {"ranks": True}, 1.5, False),
        ("cva", {}, 1, True),
        ("cva", {"normalize": True}, 1.5, False),
        ("pca-change", {}, 1.5, False),
        ("irmad-change", {}, 1.5, False),
    ],
)
def test_different_scales_warn_where_they_matter(run, tmp_path, process, options, gain, matters):
    pair, _ = planted_pair(tmp_path, gain=gain, offset=12)
    assert ("different-scales" in warning_codes(run(process, **pair, **options))) == matters


def test_cva_gives_length_angle_and_quadrant(run, tmp_path):
    pair, truth = planted_pair(tmp_path)
    before, after = dates(pair)
    results = run("cva", **pair)
    moves = after - before
    np.testing.assert_allclose(values(results["item"], "magnitude"), np.linalg.norm(moves, axis=0), atol=1e-3)
    angle = np.degrees(np.arctan2(moves[3], moves[2])) % 360
    np.testing.assert_allclose(values(results["item"], "direction")[truth], angle[truth], atol=0.04)
    assert results["report"]["kinds"]["red up, nir down"]["pixels"] == 1200


def test_components_agree_with_scikit_learn(run, tmp_path):
    pair, _ = planted_pair(tmp_path, gain=1.4)
    stacked = stats.zscore(np.concatenate(dates(pair)).reshape(12, -1).T)
    peer = PCA().fit(stacked)
    results = run("pca-change", **pair, components=[2, 3], fit_on="all")
    shares = [entry["variance_share"] for entry in results["report"]["components"].values()]
    np.testing.assert_allclose(shares, peer.explained_variance_ratio_, atol=1e-6)
    assert abs(np.corrcoef(values(results["item"], "pc2").ravel(), peer.transform(stacked)[:, 1])[0, 1]) > 0.9999


@pytest.mark.parametrize(
    ("process", "options", "named"),
    [
        ("difference", {"sigma": 2, "threshold": 3}, "sigma"),
        ("difference", {"threshold": "best"}, "threshold"),
        ("difference", {"index": "nope"}, "index"),
        ("difference", {"min_area_ha": 1, "min_pixels": 3}, "min_pixels"),
        ("cva", {"direction_bands": "red,red"}, "direction_bands"),
        ("pca-change", {"components": 13}, "components"),
        ("detect-change", {"min_area_ha": 1e9}, "min_area_ha"),
    ],
)
def test_bad_options_are_named(run, tmp_path, process, options, named):
    with pytest.raises(InvalidParameterError) as caught:
        run(process, **planted_pair(tmp_path)[0], **options)
    assert caught.value.input_name == named


@pytest.mark.parametrize("process", ["difference", "cva"])
def test_subtraction_works_where_no_model_can_be_fitted(run, tmp_path, process):
    before = np.full((3, 8, 8), 50, "uint8")
    after = before.copy()
    after[:, 2:4, 2:5] = 90
    assert run(process, **write_pair(tmp_path, before, after))["report"]["changed_pixels"] == 6


@pytest.mark.parametrize("process", ["difference", "detect-change"])
def test_undeclared_fill_is_not_change(run, tmp_path, process):
    before, after = textured_dn(), textured_dn()
    after[:, 70:] = 0
    results = run(process, **write_pair(tmp_path, before, after))
    assert (results["report"]["changed_pixels"], results["report"]["compared_pixels"]) == (0, 70 * 110)
    assert warning_codes(results) == {"undeclared-fill"}


@pytest.mark.parametrize("process", ["difference", "cva"])
def test_ranks_find_clearings_in_a_uniform_forest(run, tmp_path, process):
    """The forest's noise fills most of the range of ranks, so no rank stands out from it as a value does."""
    rng = np.random.default_rng(0)
    ground = rng.normal(25, 1, (90, 110))
    ground[80:] += rng.uniform(30, 80, (10, 110))
    before, after = (ground + rng.normal(0, 1.5, ground.shape) for _ in range(2))
    after[:20] += 60
    results = run(process, **write_pair(tmp_path, before.astype("float32"), after.astype("float32")), ranks=True)
    change = stored(results["item"], "change")
    truth = np.repeat(np.arange(90) < 20, 110)
    moves = stats.rankdata(after) - stats.rankdata(before)
    fewest = min(((np.abs(moves) > limit) != truth).sum() for limit in np.linspace(0, truth.size, 100))
    assert (change.ravel() != truth).sum() < 1.03 * fewest < truth.sum()


@pytest.mark.parametrize("process", ["irmad-change", "cva", "detect-change"])
def test_the_warning_and_the_summary_give_one_share(run, tmp_path, process):
    report = run(process, **planted_pair(tmp_path)[0], threshold=0.1)["report"]
    [message] = [warning["message"] for warning in report["warnings"] if warning["code"] == "mostly-changed"]
    assert f"{report['changed_share']:.1%}" in message
    assert f"{report['changed_share']:.1%}" in report["summary"]
