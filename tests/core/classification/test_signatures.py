import numpy as np
import pytest
from pytest import approx

from isolume.core.classification.signatures import fit_signatures, independent_features

RNG = np.random.default_rng(0)
VALUES, LABELS = RNG.normal(size=(2, 102)), np.repeat([0, 1, 2], [50, 50, 2])


def test_signatures_are_numpys_moments_and_tiny_classes_are_left_out():
    first, second = fit_signatures(VALUES, LABELS, ["a", "b", "c"])
    assert (second.name, second.pixels, first.widened) == ("b", 50, False)
    assert second.mean == approx(VALUES[:, 50:100].mean(axis=1))
    assert second.covariance == approx(np.cov(VALUES[:, 50:100], bias=True))
    assert fit_signatures(VALUES[:, :2], LABELS[:2], ["a"]) == []


def test_a_flat_class_gains_a_hundredth_of_the_mean_variance():
    values = VALUES.copy()
    values[1, :50] = 3
    flat, other = fit_signatures(values, LABELS, ["a", "b"])
    assert flat.widened and flat.covariance[1, 1] == approx(0.01 * other.covariance[1, 1] / 2)


def test_constant_and_dependent_features_are_found():
    a, b = VALUES
    assert independent_features(np.array([a, 0 * a + 7, b, 2 * a - b + 1, a * b])) == [0, 2, 4]


@pytest.mark.parametrize("gain", [1e-4, 1e4])
def test_the_unit_decides_nothing(gain):
    values = VALUES.copy()
    values[1] = LABELS
    for given in (VALUES, values):
        plain, scaled = (fit_signatures(x, LABELS, ["a", "b"])[0] for x in (given, gain * given))
        assert scaled.widened == plain.widened and scaled.covariance / gain**2 == approx(plain.covariance)
