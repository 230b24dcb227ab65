import numpy as np
import pytest
from pytest import approx

from isolume.core.terrain.corrections import TerrainModel, fit_terrain

COS_I = np.linspace(0.35, 1, 300)


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (TerrainModel("cosine"), 2),
        (TerrainModel("c", c=0.2), 1 / 0.6),
        (TerrainModel("scs-c", c=0.2), 0.92 / 0.6),
        (TerrainModel("minnaert", k=0.5), 2**0.5),
        (TerrainModel("c", c=0.2, problem="none fits"), 1),
    ],
)
def test_each_factor_by_hand(model, expected):
    assert model.factor(0.4, 0.9, 0.8) == approx(expected)
    assert model.factor(np.array([0.4, np.nan]), 0.9, 0.8) == approx([expected, np.nan], nan_ok=True)


def test_the_factor_is_held_at_five():
    assert TerrainModel("cosine").factor([0.1, -0.3], 1, 0.8) == approx([5, 5])


def test_planted_constants_come_back_through_cloud():
    values = 0.2 * COS_I + 0.08 + np.random.default_rng(0).normal(0, 0.001, 300)
    values[::30] = 0.9
    assert fit_terrain("c", values, COS_I, 0.8).c == approx(0.4, abs=0.01)
    assert fit_terrain("minnaert", np.r_[-1, 0.3 * COS_I**0.6], np.r_[1, COS_I], 0.8).k == approx(0.6)
    assert fit_terrain("minnaert", 0.3 * COS_I**1.4, COS_I, 0.8).k == 1
    assert fit_terrain("cosine", values[:0], COS_I[:0], 0.8) == TerrainModel("cosine")


@pytest.mark.parametrize(
    ("values", "cos_i", "cause"),
    [
        (COS_I[:99], COS_I[:99], "only 99"),
        (COS_I, COS_I / 50, "lit alike"),
        (1 - COS_I**2, COS_I, "darker where"),
        (np.arange(300) % 2, COS_I, "hardly follows"),
        (COS_I**1.01 - 0.25, COS_I, "reaches zero"),
    ],
)
def test_a_band_that_does_not_follow_the_sun_is_left(values, cos_i, cause):
    assert cause in fit_terrain("c", values, cos_i, 0.8).problem


def test_a_small_or_slightly_negative_c_is_accepted():
    for c in (0.05, -0.15):
        assert fit_terrain("c", COS_I + c + 1e-4 * (np.arange(300) % 3), COS_I, 0.8).problem is None
    assert fit_terrain("minnaert", 0.3 * COS_I**0.6, COS_I, 0.8).problem is None


def test_thin_cloud_is_an_outlier_of_the_line_though_not_of_the_band():
    values = 0.2 * COS_I + 0.08 + np.random.default_rng(0).normal(0, 0.001, 300)
    values[:100:10] += 0.05
    assert fit_terrain("c", values, COS_I, 0.8).c == approx(0.4, abs=0.01)


def test_only_minnaert_leaves_out_negative_values():
    values = np.r_[0.3 * COS_I[:200] - 0.11, 0.3 * COS_I[200:] - 0.11] + 1e-4 * (np.arange(300) % 3)
    assert "only" not in fit_terrain("c", values[:100], COS_I[:100], 0.8).problem
    assert "only 9" in fit_terrain("minnaert", values[:100], COS_I[:100], 0.8).problem
    assert fit_terrain("c", 0.2 * COS_I + 0.08 + 1e-4 * (np.arange(300) % 3), COS_I, 0.8).k == 1
