"""Against planted gains."""

import numpy as np
import pytest

from isolume.core.errors import AssumptionError
from isolume.core.normalization.irmad import fit_irmad_lines
from tests.support.change import EVENTS, landscape_pair, pixels


def dates(flooded=0):
    rng = np.random.default_rng(0)
    target = rng.uniform(50, 150, (3, 4000))
    values = (target + rng.normal(0, 3, target.shape) - 10) / 2
    values[:, :flooded] = rng.normal(3, 0.3, (3, flooded))
    return values, target


@pytest.mark.parametrize(("flooded", "textbook"), [(0, True), (0, False), (2400, False)])
def test_the_planted_line_is_found_on_unchanged_ground(flooded, textbook):
    values, target = dates(flooded)
    fits, rule = fit_irmad_lines(values, target, textbook_start=textbook)
    assert [fit.map.gain for fit in fits] == pytest.approx([2] * 3, rel=0.02)
    assert not rule.select(values, target)[:flooded].any()


def test_a_clearing_over_half_of_the_ground_captures_only_the_textbook_start():
    before, after, truth = landscape_pair(EVENTS["vegetation-loss"], rows=46)
    robust, textbook = (fit_irmad_lines(*pixels(after, before), textbook_start=x) for x in (False, True))
    assert [fit.map.gain for fit in robust[0]] == pytest.approx([1 / 0.9] * 6, rel=0.03)
    assert not truth.ravel()[robust[1].select(*pixels(after, before))].any()
    assert truth.ravel()[textbook[1].select(*pixels(after, before))].mean() > 0.5


@pytest.mark.parametrize("probability", [0.5, 0.9])
def test_the_probability_sets_the_share_of_invariant_pixels(probability):
    invariant = fit_irmad_lines(*dates(), no_change_probability=probability)[1].select(*dates())
    assert invariant.mean() == pytest.approx(1 - probability, abs=0.05)


def test_a_constant_date_is_refused():
    with pytest.raises(AssumptionError, match="constant"):
        fit_irmad_lines(np.ones((3, 4000)), dates()[1])
