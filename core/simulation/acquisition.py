"""The whole forward model: one pass of a sensor over a landscape, and a standard pair of dates."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from isolume.core.simulation.atmosphere import SimulatedSun, simulate_clouds, simulate_haze, toa_reflectance
from isolume.core.simulation.landscape import Landscape, clear_forest, simulate_landscape
from isolume.core.simulation.reflectance import surface_reflectance
from isolume.core.simulation.sensor import ETM, TM, SimulatedSensor, at_sensor_radiance, digitize, footprint, resample
from isolume.core.simulation.terrain import simulate_terrain

# Fainter cloud and shadow go unflagged, as they do in real quality bands.
_FLAGGED_OPACITY = 0.05


@dataclass(frozen=True)
class AcquisitionConditions:
    """All that differs between dates but the land cover. Each is explained where `acquire` passes it."""

    sensor: SimulatedSensor
    time: datetime
    sun: SimulatedSun
    aot550: float = 0.1
    haze_patchiness: float = 0.1
    cloud_fraction: float = 0.0
    greenness: float = 1.0
    variability: float = 1.0
    misregistration_px: tuple[float, float] = (0.0, 0.0)
    swath_shift_px: float = 0.0


# The sun is where it stood at these times at 36° N, 81° W.
CLEAR_JULY = AcquisitionConditions(TM, datetime(1997, 7, 8, 15, 25, tzinfo=UTC), SimulatedSun(59.9, 108.3), aot550=0.08)
HAZY_AUGUST = AcquisitionConditions(
    ETM,
    datetime(2002, 8, 24, 15, 48, tzinfo=UTC),
    SimulatedSun(56.6, 132.1),
    aot550=0.35,
    greenness=0.85,
    misregistration_px=(0.15, -0.2),
    swath_shift_px=3.0,
)


@dataclass(frozen=True)
class Acquisition:
    """A simulated image (`numbers`, uint8, 0 outside `valid`) and the truth behind it."""

    landscape: Landscape
    conditions: AcquisitionConditions
    reflectance: np.ndarray
    numbers: np.ndarray
    valid: np.ndarray
    cloud: np.ndarray
    shadow: np.ndarray


@dataclass(frozen=True)
class SimulatedPair:
    """Two dates of one place."""

    before: Acquisition
    after: Acquisition

    @property
    def changed(self) -> np.ndarray:
        """The planted truth: where the cover differs, whether or not both dates saw it."""
        return self.before.landscape.cover != self.after.landscape.cover


def acquire(landscape: Landscape, conditions: AcquisitionConditions, *, seed: int = 0) -> Acquisition:
    """Image a landscape. Give each date its own `seed`, or they share their noise, haze and clouds."""
    terrain, sensor, sun = landscape.terrain, conditions.sensor, conditions.sun
    reflectance = surface_reflectance(
        landscape, seed=seed, greenness=conditions.greenness, variability=conditions.variability
    )
    haze = simulate_haze(terrain, conditions.aot550, seed=seed, patchiness=conditions.haze_patchiness)
    clouds = simulate_clouds(terrain, sun, conditions.cloud_fraction, seed=seed)
    toa = toa_reflectance(reflectance, sensor.wavelengths_um, sun, aot550=haze, terrain=terrain, clouds=clouds)
    radiance = at_sensor_radiance(toa, sensor, sun, conditions.time)
    numbers = digitize(resample(radiance, shift_px=conditions.misregistration_px), sensor, seed=seed)
    valid = footprint(landscape.cover.shape, shift_px=conditions.swath_shift_px)
    cloud = valid & (clouds.opacity > _FLAGGED_OPACITY)
    shadow = valid & ~cloud & (clouds.shadow > _FLAGGED_OPACITY)
    return Acquisition(landscape, conditions, reflectance, numbers * valid, valid, cloud, shadow)


def simulate_pair(
    shape: tuple[int, int] = (600, 600), *, seed: int = 0, cleared_fraction: float = 0.05, cloud_fraction: float = 0.0
) -> SimulatedPair:
    """A clear TM date and, after some forest is felled, a hazy ETM+ date that may have clouds."""
    landscape = simulate_landscape(simulate_terrain(shape, seed=seed), seed=seed)
    felled = clear_forest(landscape, seed=seed, fraction=cleared_fraction)
    return SimulatedPair(
        acquire(landscape, CLEAR_JULY, seed=2 * seed),
        acquire(felled, replace(HAZY_AUGUST, cloud_fraction=cloud_fraction), seed=2 * seed + 1),
    )
