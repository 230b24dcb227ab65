import numpy as np
import pytest
from scipy import ndimage

from isolume.core.simulation.landscape import FIELDS, FOREST, Cover, clear_forest, simulate_landscape
from isolume.core.simulation.terrain import simulate_terrain


@pytest.fixture(scope="module")
def landscape():
    return simulate_landscape(simulate_terrain((200, 240), seed=3), seed=3)


def test_every_class_is_present_once_forest_is_cleared(landscape):
    assert set(np.unique(clear_forest(landscape).cover)) == set(Cover)


@pytest.mark.parametrize("fraction", [0, 0.05, 0.4])
def test_clearing_takes_the_asked_share_of_forest_and_nothing_else(landscape, fraction):
    forest = np.isin(landscape.cover, FOREST)
    changed = clear_forest(landscape, fraction=fraction).cover != landscape.cover
    assert not changed[~forest].any()
    assert changed[forest].mean() == pytest.approx(fraction, abs=0.01)


def test_about_a_third_is_farmed_away_from_the_banks(landscape):
    fields = np.isin(landscape.cover, FIELDS)
    assert 0.15 < fields.mean() < 0.33
    assert fields[ndimage.binary_dilation(landscape.terrain.water)].mean() < 0.1
