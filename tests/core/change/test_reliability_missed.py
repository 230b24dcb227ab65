from dataclasses import replace

import numpy as np

from isolume.core.change import Kind, assess_reliability, fit_change_model, fit_detector
from tests.support.change import EVENTS, landscape_pair, pixels
from tests.support.products import BANDS


def test_an_empty_map_of_a_target_that_another_start_finds_is_rated_low():
    sample = pixels(*landscape_pair(EVENTS["burn"])[:2])
    model = fit_change_model(*sample, BANDS, fit_detector(*sample, BANDS), target=Kind.BURN, reflectance_scale=1)
    blind = replace(model, target=replace(model.target, noise=1.0, max_shift=np.inf))
    found = assess_reliability(*sample, BANDS, blind, np.array([7200, 0, 0]), np.zeros(7), reflectance_scale=1)
    assert [doubt.is_grave for doubt in found.doubts] == [True]
    assert found.level == "low"
