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
    """Everything that differs between simulated dates, apart from the land cover.

    Attributes
    ----------
    sensor : SimulatedSensor
        The sensor, such as `TM` or `ETM`.
    time : datetime
        When the image is taken, which sets the Earth–Sun distance.
    sun : SimulatedSun
        Where the sun stands.
    aot550 : float
        The aerosol optical thickness at 550 nm over the lowest ground.
    haze_patchiness : float
        How uneven the haze is, as a share of its thickness.
    cloud_fraction : float
        The share of the image that cloud covers.
    greenness : float
        Below 1, all vegetation is drier.
    variability : float
        How much unchanged ground differs between dates. At 0 it is identical.
    misregistration_px : (float, float)
        How far the image is moved down and to the right. [pixel]
    swath_shift_px : float
        How far the imaged swath is moved to the east. [pixel]
    """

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
"""The `AcquisitionConditions` of a clear day in July 1997, seen by TM."""
HAZY_AUGUST = AcquisitionConditions(
    ETM,
    datetime(2002, 8, 24, 15, 48, tzinfo=UTC),
    SimulatedSun(56.6, 132.1),
    aot550=0.35,
    greenness=0.85,
    misregistration_px=(0.15, -0.2),
    swath_shift_px=3.0,
)
"""The `AcquisitionConditions` of a hazy day in August 2002, seen by ETM+ with a slight misregistration."""


@dataclass(frozen=True)
class Acquisition:
    """A simulated image, and the truth behind it.

    Attributes
    ----------
    landscape : Landscape
        The land that was imaged.
    conditions : AcquisitionConditions
        How it was imaged.
    reflectance : ndarray, shape (6, rows, columns)
        The true surface reflectance, from blue to swir22.
    numbers : ndarray of uint8, shape (6, rows, columns)
        The image, with 0 outside the swath. [DN]
    valid, cloud, shadow : ndarray of bool, shape (rows, columns)
        The swath, and the cloud and cloud shadow that a quality band would flag.
    """

    landscape: Landscape
    conditions: AcquisitionConditions
    reflectance: np.ndarray
    numbers: np.ndarray
    valid: np.ndarray
    cloud: np.ndarray
    shadow: np.ndarray


@dataclass(frozen=True)
class SimulatedPair:
    """Two simulated dates of one place.

    Attributes
    ----------
    before, after : Acquisition
        The earlier date and the later one.
    """

    before: Acquisition
    after: Acquisition

    @property
    def changed(self) -> np.ndarray:
        """The planted truth: where the cover differs, whether or not both dates saw it."""
        return self.before.landscape.cover != self.after.landscape.cover


def acquire(landscape: Landscape, conditions: AcquisitionConditions, *, seed: int = 0) -> Acquisition:
    """Simulate one pass of a sensor over a landscape: reflectance, haze, cloud, terrain shading, blur and noise.

    Parameters
    ----------
    landscape : Landscape
        The land.
    conditions : AcquisitionConditions
        The sensor, sun and weather.
    seed : int, optional
        Give each date its own, or they share their noise, haze and clouds.

    Returns
    -------
    Acquisition
        The image and its truth.
    """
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
    """Simulate a clear TM date and, after some forest is felled, a hazy ETM+ date.

    Parameters
    ----------
    shape : (int, int), optional
        The rows and columns, each at least 32.
    seed : int, optional
        The same seed gives the same pair.
    cleared_fraction : float, optional
        The share of the forest that is felled.
    cloud_fraction : float, optional
        The share of the second date that cloud covers.

    Returns
    -------
    SimulatedPair
        The two dates. Its `changed` is the planted truth.

    Examples
    --------
    >>> pair = simulate_pair((64, 64))
    >>> pair.after.numbers.shape, bool(pair.changed.any())
    ((6, 64, 64), True)
    """
    landscape = simulate_landscape(simulate_terrain(shape, seed=seed), seed=seed)
    felled = clear_forest(landscape, seed=seed, fraction=cleared_fraction)
    return SimulatedPair(
        acquire(landscape, CLEAR_JULY, seed=2 * seed),
        acquire(felled, replace(HAZY_AUGUST, cloud_fraction=cloud_fraction), seed=2 * seed + 1),
    )
