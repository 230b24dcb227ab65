import numpy as np
from pytest import approx
from scipy import stats

from isolume.core.linear import Linear
from isolume.core.statistics.lines import (
    band_lines,
    correlation,
    instrumented_line,
    least_squares_line,
    orthogonal_line,
    reduced_major_axis,
    rmse,
    trimmed_deviation,
)

RNG = np.random.default_rng(0)
X = RNG.normal(50, 10, 500)
Y = -1.5 * X + 8 + RNG.normal(0, 6, 500)


def test_the_three_lines_equal_their_definitions():
    across, up = np.linalg.svd(np.column_stack([X - X.mean(), Y - Y.mean()]), full_matrices=False)[2][0]
    for fit, gain in (
        (least_squares_line, np.polyfit(X, Y, 1)[0]),
        (orthogonal_line, up / across),
        (reduced_major_axis, -Y.std() / X.std()),
    ):
        assert (fit(X, Y).gain, fit(X, Y)(X.mean())) == approx((gain, Y.mean()))
    assert correlation(X, Y) == approx(stats.pearsonr(X, Y).statistic)
    assert rmse(np.uint8([0, 10]), np.uint8([30, 50])) == approx(1250**0.5)


def test_a_constant_gives_zero_and_not_nan():
    flat = np.ones(500)
    assert (
        least_squares_line(flat, Y).gain
        == reduced_major_axis(flat, Y).gain
        == correlation(flat, Y)
        == correlation(Y, flat)
        == 0
    )
    assert band_lines(np.ones((2, 1)), np.ones((2, 1))) == [Linear(0.0)] * 2


def test_other_bands_undo_the_bias_of_noise_on_one_date():
    rng = np.random.default_rng(1)
    ground = rng.normal(50, 10, 40_000) * np.ones((3, 1))
    values, target = ground + rng.normal(0, 6, ground.shape), 2 * ground + 5 + rng.normal(0, 1, ground.shape)
    assert reduced_major_axis(values[0], target[0]).gain < 1.75
    assert [(line.gain, line(50)) for line in band_lines(values, target)] == [approx((2, 105), rel=0.02)] * 3
    for witnesses in (rng.normal(size=(2, 40_000)), np.empty((0, 40_000))):
        assert instrumented_line(values[0], target[0], witnesses) == reduced_major_axis(values[0], target[0])


def test_the_trimmed_deviation_is_that_of_a_truncated_normal():
    assert trimmed_deviation(1, 0.8) == approx(stats.truncnorm(*stats.norm.interval(0.8)).std())


def test_a_spectrum_of_many_bands_takes_its_neighbours_as_witnesses():
    """With all 59 others, these would be too few pixels, and the gain would fall back to about 1.7."""
    rng = np.random.default_rng(2)
    ground = rng.normal(50, 10, 1300) * np.ones((60, 1))
    lines = band_lines(ground + rng.normal(0, 6, ground.shape), 2 * ground + rng.normal(0, 1, ground.shape))
    assert np.mean([line.gain for line in lines]) == approx(2, rel=0.02)


def test_too_few_points_or_a_falling_line_give_the_reduced_major_axis():
    witnesses = np.array([X + RNG.normal(size=500), Y + RNG.normal(size=500)])
    assert instrumented_line(X, Y, witnesses) == reduced_major_axis(X, Y)
    assert instrumented_line(X[:39], -Y[:39], witnesses[:, :39]) == reduced_major_axis(X[:39], -Y[:39])
