"""ISODATA on planted clusters."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.cluster import KMeans
from sklearn.metrics import adjusted_rand_score

from isolume.core.classification.isodata import fit_isodata
from tests.support import classes as planted
from tests.support.products import stored, textured_dn


def blobs(count, seed):
    rng = np.random.default_rng(seed)
    corners = np.array(np.unravel_index(rng.choice(4**4, count, replace=False), [4] * 4))
    truth = np.repeat(np.arange(count), rng.integers(60, 200, count))
    return (30 * corners[:, truth] + rng.normal(size=(4, truth.size))).astype(np.float32), truth


@pytest.mark.parametrize(("start", "how"), [(1, "splits"), (40, "merges")])
def test_it_splits_or_merges_its_way_to_the_planted_number(start, how):
    values, truth = blobs(7, 0)
    clusters, history = fit_isodata(values, 40, initial_classes=start)
    assert adjusted_rand_score(truth, clusters(values)) == 1
    assert getattr(history, how) >= 6
    assert history.converged


@settings(max_examples=8)
@given(st.integers(10, 70), st.integers(0, 99))
def test_many_planted_clusters_come_back(count, seed):
    values, truth = blobs(count, seed)
    assert adjusted_rand_score(truth, fit_isodata(values, count)[0](values)) > 0.99


def test_fifty_clusters_are_as_tight_as_those_of_scikit_learn():
    values = textured_dn().reshape(6, -1).astype(np.float32)
    clusters, _ = fit_isodata(values, 50)
    scaled = (values.T - values.mean(axis=1)) / values.std(axis=1)
    assert len(clusters.centres) == 50
    assert (
        np.sum((scaled - clusters.centres[clusters(values)]) ** 2)
        < 1.05 * KMeans(50, random_state=0).fit(scaled).inertia_
    )


def test_clusters_are_grouped_and_train_a_classifier(run, tmp_path, monkeypatch, validate_item):
    scene, cover = planted.write_image(tmp_path / "a.tif", planted.planted_image(noise=6)), planted.planted_cover()
    first = run("isodata", scene=scene, classes=9)
    clusters = stored(first["item"], "classes")
    groups = {name: np.unique(clusters[cover == value]).tolist() for value, name in enumerate(planted.NAMES, 1)}
    assert sorted(sum(groups.values(), [])) == list(range(1, 10))  # noqa: RUF017

    monkeypatch.setenv("ISOLUME_BLOCK_SIZE", "23")
    grouped = run("isodata", scene=scene, classes=9, groups=groups)
    validate_item(grouped["item"])
    np.testing.assert_array_equal(stored(grouped["item"], "clusters"), clusters)
    for results in (
        grouped,
        run("isodata", scene=scene, classes=9, training=planted.training()),
        run("max-likelihood", scene=scene, signatures=grouped["signatures"]),
        run("max-likelihood", scene=scene, training=first["item"]["id"], groups=groups),
    ):
        assert np.mean(stored(results["item"], "classes") == cover) > 0.999
        assert planted.legend(results["item"])[2] == "forest"
