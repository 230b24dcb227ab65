import numpy as np
import pytest
from pytest import approx

from isolume.core.linear import Linear
from isolume.core.normalization.multidate import fit_du, fit_mdps
from tests.support.arrays import GAINS, gains_of, planted_pair


def three_dates(changed=0.0):
    values, target = planted_pair(changed=changed)
    third = 2 * target + np.random.default_rng(5).normal(0, 0.5, target.shape)
    usable = np.ones((3, 3000), bool)
    third[:, -500:], usable[2, -500:] = 900, False
    return np.array([values, target, third]), usable


@pytest.mark.parametrize(("changed", "axis"), [(0, "plain"), (0.3, "robust")])
def test_mdps_recovers_planted_gains(changed, axis):
    found = fit_mdps(*three_dates(changed), 1, pif_share=0.02, axis=axis)
    assert list(found.dates) == [0, 2] and found.bands[0]["pif_share"] == 0.02 and found.bands[0]["qd_pifs"] < 1e-6
    assert gains_of(found.dates[0]) == approx(GAINS, rel=0.005) and gains_of(found.dates[2]) == approx(0.5, rel=0.005)


def test_change_pulls_the_plain_axis_aside():
    assert gains_of(fit_mdps(*three_dates(0.3), 1).dates[0]) != approx(GAINS, rel=0.02)


def test_du_recovers_planted_gains_after_the_first_lines():
    found = fit_du(*three_dates(), 1, first_lines=[[Linear()] * 3, [Linear(3, 1)] * 3, [Linear()] * 3])
    assert np.array([gains_of(fits) for fits in found.dates.values()]) == approx(
        3 * np.array([GAINS, [1] * 3, [0.5] * 3]), rel=0.005
    )
    assert set(found.strips) == {0, 2}


def test_du_leaves_out_the_tails_and_counts_what_all_pairs_share():
    values, usable = three_dates()
    assert fit_du(values, usable, radius=50, tail_share=0).shared_pifs == [2500] * 3
    trimmed = fit_du(values, usable, radius=50, tail_share=0.1)
    assert trimmed.dates[1][0].pifs == approx(2400, rel=0.02) and trimmed.dates[1][0].details == {"radius": 50}
