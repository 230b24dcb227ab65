import numpy as np
from pytest import approx

from isolume.core.normalization.reference import clearness, likeness


def test_cloud_haze_and_gaps_each_lower_the_clearness():
    clear = np.tile([0.0, 0.01, 0.02, 0.03], 250)
    assert clearness(clear, 1000, is_reflectance=True) == 1
    assert clearness(clear + 0.2, 1000, is_reflectance=True) == approx(0.8)
    assert clearness(clear + 50, 1000, is_reflectance=False) == approx(0.9)
    assert clearness(np.r_[clear[:800], [0.6] * 100, [np.nan] * 100], 1000, is_reflectance=True) == approx(0.8)
    assert clearness(np.r_[clear, [np.nan] * 3000], 1000, is_reflectance=True) == approx(0.5)
    assert clearness(np.full(9, np.nan), 9, is_reflectance=True) == 0


def test_likeness_counts_bands_and_cover():
    other = np.random.default_rng(0).random((2, 100))
    assert likeness(3 * other, other) == approx(1) == likeness(other[::-1], other, [(0, 1), (1, 0)])
    assert likeness(other * [[1], [-1]], other) == likeness(other[:1], other) == approx(0.5)
    assert likeness(np.where(np.arange(100) < 30, other, np.nan), other) == approx(0.3)
    assert likeness(np.where(np.arange(100) < 2, other, np.nan), other) == 0


def test_cloud_begins_five_deviations_above_the_median():
    ground = np.random.default_rng(0).normal(50, 2, 9000)
    scores = [clearness(np.r_[ground, [level] * 1000], 10_000, is_reflectance=False) for level in (59, 63)]
    assert scores == approx([0.9, 0.81])
