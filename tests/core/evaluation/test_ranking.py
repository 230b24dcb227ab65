"""Ranking, against a paper's table and hand calculation."""

import numpy as np
import pytest

from isolume.core.evaluation import instability, rank_sums

# Table 5 of Song et al. (2001): raw, ridge, DOS1 to DOS4, DDV, MDDV, PARA.
SONG_ACCURACIES = [
    [41, 69, 55, 48, 55, 55, 59, 55, 51], [37, 54, 53, 42, 54, 53, 46, 53, 58], [41, 75, 69, 77, 73, 37, 57, 60, 45],
    [61, 83, 86, 86, 87, 75, 74, 84, 77], [42, 60, 64, 53, 65, 50, 60, 60, 63], [50, 64, 66, 61, 67, 63, 69, 72, 67],
    [57, 71, 68, 63, 70, 63, 63, 53, 43], [64, 70, 81, 82, 81, 79, 59, 58, 64], [21, 63, 70, 64, 70, 57, 81, 71, 65],
    [52, 76, 77, 70, 74, 77, 68, 75, 77],
]  # fmt: skip


def test_the_rank_sums_of_song():
    _, sums = rank_sums(-np.array(SONG_ACCURACIES, float))
    assert sums.tolist() == [84.5, 38.5, 34, 53.5, 29.5, 59.5, 52, 48.5, 50]
    assert rank_sums(sums[None])[0][0].tolist() == [9, 3, 2, 7, 1, 8, 6, 4, 5]


def test_a_missing_score_comes_last():
    assert rank_sums(np.array([[np.nan, 9, 1]]))[0].tolist() == [[3, 2, 1]]


def test_instability_is_a_difference_in_standard_deviations():
    ground = np.tile([-2.0, 2.0], (1, 50))
    assert instability(np.array([ground, ground + 1])) == pytest.approx([0.5])
    assert instability(1e-3 * np.array([ground, ground + 1])) == pytest.approx([0.5])
