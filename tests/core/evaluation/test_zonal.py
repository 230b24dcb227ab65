"""Summaries of parts, against numpy on the whole."""

from functools import reduce

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.evaluation import BandSummary


@given(st.integers(0, 999), st.lists(st.integers(0, 60), max_size=6), st.sampled_from([0, 1e9]))
def test_the_parts_add_up_to_the_whole(seed, cuts, level):
    values = np.random.default_rng(seed).normal(level, 1, 60)
    found = reduce(BandSummary.joined, map(BandSummary.of, np.split(values, sorted(cuts))))
    assert (found.count, found.minimum, found.maximum) == (60, values.min(), values.max())
    assert found.mean == pytest.approx(values.mean(), abs=1e-5)
    assert found.std == pytest.approx(values.std(), rel=1e-5)


def test_no_values_have_no_statistics():
    found = BandSummary.of(np.empty(0))
    assert found.count == 0
    assert np.isnan([found.mean, found.std, found.minimum, found.maximum]).all()
