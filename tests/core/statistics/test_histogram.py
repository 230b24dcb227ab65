import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from isolume.core.linear import Linear
from isolume.core.statistics.histogram import Histogram, count_levels, has_levels


@pytest.mark.parametrize(
    ("dtype", "size"), [("uint8", 200_000), ("uint8", 200_001), ("int8", 999), ("int16", 999), ("uint16", 999)]
)
def test_counts_of_blocks_equal_numpys_unique(dtype, size):
    stored = np.random.default_rng(0).integers(np.iinfo(dtype).min, np.iinfo(dtype).max, size, dtype, endpoint=True)
    found = Histogram.from_counts(count_levels(stored[:500]) + count_levels(stored[500:]), dtype, Linear(-2, 1))
    values, counts = np.unique(-2.0 * stored + 1, return_counts=True)
    assert np.array_equal(found.values, values) and np.array_equal(found.counts, counts) and has_levels(dtype)


@given(st.floats(0, 1))
def test_a_quantile_is_numpys(share):
    values = np.array([7, 1, 1, 4, 9, 9, 9, 2.5])
    assert Histogram.of(np.r_[values, np.nan]).quantile(share) == np.quantile(values, share, method="inverted_cdf")


def test_wide_and_floating_types_have_no_levels():
    assert not any(map(has_levels, ("float16", "float32", "int32")))


def test_a_large_8_bit_block_is_counted_as_a_small_one_is():
    for dtype in ("uint8", "uint16"):
        stored = np.random.default_rng(0).integers(0, 256, (400, 400), dtype)
        assert np.array_equal(count_levels(stored)[:256], np.bincount(stored.ravel()))
    assert count_levels(np.zeros(3, "int16")).size == 65536
