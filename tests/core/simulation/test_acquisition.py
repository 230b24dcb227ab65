import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from isolume.core.simulation.acquisition import simulate_pair


@settings(max_examples=6)
@given(st.integers(32, 90), st.integers(32, 90), st.integers(0, 10_000))
def test_any_size_and_seed_gives_a_physical_and_repeatable_pair(rows, columns, seed):
    pair = simulate_pair((rows, columns), seed=seed, cloud_fraction=0.05)
    assert pair.changed.any()
    for date in (pair.before, pair.after):
        assert np.all((date.reflectance > 0) & (date.reflectance < 1))
        assert np.all((date.numbers > 0) == date.valid)
    again = simulate_pair((rows, columns), seed=seed, cloud_fraction=0.05)
    assert np.array_equal(pair.after.numbers, again.after.numbers)
    assert not np.array_equal(pair.before.numbers, simulate_pair((rows, columns), seed=seed + 1).before.numbers)


def test_the_second_date_has_its_clouds_and_their_shadows_apart():
    before, after = vars(simulate_pair((96, 96), cloud_fraction=0.2)).values()
    assert not before.cloud.any() and after.cloud[after.valid].mean() == pytest.approx(0.2, abs=0.05)
    assert after.shadow.any() and not (after.shadow & (after.cloud | ~after.valid)).any()
    assert after.numbers[0, after.cloud].mean() > 1.5 * after.numbers[0, after.valid & ~after.cloud].mean()


def test_flagged_shadows_are_dark_and_the_default_pair_is_clear():
    clear, cloudy = (simulate_pair((96, 96), **options).after for options in ({}, {"cloud_fraction": 0.1}))
    assert not (clear.cloud | clear.shadow).any()
    assert cloudy.numbers[3, cloudy.shadow].mean() < 0.8 * clear.numbers[3, cloudy.shadow].mean()
