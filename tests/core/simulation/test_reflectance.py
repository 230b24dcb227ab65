import numpy as np
import pytest

from isolume.core.simulation.landscape import FOREST, Cover, clear_forest, simulate_landscape
from isolume.core.simulation.reflectance import surface_reflectance
from isolume.core.simulation.terrain import simulate_terrain


@pytest.fixture(scope="module")
def landscape():
    return simulate_landscape(simulate_terrain((200, 240), seed=3), seed=3)


def test_classes_have_their_textbook_ndvi(landscape):
    _, _, red, nir, _, _ = surface_reflectance(landscape)
    ndvi = (nir - red) / (nir + red)
    assert ndvi[landscape.cover == Cover.WATER].mean() < 0
    assert 0.1 < ndvi[landscape.cover == Cover.BARE_FIELD].mean() < 0.4
    assert 0.75 < ndvi[np.isin(landscape.cover, FOREST)].mean() < 0.92


def test_unchanged_ground_differs_between_dates_only_by_its_variability(landscape):
    felled = clear_forest(landscape)
    same = felled.cover == landscape.cover
    first = surface_reflectance(landscape, seed=1, variability=0)
    assert np.array_equal(first[:, same], surface_reflectance(felled, seed=2, variability=0)[:, same])
    assert np.abs(first - surface_reflectance(felled, seed=2))[3, same].mean() > 0.003
