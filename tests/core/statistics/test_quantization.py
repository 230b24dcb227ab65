import math

import numpy as np
from pytest import approx

from isolume.core.statistics.quantization import dither, rounding_step, rounding_variance

VALUES = 0.25 * np.random.default_rng(0).integers(0, 60, 5000)


def test_the_step_is_read_from_the_data():
    assert rounding_step(np.r_[VALUES, 900]) == 0.25 and rounding_step(np.ones(9)) == 0
    assert rounding_variance(np.array([VALUES, 4 * VALUES])) == approx([0.25**2 / 12, 1 / 12])


def test_dither_fills_the_interval_evenly():
    moved = dither(VALUES, np.random.default_rng(1)) - VALUES
    assert (moved.min(), moved.mean(), moved.max()) == approx((-0.125, 0, 0.125), abs=0.004)


def test_values_that_were_not_rounded_get_a_floor_that_scales_with_them():
    values = 1e6 * np.random.default_rng(0).random((1, 90_000))
    assert rounding_variance(values) == approx(
        np.maximum(1e-10 * values.var(), (1e6 * math.log(2) / 90_000) ** 2 / 12), rel=0.05
    )
    assert rounding_variance(values / 1e6) == approx(rounding_variance(values) / 1e12, rel=1e-6, abs=0)
