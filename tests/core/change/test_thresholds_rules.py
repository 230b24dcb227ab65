import numpy as np
import pytest
from pytest import approx

from isolume.core.change.thresholds import two_means_threshold


@pytest.mark.parametrize("seed", range(5))
def test_two_means_equals_a_search_of_every_split(seed):
    rng = np.random.default_rng(seed)
    ordered = np.sort(np.r_[rng.exponential(1, 150), rng.normal(8, 3, 15)])
    best = min(range(1, 165), key=lambda at: ordered[:at].var() * at + ordered[at:].var() * (165 - at))
    assert two_means_threshold(rng.permutation(ordered)) == approx((ordered[:best].mean() + ordered[best:].mean()) / 2)
