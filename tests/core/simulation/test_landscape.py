import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import ndimage

from isolume.core.simulation.acquisition import simulate_pair
from isolume.core.simulation.landscape import FOREST, Cover, clear_forest, simulate_landscape
from isolume.core.simulation.reflectance import surface_reflectance
from isolume.core.simulation.terrain import simulate_terrain


@pytest.fixture(scope="module")
def landscape():
    return simulate_landscape(simulate_terrain((200, 240), seed=3), seed=3)


def test_water_is_level_and_lowest_and_crosses_the_scene(landscape):
    terrain = landscape.terrain
    assert np.all(terrain.elevation_m[terrain.water] == terrain.elevation_m.min())
    bodies, _ = ndimage.label(terrain.water)
    assert set(bodies[:, 0]) & set(bodies[:, -1]) - {0}


def test_every_class_is_present_once_forest_is_cleared(landscape):
    assert set(np.unique(clear_forest(landscape).cover)) == set(Cover)


@pytest.mark.parametrize("fraction", [0, 0.05, 0.4])
def test_clearing_takes_the_asked_share_of_forest_and_nothing_else(landscape, fraction):
    forest = np.isin(landscape.cover, FOREST)
    changed = clear_forest(landscape, fraction=fraction).cover != landscape.cover
    assert not changed[~forest].any()
    assert changed[forest].mean() == pytest.approx(fraction, abs=0.01)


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


@settings(max_examples=12)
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


def test_too_small_a_grid_is_refused():
    with pytest.raises(ValueError, match="at least 32"):
        simulate_terrain((8, 100))
