import numpy as np
import pytest
from pytest import approx

from isolume.core.errors import InvalidParameterError
from isolume.core.invariant_areas.moments import find_invariant_pixels


def test_running_moments_are_numpys():
    rng = np.random.default_rng(0)
    series, usable = rng.random((12, 2, 3, 4), np.float32), rng.random((12, 3, 4)) > 0.3
    found, masked = (
        find_invariant_pixels(zip(series, usable, strict=True), 9, min_dates=2),
        np.where(usable[:, None], series, np.nan),
    )
    assert found.mean == approx(np.nanmean(masked, axis=0), rel=1e-5)
    assert found.deviation == approx(np.nanstd(masked, axis=0, ddof=1), rel=1e-5)
    assert np.array_equal(found.dates, usable.sum(axis=0))


def test_a_pixel_must_be_steady_in_every_band_and_seen_often():
    """The pixels are: steady, varying in one band, seen 4 times, seen on a fifth of 30 dates, and on all of its 6."""
    series, usable = np.full((30, 2, 1, 5), 0.2), np.ones((30, 1, 5), bool)
    series[::2, 0, 0, 0] += 0.05
    series[::2, 1, 0, 1] += 0.05
    series[4:, 0, 0, 2], usable[6:, 0, 3], series[6:, 0, 0, 4] = np.nan, False, np.nan
    found = find_invariant_pixels(zip(series, usable, strict=True), [0.03, 0.02])
    assert found.judged[0].tolist() == [True, True, False, False, True]
    assert found.invariant[0].tolist() == np.isfinite(found.mean[0, 0]).tolist() == [True, False, False, False, True]
    with pytest.raises(InvalidParameterError, match="no dates"):
        find_invariant_pixels([], 0.02)
