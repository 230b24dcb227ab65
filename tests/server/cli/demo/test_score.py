import numpy as np
import pytest

from isolume.core.simulation.acquisition import simulate_pair
from isolume.server.cli.demo.score import Comparison, compare


@pytest.fixture(scope="module")
def pair():
    return simulate_pair((80, 80), cloud_fraction=0.1, cleared_fraction=0.3)


def test_scores_of_a_table_worked_by_hand():
    # Agreement 35/50 = 0.7; chance 0.5·0.6 + 0.5·0.4 = 0.5; kappa (0.7 − 0.5)/(1 − 0.5).
    cell = np.repeat(range(4), [20, 5, 10, 15])
    table = Comparison(found=cell == 0, missed=cell == 1, false_alarm=cell == 2, unchanged=cell == 3)
    assert (table.kappa, table.precision, table.recall) == pytest.approx((0.4, 20 / 30, 20 / 25))


def test_ground_under_cloud_or_outside_a_swath_is_not_scored(pair):
    hidden = pair.after.cloud | pair.after.shadow | ~pair.after.valid | ~pair.before.valid
    assert compare(np.where(hidden, ~pair.changed, pair.changed).astype(np.uint8), pair).kappa == 1


def test_a_map_cannot_score_by_calling_clear_ground_no_data(pair):
    comparison = compare(np.full((80, 80), 255, np.uint8), pair)
    assert comparison.missed.any()
    assert (comparison.kappa, comparison.precision, comparison.recall) == pytest.approx((0, 0, 0))
