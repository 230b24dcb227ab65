"""The two short ways use their `dem`, on simulated hills under a low sun."""

from dataclasses import replace

import numpy as np
import pytest

from isolume.core.simulation.acquisition import CLEAR_JULY, HAZY_AUGUST, acquire
from isolume.core.simulation.atmosphere import SimulatedSun, illumination
from isolume.core.simulation.landscape import Cover, simulate_landscape
from isolume.core.simulation.terrain import simulate_terrain
from isolume.stac.simulation.landsat import write_layer, write_product
from tests.support.products import stored, values

LOW_SUN = SimulatedSun(33, 155)


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    folder, land = tmp_path_factory.mktemp("hills"), simulate_landscape(simulate_terrain((160, 160), relief_m=1400))
    dates = enumerate((CLEAR_JULY, replace(HAZY_AUGUST, sun=LOW_SUN, aot550=0.1)))
    before, after = (write_product(acquire(land, conditions, seed=seed), folder) for seed, conditions in dates)
    return land, before, after, write_layer(folder / "dem.tif", land.terrain.elevation_m)


def test_surface_reflectance_loses_the_shading(run, hills):
    land, _, scene, dem = hills
    cos_i = illumination(land.terrain, LOW_SUN)[0]
    plain, level = (values(run("surface-reflectance", scene=scene, **d)["item"], "nir") for d in ({}, {"dem": dem}))
    forest = (land.cover == Cover.CONIFER) & np.isfinite(level)
    before, after = (np.polyfit(cos_i[forest], nir[forest], 1)[0] for nir in (plain, level))
    assert abs(after) < 0.3 * before


def test_detect_change_leaves_out_unlit_slopes(run, hills):
    land, before, after, dem = hills
    change = stored(run("detect-change", before=before, after=after, dem=dem)["item"], "change")
    unlit = illumination(land.terrain, LOW_SUN)[0] < 0.25
    assert unlit.sum() > 100 and (change[unlit] == 255).mean() > 0.95
    assert (change == 1).sum() < 0.02 * (change == 0).sum()  # nothing changed
