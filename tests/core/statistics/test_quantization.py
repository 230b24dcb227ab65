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
