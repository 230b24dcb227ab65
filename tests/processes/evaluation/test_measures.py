"""Accuracy, separability and ranking, against papers, peers and hand calculation."""

import csv
import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn import metrics

from isolume.core.classification.signatures import Signature
from isolume.core.errors import InputError
from isolume.core.evaluation.accuracy import accuracy, confusion_matrix, stratified_estimates
from isolume.core.evaluation.ranking import instability, rank_sums
from isolume.core.evaluation.separability import jeffries_matusita, transformed_divergence
from tests.support import classes as planted
from tests.support.products import warning_codes, write_raster

# Table 5 of Song et al. (2001): raw, ridge, DOS1 to DOS4, DDV, MDDV, PARA.
SONG_ACCURACIES = [
    [41, 69, 55, 48, 55, 55, 59, 55, 51], [37, 54, 53, 42, 54, 53, 46, 53, 58], [41, 75, 69, 77, 73, 37, 57, 60, 45],
    [61, 83, 86, 86, 87, 75, 74, 84, 77], [42, 60, 64, 53, 65, 50, 60, 60, 63], [50, 64, 66, 61, 67, 63, 69, 72, 67],
    [57, 71, 68, 63, 70, 63, 63, 53, 43], [64, 70, 81, 82, 81, 79, 59, 58, 64], [21, 63, 70, 64, 70, 57, 81, 71, 65],
    [52, 76, 77, 70, 74, 77, 68, 75, 77],
]  # fmt: skip


def test_the_rank_sums_of_song():
    _, sums = rank_sums(-np.array(SONG_ACCURACIES, float))
    assert sums.tolist() == [84.5, 38.5, 34, 53.5, 29.5, 59.5, 52, 48.5, 50]
    assert rank_sums(sums[None])[0][0].tolist() == [9, 3, 2, 7, 1, 8, 6, 4, 5]


def test_the_worked_example_of_olofsson():
    """Olofsson et al. (2014), with its areas in hectares."""
    matrix = np.array([[66, 0, 5, 4], [0, 55, 8, 12], [1, 0, 153, 11], [2, 1, 9, 313]])
    found = stratified_estimates(matrix, 0.09 * np.array([200_000, 150_000, 3_200_000, 6_450_000]))
    assert found.areas.value == pytest.approx([21_158, 11_686, 285_770, 581_386], abs=1)
    assert found.areas.margin == pytest.approx([6158, 3756, 15_510, 16_282], abs=1)
    assert [found.overall.value, found.overall.margin] == pytest.approx([0.95, 0.02], abs=0.005)
    assert found.users.margin == pytest.approx([0.07, 0.10, 0.04, 0.02], abs=0.005)
    assert found.producers.value == pytest.approx([0.75, 0.85, 0.93, 0.96], abs=0.005)
    assert found.producers.margin[0] == pytest.approx(0.21, abs=0.005)


def test_the_intervals_hold_the_truth_95_times_in_100():
    rng, areas, shares = np.random.default_rng(0), np.array([100.0, 900]), np.array([[0.7, 0.3], [0.2, 0.8]])
    truth, hits = areas @ shares[:, 0], []
    for _ in range(1500):
        found = stratified_estimates(rng.multinomial(200, shares), areas)
        hits.append(
            [
                abs(found.areas.value[0] - truth) < found.areas.margin[0],
                abs(found.producers.value[0] - 70 / truth) < found.producers.margin[0],
            ]
        )
    assert np.mean(hits, axis=0) == pytest.approx(0.95, abs=0.02)


@given(st.integers(2, 6), st.integers(0, 999))
def test_accuracy_is_that_of_scikit_learn(classes, seed):
    rng = np.random.default_rng(seed)
    actual = rng.integers(classes, size=300)
    mapped = np.where(rng.random(300) < 0.6, actual, rng.integers(classes, size=300))
    found = accuracy(confusion_matrix(mapped, actual, classes))
    assert found.kappa == pytest.approx(metrics.cohen_kappa_score(actual, mapped))
    np.testing.assert_allclose(
        [found.users, found.producers, found.f1],
        metrics.precision_recall_fscore_support(actual, mapped, average=None)[:3],
    )


def test_separability_matches_its_integrals():
    first = Signature("a", 9, np.array([0.0, 0]), np.array([[1, 0.5], [0.5, 2]]))
    second = Signature("b", 9, np.array([1.5, -1]), np.array([[2, -0.3], [-0.3, 0.6]]))
    points = np.mgrid[-14:14:0.1, -14:14:0.1].reshape(2, -1).T
    p, q = (stats.multivariate_normal(x.mean, x.covariance).pdf(points) for x in (first, second))
    assert jeffries_matusita(first, second) == pytest.approx(0.01 * np.sum((p**0.5 - q**0.5) ** 2))
    divergence = 0.01 * np.sum((p - q) * np.log(p / q))
    assert transformed_divergence(first, second) == pytest.approx(2 * (1 - np.exp(-divergence / 8)))


