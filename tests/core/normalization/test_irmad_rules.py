"""Against planted gains."""

import numpy as np
from pytest import approx

from isolume.core.normalization import Problem, normalize
from isolume.core.normalization.irmad import fit_irmad_lines
from tests.support.arrays import GAINS, OFFSETS, gains_of, planted_pair


def test_ordinary_ground_is_reweighted_until_it_settles():
    values, target = planted_pair(changed=0.1)
    for scale in (1e-3, 1):
        _, rule = fit_irmad_lines(scale * values, scale * target)
        assert rule.model.iterations > 1 and rule.ridges


def with_lake(pixels, lake_noise):
    values, target = planted_pair(4000, noise=1.0)
    noise = np.random.default_rng(1).normal(0, lake_noise, (2, 3, pixels))
    values[:, :pixels], target[:, :pixels] = noise[0] + ((20 - OFFSETS) / GAINS)[:, None], noise[1] + 20
    return values, target


def test_a_quiet_lake_does_not_become_the_only_invariant_ground():
    values, target = with_lake(900, 0.15)
    fits, rule = fit_irmad_lines(values, target)
    assert gains_of(fits) == approx(GAINS, rel=0.01) and rule.select(values, target)[900:].mean() > 0.1


def test_a_large_lake_that_is_twenty_times_quieter_captures_the_fit_and_is_reported():
    values, target = with_lake(1500, 0.05)
    found = normalize([target[:, None], values[:, None]], "irmad-normalize")
    assert found.verdict != "passed" and Problem.NARROW_RANGE in found.judgements[1].problems
