import numpy as np
from scipy import ndimage

from isolume.core.change import HALO, in_context


def weighed(magnitude, usable=None):
    usable = np.ones(magnitude.shape, bool) if usable is None else usable
    return in_context(np.pad(magnitude.astype("float32"), HALO), np.pad(usable, HALO), 3.0)[HALO:-HALO, HALO:-HALO]


def test_it_agrees_with_scipys_filters():
    rng = np.random.default_rng(0)
    magnitude, usable = rng.exponential(np.linspace(0.5, 6, 50), (40, 50)), rng.random((40, 50)) > 0.1
    shared = np.minimum(magnitude, 6)
    total, weight = (ndimage.gaussian_filter(x * usable, 0.7, radius=2, mode="constant") for x in (shared, 1.0))
    smooth = (magnitude - shared + total / weight) * usable
    around = ndimage.convolve((smooth > 3) * 1, np.ones((9, 9), int), mode="constant")
    raised = smooth * (1 + 0.75 * np.maximum(around - 40, 0) / 40)
    expected = np.minimum(raised, ndimage.maximum_filter(raised, 5, mode="constant") / 1.25)
    np.testing.assert_allclose(weighed(magnitude, usable), expected, rtol=1e-4)


def test_lone_noise_goes_and_strong_change_keeps_its_edges():
    magnitude = np.zeros((30, 30))
    magnitude[3, 3], magnitude[10:20, 10:20] = 6, 100
    np.testing.assert_array_equal(weighed(magnitude) > 3, magnitude == 100)


def test_nothing_beyond_the_halo_matters():
    magnitude, usable = np.random.default_rng(0).exponential(4, (60, 60)).astype("float32"), np.ones((60, 60), bool)
    part = in_context(magnitude[20 - HALO : 40 + HALO], usable[20 - HALO : 40 + HALO], 3.0)
    np.testing.assert_array_equal(part[HALO:-HALO], in_context(magnitude, usable, 3.0)[20:40])
