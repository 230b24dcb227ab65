"""Accuracy and area estimates, against papers, scikit-learn and repeated sampling of a planted truth."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics

from isolume.core import evaluation
from isolume.core.evaluation import confusion_matrix, estimates_from_strata, sample_accuracy, stratified_estimates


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
    found = sample_accuracy(confusion_matrix(mapped, actual, classes))
    assert found.kappa == pytest.approx(metrics.cohen_kappa_score(actual, mapped))
    np.testing.assert_allclose(
        [found.users, found.producers, found.f1],
        metrics.precision_recall_fscore_support(actual, mapped, average=None)[:3],
    )


def test_the_sample_of_stehman():
    """The 40 pixels of Stehman's (2014) example, against the textbook variance of a ratio, point by point."""
    strata, areas = np.repeat(range(4), 10), np.array([0.4, 0.3, 0.2, 0.1])
    mapped = np.array([int(x) for x in "0000000111" + "0111111111" + "1122222211" + "3333333333"])
    actual = np.array([int(x) for x in "0000021012" + "0111110011" + "2222233110" + "3333333221"])

    def ratio(y, x):
        y, x = (np.reshape(each, (4, 10)).astype(float) for each in (y, x))
        value = (areas @ y.mean(axis=1)) / (areas @ x.mean(axis=1))
        variance = areas**2 @ np.var(y - value * x, axis=1, ddof=1) / 10
        return pytest.approx((value, 1.96 * variance**0.5 / (areas @ x.mean(axis=1))))

    found, right = estimates_from_strata(strata, mapped, actual, 4, areas), mapped == actual
    assert [*found.areas.value[[0, 2]], found.overall.value] == pytest.approx([0.35, 0.20, 0.63])
    assert (found.overall.value, found.overall.margin) == ratio(right, np.ones(40))
    for k in range(4):
        assert (found.areas.value[k], found.areas.margin[k]) == ratio(actual == k, np.ones(40))
        assert (found.users.value[k], found.users.margin[k]) == ratio(right & (mapped == k), mapped == k)
        assert (found.producers.value[k], found.producers.margin[k]) == ratio(right & (actual == k), actual == k)


@given(st.integers(0, 999))
def test_the_two_estimators_agree_where_the_strata_are_the_classes(seed):
    rng = np.random.default_rng(seed)
    mapped, areas = np.repeat([0, 1, 3], 20), rng.uniform(1, 100, 4)
    actual = np.where(rng.random(60) < 0.7, mapped, rng.integers(4, size=60))
    general = estimates_from_strata(mapped, mapped, actual, 4, areas)
    for key, expected in vars(stratified_estimates(confusion_matrix(mapped, actual, 4), areas)).items():
        np.testing.assert_allclose(getattr(general, key).value, expected.value)
        np.testing.assert_allclose(getattr(general, key).margin, expected.margin, atol=1e-6)


@pytest.mark.parametrize("pixels", [1, 2])
def test_one_sample_is_enough_only_for_one_pixel(pixels):
    mapped, actual, sizes = np.array([0, 0, 0, 0, 1]), np.array([0, 0, 1, 1, 1]), np.array([100, pixels])
    expected = 1.96 * 100 * (0.25 / 3) ** 0.5 if pixels == 1 else np.nan
    for found in (
        stratified_estimates(confusion_matrix(mapped, actual, 2), sizes, sizes),
        estimates_from_strata(mapped, mapped, actual, 2, sizes, sizes),
    ):
        np.testing.assert_allclose(found.areas.margin, expected)


def test_intervals_from_our_own_samples_hold_the_truth_95_times_in_100():
    rows, cols = np.divmod(np.arange(10_000), 100)
    truth, mapped = ((rows < 40) & (cols < 50)).astype(int), ((rows < 20) & (cols > 9) & (cols < 60)).astype(np.int8)
    pixels, found = np.bincount(mapped), []
    counts = evaluation.allocate_samples(300, pixels, 50, pixels)
    for seed in range(400):
        drawn = evaluation.first_of_each_stratum(mapped, evaluation.random_order(rows, cols, seed), counts)
        areas = stratified_estimates(confusion_matrix(mapped[drawn], truth[drawn], 2), pixels).areas
        found.append((areas.value[1], abs(areas.value[1] - 2000) < areas.margin[1]))
    mean, held = np.mean(found, axis=0)
    assert mean == pytest.approx(2000, abs=30)  # three standard errors
    assert held == pytest.approx(0.95, abs=0.033)
