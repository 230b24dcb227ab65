"""From the top of the atmosphere to the 8-bit numbers of a Landsat sensor."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
from scipy import ndimage

from isolume.core.radiometry.sun import earth_sun_distance_au
from isolume.core.simulation.atmosphere import SimulatedSun

DN_MIN, DN_MAX = 1, 255  # 0 is fill


@dataclass(frozen=True)
class SimulatedSensor:
    """An 8-bit Landsat sensor with six reflective bands. Each tuple runs from blue to swir22.

    Attributes
    ----------
    name : str
        The name of the instrument.
    satellite : int
        The number of the Landsat that carries it.
    wavelengths_um : tuple of float
        The centre of each band. [µm]
    esun : tuple of float
        The mean solar irradiance at 1 AU. [W m⁻² µm⁻¹]
    radiance_min, radiance_max : tuple of float
        The radiances of DN 1 and DN 255. [W m⁻² sr⁻¹ µm⁻¹]
    noise_dn : float
        The standard deviation of the noise. [DN]
    """

    name: str
    satellite: int
    wavelengths_um: tuple[float, ...]
    esun: tuple[float, ...]
    radiance_min: tuple[float, ...]
    radiance_max: tuple[float, ...]
    noise_dn: float


# The ranges and ESUN of Collection 2 products; ETM+ at high gain but for the near infrared, as in summer.
TM = SimulatedSensor(
    name="TM",
    satellite=5,
    wavelengths_um=(0.485, 0.569, 0.660, 0.840, 1.676, 2.223),
    esun=(1944, 1759, 1490, 1033, 209.6, 82.24),
    radiance_min=(-1.52, -2.84, -1.17, -1.51, -0.37, -0.15),
    radiance_max=(193.0, 365.0, 264.0, 221.0, 30.2, 16.5),
    noise_dn=0.7,
)
"""The `SimulatedSensor` of Landsat 5."""
ETM = SimulatedSensor(
    name="ETM+",
    satellite=7,
    wavelengths_um=(0.485, 0.560, 0.660, 0.835, 1.650, 2.220),
    esun=(2036, 1856, 1525, 1071, 221.6, 81.36),
    radiance_min=(-6.2, -6.4, -5.0, -5.1, -1.0, -0.35),
    radiance_max=(191.6, 196.5, 152.9, 241.1, 31.06, 10.8),
    noise_dn=0.9,
)
"""The `SimulatedSensor` of Landsat 7."""


def at_sensor_radiance(
    toa_reflectance: np.ndarray, sensor: SimulatedSensor, sun: SimulatedSun, time: datetime
) -> np.ndarray:
    """L = ρ·ESUN·cos(zenith)/(π·d²), in W m⁻² sr⁻¹ µm⁻¹."""
    return toa_reflectance * _per_band(sensor.esun) * (sun.cos_zenith / np.pi / earth_sun_distance_au(time) ** 2)


def resample(image: np.ndarray, *, blur_px: float = 0.5, shift_px: tuple[float, float] = (0.0, 0.0)) -> np.ndarray:
    """Mix neighbouring pixels as the optics do, and misregister by `shift_px` (down, right)."""
    blurred = ndimage.gaussian_filter(image, (0, blur_px, blur_px))
    return np.stack([ndimage.shift(band, shift_px, order=1, mode="nearest") for band in blurred])


def digitize(radiance: np.ndarray, sensor: SimulatedSensor, *, seed: int = 0) -> np.ndarray:
    """Digital numbers 1–255, with the sensor's noise. What is too bright saturates."""
    low, high = _per_band(sensor.radiance_min), _per_band(sensor.radiance_max)
    noise = sensor.noise_dn * np.random.default_rng([seed, 8]).standard_normal(radiance.shape, np.float32)
    numbers = DN_MIN + (DN_MAX - DN_MIN) * (radiance - low) / (high - low) + noise
    return np.clip(np.rint(numbers), DN_MIN, DN_MAX).astype(np.uint8)


def footprint(shape: tuple[int, int], *, tilt_deg: float = 6.0, shift_px: float = 0.0) -> np.ndarray:
    """True inside the swath: a rectangle turned clockwise on the grid, and moved east by `shift_px`."""
    rows, columns = np.indices(shape)
    down, right = (rows + 0.5) / shape[0] - 0.5, (columns + 0.5 - shift_px) / shape[1] - 0.5
    cos, sin = np.cos(np.radians(tilt_deg)), np.sin(np.radians(tilt_deg))
    half = 0.49 / (cos + abs(sin))
    return (np.abs(right * cos + down * sin) < half) & (np.abs(down * cos - right * sin) < half)


def _per_band(values: tuple[float, ...]) -> np.ndarray:
    return np.array(values, np.float32)[:, None, None]
