"""Against planted gains."""

import numpy as np
from pytest import approx

from isolume.core.normalization.irmad import fit_irmad_lines
from tests.support.arrays import GAINS, OFFSETS, gains_of, planted_pair


def test_ordinary_ground_is_reweighted_until_it_settles():
    values, target = planted_pair(changed=0.1)
    for scale in (1e-3, 1):
        _, rule = fit_irmad_lines(scale * values, scale * target)
        assert rule.model.iterations > 1 and rule.ridges


def test_a_quiet_lake_does_not_become_the_only_invariant_ground():
    values, target = planted_pair(4000, noise=1.0)
    noise = np.random.default_rng(1).normal(0, 0.05, (2, 3, 900))
    values[:, :900], target[:, :900] = noise[0] + ((20 - OFFSETS) / GAINS)[:, None], noise[1] + 20
    fits, rule = fit_irmad_lines(values, target)
    assert gains_of(fits) == approx(GAINS, rel=0.01) and rule.select(values, target)[900:].mean() > 0.1