def test_instability_is_a_difference_in_standard_deviations():
    ground = np.tile([-2.0, 2.0], (1, 50))
    assert instability(np.array([ground, ground + 1])) == pytest.approx([0.5])
    assert instability(1e-3 * np.array([ground, ground + 1])) == pytest.approx([0.5])


def test_separability_between_classes_and_dates(run, tmp_path):
    values = planted.planted_image()
    values[:, :, 60:] += 25  # only the water moves
    scenes = [planted.write_image(tmp_path / "a.tif"), planted.write_image(tmp_path / "b.tif", values)]
    results = run("separability", scenes=scenes, training=planted.training())
    moved = {row["class"]: row["jeffries_matusita"] for row in results["report"]["between_dates"]}
    assert moved == pytest.approx({"bare": 0, "forest": 0, "water": 2}, abs=0.1)
    assert [pair["separable"] for pair in results["report"]["between_classes"]] == [True] * 6
    saved = [run("max-likelihood", scene=scene, training=planted.training())["signatures"] for scene in scenes]
    assert run("separability", signatures=saved)["table"] == results["table"]


def test_accuracy_from_points(run, tmp_path, monkeypatch):
    """Two strata of 1.62 and 3.24 km², 30 points in each, of which 3 and 6 are wrong."""
    mapped = write_raster(tmp_path / "map.tif", np.minimum(planted.planted_cover(), 2))
    points = [(row, 5, 1 + (row < 3)) for row in range(30)] + [(row, 70, 2 - (row < 6)) for row in range(30)]
    text = "x,y,class\n" + "".join(
        f"{500_015 + 30 * c},{4_499_985 - 30 * r},{n}\n" for r, c, n in [*points, (999, 0, 1)]
    )
    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "16")
    results = run("accuracy", scene=mapped, reference=text, crs=32614)
    report = results["report"]
    assert report["confusion_matrix"] == [[27, 3], [6, 24]]
    assert report["kappa"] == pytest.approx(0.7)
    row = next(csv.DictReader(io.StringIO(results["table"])))
    assert float(row["estimated_area_km2"]) == pytest.approx(1.62 * 0.9 + 3.24 * 0.2)
    assert float(row["estimated_area_ci95_km2"]) == pytest.approx(
        1.96 * ((1.62**2 * 0.09 + 3.24**2 * 0.16) / 29) ** 0.5
    )
    assert warning_codes(results) == {"features-off-scene"}


def test_accuracy_warns_of_references_that_mislead(run, tmp_path):
    scene = planted.write_image(tmp_path / "a.tif")
    mapped = run("max-likelihood", scene=scene, training=planted.training())["item"]["id"]
    assert warning_codes(run("accuracy", map=mapped, reference=planted.training())) == {
        "reference-is-training",
        "not-probability-sample",
    }
    partial = planted.collection(planted.box("BARE", 45, 4), planted.box("woods", 45, 34))
    results = run("accuracy", map=mapped, reference=partial, probability_sample=True)
    assert "woods" in planted.message(results, "class-not-in-map")
    assert "water" in planted.message(results, "class-not-sampled")
    assert results["report"]["overall_accuracy"] == 0.5
    census = run("accuracy", map=mapped, reference=write_raster(tmp_path / "t.tif", planted.planted_cover()))
    assert warning_codes(census) == {"matched-by-value"}
    assert census["report"]["classes"]["water"]["estimated_area_ci95_km2"] == 0
    with pytest.raises(InputError, match=r"reference: .*none in common"):
        run("accuracy", map=mapped, reference=planted.training(names="abc"))
    with pytest.raises(InputError, match="map: a is an image"):
        run("accuracy", map=scene, reference=partial)


@pytest.mark.parametrize("change", [1, 255])
def test_accuracy_of_a_change_map_with_no_georeferencing(run, tmp_path, change):
    mapped, truth = np.zeros((2, 20, 20), np.uint8)
    mapped[:5], truth[1:7] = 1, change
    paths = [write_raster(tmp_path / f"{n}.tif", x, crs=None, transform=None) for n, x in (("m", mapped), ("t", truth))]
    assert run("accuracy", map=paths[0], reference=paths[1])["report"]["confusion_matrix"] == [[260, 40], [20, 80]]


def test_raleigh_map_agrees_with_its_points_as_documented(run, scenes):
    folder = scenes / "raleigh-etm-landcover"
    report = run("accuracy", map=folder / "landcover_1996.tif", reference=folder / "reference_points.geojson")["report"]
    assert (report["samples"], np.trace(report["confusion_matrix"])) == (885, 816)
