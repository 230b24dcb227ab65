import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from isolume.core.normalization.agreement import Agreement


def test_the_figures_by_hand():
    found = Agreement.of(np.array([2.0, 6, 10]), np.array([1.0, 3, 5]))
    assert list(vars(found).values()) == approx([3, 0.5, (35 / 3) ** 0.5, 3, 1, (8 / 3) ** 0.5, 2])
    assert math.isnan(Agreement.of(np.ones(2), np.ones(2)).rmse)


PERFECT = Agreement(10_000, 1, 1, 0, 1, 10, 1)


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"contrast": 1.029}, False),
        ({"contrast": 0.969}, True),
        ({"bias": 0.99}, False),
        ({"bias": -1.01}, True),
        ({"correlation": 0.8, "contrast": 1.27}, False),
        ({"correlation": 0.8, "contrast": 1.29}, True),
        ({"correlation": 0.8, "contrast": 1.5, "pixels": 100}, False),
        ({"correlation": 0.8, "bias": 3.9}, False),
        ({"correlation": 0.8, "bias": 4.1}, True),
    ],
)
def test_scatter_excuses_some_mismatch(change, expected):
    assert replace(PERFECT, **change).is_mismatched == expected


@pytest.mark.parametrize(
    ("before", "after", "expected"), [(5, 5.6, True), (5, 5.4, False), (0.1, 0.9, False), (0.1, 1.1, True)]
)
def test_worse_means_by_a_tenth_and_visibly(before, after, expected):
    assert replace(PERFECT, rmse=after).is_worse_than(replace(PERFECT, rmse=before)) == expected
    assert replace(PERFECT, correlation=0.7).is_line and not replace(PERFECT, correlation=0.69).is_line


def test_the_scatter_that_was_there_before_does_not_count():
    assert not replace(PERFECT, rmse=1.3).is_worse_than(replace(PERFECT, rmse=1.0))
    assert replace(PERFECT, rmse=1.45).is_worse_than(replace(PERFECT, rmse=1.0))
