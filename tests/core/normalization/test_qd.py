import itertools

import pytest
from pytest import approx

from isolume.core.normalization.qd import date_pairs, qd_index


def test_the_index_is_paolinis_table_5():
    assert qd_index([1.5124, 0.8158, 0.7936]) == approx(0.3391, abs=5e-5)
    assert date_pairs(3) == [(0, 1), (1, 2), (2, 0)]


@pytest.mark.parametrize("dates", range(2, 8))
def test_every_pair_comes_once(dates):
    assert sorted(tuple(sorted(pair)) for pair in date_pairs(dates)) == list(itertools.combinations(range(dates), 2))
