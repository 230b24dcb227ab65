"""Against planted truths."""

import numpy as np
import pytest

from isolume.core.change import Darkening, fit_darkening

NAMES = ["green", "nir", "swir16"]


def fields(flooded=0):
    """Crops that are unrelated between the dates, with the first pixels under water on the later one."""
    rng = np.random.default_rng(0)
    before, after = np.array([[30], [100], [80]]) * rng.uniform(0.55, 1, (2, 3, 2000))
    after[1:, :flooded] = rng.uniform(1, 6, (2, flooded))
    return before, after


@pytest.mark.parametrize("names", [NAMES, None])
@pytest.mark.parametrize("flooded", [60, 1200, 1850])
@pytest.mark.parametrize("order", [1, -1])
def test_a_flood_among_changing_crops_is_found(names, flooded, order):
    dates = fields(flooded)[::order]
    found = fit_darkening(*dates, names)
    assert found.sign == order
    np.testing.assert_array_equal(found.strength(np.vstack(dates)) > 1, np.arange(2000) < flooded)


def test_named_infrared_may_have_any_gain_and_a_moderate_offset():
    before, after = fields(600)
    after = 40 * after + 900
    assert (fit_darkening(before, after, NAMES).strength(np.vstack([before, after])) > 1).sum() == 600


def test_strength_is_one_at_the_factor():
    measure = Darkening(np.eye(2, dtype="float32"), np.zeros((2, 1), "float32"))
    values = np.array([[0.74, 0.2, 5.0], [0.2, 0.74, 1.0]])  # (0.74 + 0.1) / (0.2 + 0.1) is 2.8
    np.testing.assert_allclose(measure.strength(values), [1, 0, 0], atol=1e-6)


@pytest.mark.parametrize("names", [NAMES, None])
@pytest.mark.parametrize("case", ["nothing", "a trace", "cloud", "hazy lake", "noise", "constant"])
def test_other_things_are_not_darkening(names, case):
    before, after = fields(10 if case == "a trace" else 0)
    if case == "cloud":
        after[:, :400] = 400
    elif case == "hazy lake":
        before[:, :600], after[:, :600] = 0.5, 27
    elif case == "noise":
        before, after = np.random.default_rng(0).exponential(1, (2, 3, 2000))
    elif case == "constant":
        after[:] = 0
    assert fit_darkening(before, after, names) is None


def test_forest_beside_new_clearings_has_not_darkened():
    before, after = np.random.default_rng(0).normal(20, 1, (2, 1, 2000))
    after[:, :900] = 130
    found = fit_darkening(before, after)
    assert found is None or not (found.strength(np.vstack([before, after]))[900:] > 0.5).any()
