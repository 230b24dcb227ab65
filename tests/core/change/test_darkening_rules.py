import numpy as np

from isolume.core.change.darkening import fit_darkening


def test_a_band_that_is_constant_on_one_date_does_not_hide_a_flood():
    before = np.random.default_rng(0).uniform(60, 100, (3, 2000))
    after = before.copy()
    after[:, :500], after[2] = 3, 0
    found = fit_darkening(before, after, ["red", "nir", "swir16"])
    assert np.array_equal(found.strength(np.vstack([before, after])) > 1, np.arange(2000) < 500)
