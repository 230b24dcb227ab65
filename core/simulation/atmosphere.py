"""From surface reflectance to the top of the atmosphere, for a sensor that looks straight down.

A single-scattering model: plausible in size and colour, but no substitute for radiative transfer. It has
no gas absorption, adjacency effect or cast terrain shadow.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from isolume.core.simulation.patterns import fractal_noise
from isolume.core.simulation.terrain import Terrain

_AEROSOL_ALBEDO = 0.92
_AEROSOL_BACKSCATTER_PHASE = 0.2  # continental aerosol, at scattering angles of 120–160°
_AEROSOL_FORWARD_SHARE = 0.83
_CLOUD_REFLECTANCE = 0.6


@dataclass(frozen=True)
class SimulatedSun:
    """Where the sun stands over a simulated landscape.

    Attributes
    ----------
    elevation_deg : float
        Its height above the horizon. [degree]
    azimuth_deg : float
        Its direction, clockwise from north. [degree]
    """

    elevation_deg: float
    azimuth_deg: float

    @property
    def cos_zenith(self) -> float:
        """The cosine of its angle from the vertical."""
        return float(np.sin(np.radians(self.elevation_deg)))


@dataclass(frozen=True)
class Clouds:
    """How much of the view, and of the direct sunlight, cloud takes from each pixel (0–1)."""

    opacity: np.ndarray
    shadow: np.ndarray


def illumination(terrain: Terrain, sun: SimulatedSun) -> tuple[np.ndarray, np.ndarray]:
    """The cosine of the sun's angle of incidence (0 where turned away), and the share of the sky seen."""
    southward, eastward = np.gradient(terrain.elevation_m, terrain.pixel_size_m)
    cos_slope = 1 / np.sqrt(1 + southward**2 + eastward**2)
    azimuth = np.radians(sun.azimuth_deg)
    rise_to_sun = eastward * np.sin(azimuth) - southward * np.cos(azimuth)
    cos_incidence = cos_slope * (sun.cos_zenith - rise_to_sun * np.cos(np.radians(sun.elevation_deg)))
    return np.maximum(cos_incidence, 0), (1 + cos_slope) / 2


def simulate_haze(terrain: Terrain, aot550: float, *, seed: int = 0, patchiness: float = 0.1) -> np.ndarray:
    """Aerosol optical thickness at 550 nm: thinner over hills, and uneven by the fraction `patchiness`."""
    patches = fractal_noise(terrain.water.shape, 80, np.random.default_rng([seed, 6]), roughness=0.35)
    return aot550 * np.exp(patchiness * patches - (terrain.elevation_m - terrain.elevation_m.min()) / 2000)


def simulate_clouds(
    terrain: Terrain, sun: SimulatedSun, fraction: float, *, seed: int = 0, height_m: float = 1000.0
) -> Clouds:
    """Soft-edged cumulus over `fraction` of the image, with shadows cast away from the sun."""
    field = fractal_noise(terrain.water.shape, 12, np.random.default_rng([seed, 7]), roughness=0.45)
    opacity = np.clip((field - np.quantile(field, 1 - fraction)) / 0.35, 0, 1)
    reach_px = height_m / np.tan(np.radians(sun.elevation_deg)) / terrain.pixel_size_m
    azimuth = np.radians(sun.azimuth_deg)
    offset = (reach_px * np.cos(azimuth), -reach_px * np.sin(azimuth))
    return Clouds(opacity, ndimage.shift(opacity, offset, order=1))


def toa_reflectance(
    reflectance: np.ndarray,
    wavelengths_um: Sequence[float],
    sun: SimulatedSun,
    *,
    aot550: float | np.ndarray = 0.1,
    angstrom: float = 1.3,
    terrain: Terrain | None = None,
    clouds: Clouds | None = None,
) -> np.ndarray:
    """Top-of-atmosphere reflectance: path + T_up·ρ·(direct + diffuse)/(1 − S·ρ).

    Without `terrain` the ground is flat and at sea level. Rayleigh optical thickness follows Hansen and
    Travis (1974); that of the aerosol is aot550·(λ/0.55)^−angstrom.
    """
    if sun.elevation_deg <= 0:
        raise ValueError("The sun must be above the horizon to light a simulated scene.")
    cos_zenith = sun.cos_zenith
    cos_incidence, sky_view = illumination(terrain, sun) if terrain else (cos_zenith, 1.0)
    pressure = np.exp(-terrain.elevation_m / 8500) if terrain else 1.0
    sunlit = cos_incidence / cos_zenith * (1 - clouds.shadow if clouds else 1.0)
    air_mass = 1 / cos_zenith + 1

    result = np.empty(reflectance.shape, np.float32)
    for band, wavelength in enumerate(wavelengths_um):
        rayleigh = pressure * 0.008569 / wavelength**4 * (1 + 0.0113 / wavelength**2 + 0.00013 / wavelength**4)
        aerosol = aot550 * (wavelength / 0.55) ** -angstrom
        # Light scattered forwards still arrives, so only the rest counts as lost.
        loss = rayleigh / 2 + aerosol * (1 - _AEROSOL_ALBEDO * _AEROSOL_FORWARD_SHARE)
        scattered = rayleigh * 0.75 * (1 + cos_zenith**2)
        scattered = scattered + aerosol * _AEROSOL_ALBEDO * _AEROSOL_BACKSCATTER_PHASE
        path = scattered / (4 * cos_zenith) * np.exp(-0.25 * loss * air_mass)
        direct = np.exp(-(rayleigh + aerosol) / cos_zenith)
        diffuse = np.exp(-loss / cos_zenith) - direct
        spherical_albedo = (0.92 * rayleigh + 0.33 * aerosol) * np.exp(-rayleigh - aerosol)
        ground = reflectance[band] / (1 - spherical_albedo * reflectance[band])
        result[band] = path + np.exp(-loss) * ground * (direct * sunlit + diffuse * sky_view)
    if clouds:
        result += clouds.opacity * (_CLOUD_REFLECTANCE - result)
    return result
