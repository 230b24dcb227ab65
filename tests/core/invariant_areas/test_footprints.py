import math

import numpy as np
from pytest import approx

from isolume.core.invariant_areas.correction import LitBand
from isolume.core.invariant_areas.footprints import measure_footprints
from isolume.core.invariant_areas.model import TM_BANDS
from isolume.core.terrain.illumination import Illumination, Sun

BANDS = {"red": LitBand(TM_BANDS["red"], 0.66, 1500, 2.0)}


def test_each_area_gets_one_state_and_clear_ones_their_means():
    """Each row is an area of ten pixels, but for the last, which is none."""
    labels, radiance, (heights, rise) = (
        np.array([[0], [1], [2], [3], [4], [-1]]) + np.zeros(10, int),
        np.full((6, 10), 40.0),
        np.zeros((2, 6, 10)),
    )
    usable, shadow = np.ones((6, 10), bool), np.zeros((6, 10), bool)
    radiance[0, :4], radiance[0, 4], usable[0, 4], heights[0, 5:] = np.nan, 900, False, 1000
    radiance[1, :6], rise[2, :6], usable[3, :3], shadow[4, :6] = np.nan, np.nan, False, True
    found = measure_footprints(
        labels, {"red": radiance}, BANDS, Illumination(Sun(90, 0), heights, rise, rise, shadow), usable=usable
    )
    assert {state: np.flatnonzero(where).tolist() for state, where in found.states.items()} == {
        "clear": [0],
        "no_data": [1],
        "no_elevation": [2],
        "cloudy": [3],
        "unlit": [4],
    }
    areas, weight = found.areas("red", np.zeros(5)), math.pi / 1500 * math.exp(2 * 0.22917)  # τ0 of red at 1,000 m
    assert (found.elevation_m[0], areas.weight[0], areas.weighted_radiance[0]) == approx(
        (1000, weight, 40 * weight), rel=1e-4
    )
    assert np.isnan(areas.weight[1:]).all()


def test_each_band_keeps_its_own_means():
    bands, flat = {"red": BANDS["red"], "nir": LitBand(TM_BANDS["nir"], 0.84, 1000, 2.0)}, np.zeros((1, 1))
    found = measure_footprints(
        flat.astype(int),
        {"red": flat + 40, "nir": flat + 70},
        bands,
        Illumination(Sun(90, 0), flat, flat, flat, flat > 0),
    )
    assert [found.weighted_radiance[name][0] / found.weight[name][0] for name in bands] == approx([40, 70])
    assert found.weight["nir"] == approx([math.pi / 1000 * math.exp(2 * 0.240048)], rel=1e-5)


def test_cloud_is_counted_against_the_pixels_that_were_imaged():
    radiance, flat = np.where(np.arange(20) < 14, 40.0, np.nan)[None], np.zeros((1, 20))
    light = Illumination(Sun(90, 0), flat, flat, flat, flat > 0)
    found = [
        measure_footprints(flat.astype(int), {"red": radiance}, BANDS, light, usable=np.arange(20)[None] >= cloudy)
        for cloudy in (2, 3)
    ]
    assert [each.states["cloudy"][0] for each in found] == [False, True]
