"""Seeded, simulated Landsat images with a known truth.

The chain is terrain, landscape, reflectance, atmosphere and sensor. Spectral arrays are (bands, rows, columns) with
north up, and the bands are blue, green, red, nir, swir16 and swir22.
"""

from isolume.core.simulation.acquisition import (
    CLEAR_JULY,
    HAZY_AUGUST,
    Acquisition,
    AcquisitionConditions,
    SimulatedPair,
    acquire,
    simulate_pair,
)
from isolume.core.simulation.atmosphere import SimulatedSun
from isolume.core.simulation.landscape import Cover, Landscape, clear_forest, simulate_landscape
from isolume.core.simulation.sensor import ETM, TM, SimulatedSensor
from isolume.core.simulation.terrain import Terrain, simulate_terrain

__all__ = [
    "CLEAR_JULY",
    "ETM",
    "HAZY_AUGUST",
    "TM",
    "Acquisition",
    "AcquisitionConditions",
    "Cover",
    "Landscape",
    "SimulatedPair",
    "SimulatedSensor",
    "SimulatedSun",
    "Terrain",
    "acquire",
    "clear_forest",
    "simulate_landscape",
    "simulate_pair",
    "simulate_terrain",
]
