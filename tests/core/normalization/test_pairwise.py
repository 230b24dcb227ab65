import numpy as np
from pytest import approx

from isolume.core.normalization.pairwise import (
    fit_histograms,
    fit_pif_lines,
    fit_ridge_lines,
    leaves_too_little_to_judge,
)
from tests.support.arrays import GAINS, gains_of, planted_pair


def test_the_ridge_rests_on_the_unchanged_pixels():
    fits, _ = fit_ridge_lines(*planted_pair(changed=0.3))
    assert gains_of(fits) == approx(GAINS, rel=0.005)
    assert fits[0].pifs == approx(0.975 * 2100, rel=0.02) and fits[0].map(fits[0].points[0]) == approx(
        fits[0].points[1], abs=3
    )


def test_histograms_are_matched_band_by_band():
    target = planted_pair(200)[1]
    for fit, band in zip(fit_histograms(target**2, target), target, strict=True):
        assert fit.map(band**2) == approx(band, rel=1e-5)


def test_each_regression_is_the_one_named_and_skips_gaps():
    x, y = np.array([[0.0, 0, 4, 4, 9]]), np.array([[0.0, 6, 8, 14, np.nan]])
    names = ("least-squares", "mean-deviation", "orthogonal")
    # The variances are 4 and 25, and the covariance is 8.
    assert [fit_pif_lines(x, y, name)[0].map.gain for name in names] == approx([2, 2.5, (21 + 697**0.5) / 16])
    assert leaves_too_little_to_judge(21, 100) and not leaves_too_little_to_judge(20, 100)


def test_a_gap_in_one_band_takes_the_pixel_out_of_all():
    values, target = planted_pair(100)
    values[1, :10] = np.nan
    fits = fit_pif_lines(values, target)
    assert [fit.pifs for fit in fits] == [90] * 3 and gains_of(fits) == approx(GAINS, rel=0.01)
